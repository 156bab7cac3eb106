import { Context } from './context';
import { BORDER, Geometry } from './geometry';
import { Area, Field, Planes } from './layout';
import { FrameType, Part, Source, vectorX, vectorY } from './unit';

/** Makes samples: prediction, residuals, deblocking and borders. The decoder and the encoder both go through it. */
export class Reconstructor {
  private readonly machine: Machine;
  private readonly geometry: Geometry;
  private readonly areas: Int32Array;
  private readonly frame: Int32Array;
  private readonly stride: number;

  constructor(context: Context) {
    this.machine = context.machine;
    this.geometry = context.geometry;
    this.areas = context.areas;
    this.frame = context.frame;
    this.stride = context.geometry.stride;
  }

  /** The picture behind any source but `Both` (format.md, 8.1). */
  pictureOf(source: Source): number {
    const newest = this.frame[Field.Type] === FrameType.B ? Source.Backward : Source.Forward;
    return this.frame[source === newest ? Field.Newest : Field.Older];
  }

  /** Writes a part's luma prediction at the address `to`. */
  predictLuma(to: number, part: Part): void {
    const isBoth = part.source === Source.Both;
    if (part.source !== Source.Backward)
      this.fetchLuma(to, part, isBoth ? Source.Forward : part.source, part.forward, false);
    if (part.source >= Source.Backward) this.fetchLuma(to, part, Source.Backward, part.backward, isBoth);
  }

  /** Writes a part's U prediction at the address `to`, and its V prediction half a stride on. */
  predictChroma(to: number, part: Part): void {
    const isBoth = part.source === Source.Both;
    if (part.source !== Source.Backward)
      this.fetchChroma(to, part, isBoth ? Source.Forward : part.source, part.forward, false);
    if (part.source >= Source.Backward) this.fetchChroma(to, part, Source.Backward, part.backward, isBoth);
  }

  /** Predicts a part's luma by one vector. With `blend`, the result is averaged into `to`. */
  fetchLuma(to: number, part: Part, source: Source, motion: number, blend: boolean): void {
    const vx = vectorX(motion);
    const vy = vectorY(motion);
    // Once a block and its taps lie wholly outside the coded area, moving it further changes nothing.
    const left = Math.max(-68, Math.min(part.x + (vx >> 2), this.geometry.codedWidth + 2));
    const top = Math.max(-68, Math.min(part.y + (vy >> 2), this.geometry.codedHeight + 2));
    const from = this.pictureOf(source) + top * this.stride + left;
    const fractions = (vx & 3) | ((vy & 3) << 2);
    this.machine.predictLuma(to, from, this.stride, part.width, part.height, fractions, blend, this.areas[Area.Taps]);
  }

  /** Collects the neighbours of the block at the address `at`, for any number of calls to {@link predictIntra}. */
  gatherNeighbours(at: number, size: number, flags: number): void {
    this.machine.gatherNeighbours(this.areas[Area.IntraWork], at, this.stride, size, flags);
  }

  predictIntra(to: number, size: number, mode: number, flags: number): void {
    this.machine.predictIntra(to, this.stride, this.areas[Area.IntraWork], size, mode, flags);
  }

  /** Predicts the block at the address `at` from its neighbours. */
  predictInPlace(at: number, size: number, mode: number, flags: number): void {
    this.gatherNeighbours(at, size, flags);
    this.predictIntra(at, size, mode, flags);
  }

  addResidual(to: number, size: number, groups: number, mask: number): void {
    this.machine.addResidual(to, this.stride, groups, mask, size, this.areas[Area.InverseWork]);
  }

  /**
   * Deblocks what a newly made row of superblocks allows: the row above, which intra prediction wanted unfiltered.
   * After the last row, it finishes the picture.
   */
  finishRow(row: number, planes: Planes): void {
    if (row > 0) this.deblockRow(row - 1, planes & this.frame[Field.Deblocked]);
    if (row < this.geometry.rows - 1) return;
    this.deblockRow(row, planes & this.frame[Field.Deblocked]);
    if (this.frame[Field.Type] === FrameType.B) return;
    const luma = this.frame[Field.Picture];
    if (planes & Planes.Luma) this.extendBorder(luma, 0);
    if (!(planes & Planes.Chroma)) return;
    this.extendBorder(luma + this.geometry.chromaOffset, 1);
    this.extendBorder(luma + this.geometry.chromaOffset + (this.stride >> 1), 1);
  }

  private deblockRow(row: number, planes: Planes): void {
    if (!planes) return;
    const geometry = this.geometry;
    const picture = this.frame[Field.Picture];
    const luma = planes & Planes.Luma ? picture + geometry.lumaAt(0, 64 * row) : 0;
    const chroma = planes & Planes.Chroma ? picture + geometry.chromaAt(0, 64 * row) : 0;
    const blocks = this.areas[Area.Blocks] + geometry.blockRowAt(row);
    const rows = geometry.linesInRow(row) >> 3;
    this.machine.deblock(
      luma,
      chroma,
      this.stride,
      blocks,
      geometry.codedWidth >> 3,
      rows,
      this.areas[Area.DeblockWork],
    );
  }

  private extendBorder(at: number, shift: number): void {
    const stride = this.stride;
    const width = this.geometry.codedWidth >> shift;
    const height = this.geometry.codedHeight >> shift;
    const border = BORDER >> shift;
    const lastRow = at - border + (height - 1) * stride;
    this.machine.extendRows(at, stride, width, height, border);
    this.machine.copyBlock(at - border - border * stride, stride, at - border, 0, width + 2 * border, border);
    this.machine.copyBlock(lastRow + stride, stride, lastRow, 0, width + 2 * border, border);
  }

  private fetchChroma(to: number, part: Part, source: Source, motion: number, blend: boolean): void {
    // Halved towards zero.
    const vx = (vectorX(motion) + (vectorX(motion) >>> 31)) >> 1;
    const vy = (vectorY(motion) + (motion >>> 31)) >> 1;
    const left = Math.max(-34, Math.min((part.x >> 1) + (vx >> 2), this.geometry.codedWidth >> 1));
    const top = Math.max(-34, Math.min((part.y >> 1) + (vy >> 2), this.geometry.codedHeight >> 1));
    const from = this.pictureOf(source) + this.geometry.chromaOffset + top * this.stride + left;
    const fractions = (vx & 3) | ((vy & 3) << 2);
    this.machine.predictChroma(to, from, this.stride, part.width >> 1, part.height >> 1, fractions, blend);
  }
}
