import { vectorX, vectorY } from '@x/presets/portable/realvideo/vector';
import { clamp } from '@x/presets/portable/math';
import { Context } from '../context';
import { BORDER, Geometry } from '../geometry';
import { Area, Field, Planes } from '../layout';
import { FrameType, Part, Source } from '../unit';

/** Makes samples: prediction, residuals, deblocking and borders. The decoder and the encoder both go through it. */
export class Reconstructor {
  private readonly machine: Machine;
  private readonly geometry: Geometry;
  private readonly areas: Int32Array;
  private readonly frame: Int32Array;
  private readonly stride: i32;

  constructor(context: Context) {
    this.machine = context.machine;
    this.geometry = context.geometry;
    this.areas = context.areas;
    this.frame = context.frame;
    this.stride = context.geometry.stride;
  }

  /** The address of a luma block at (x, y) in the picture behind any source but `Both` (format.md, 8.1). @inline */
  addressOf(source: Source, x: i32, y: i32): i32 {
    // Once a block and its taps lie wholly outside the coded area, moving it further changes nothing.
    const left = clamp(x, -68, this.geometry.codedWidth + 2);
    const top = clamp(y, -68, this.geometry.codedHeight + 2);
    return this.pictureOf(source) + top * this.stride + left;
  }

  /**
   * Brings a row of superblocks into the cache, in the picture and in its references. Line after line, memory streams
   * far faster than block by block.
   */
  prefetchRow(row: i32, planes: Planes): void {
    const geometry = this.geometry;
    const bytes = geometry.linesInRow(row) * this.stride;
    const type = this.frame[Field.Type];
    const last = type === FrameType.I ? Field.Picture : type === FrameType.P ? Field.Newest : Field.Older;
    for (let field = Field.Picture; field <= last; field++) {
      const picture = this.frame[field];
      if (planes & Planes.Luma) this.machine.prefetch(picture + geometry.lumaAt(0, 64 * row), bytes);
      if (planes & Planes.Chroma) this.machine.prefetch(picture + geometry.chromaAt(0, 64 * row), bytes >> 1);
    }
  }

  /** Writes a part's luma prediction at the address `to`. */
  predictLuma(to: i32, part: Part): void {
    const isBoth = part.source === Source.Both;
    if (part.source !== Source.Backward)
      this.fetchLuma(to, part, isBoth ? Source.Forward : part.source, part.forward, false);
    if (part.source >= Source.Backward) this.fetchLuma(to, part, Source.Backward, part.backward, isBoth);
  }

  /** Writes a part's U prediction at the address `to`, and its V prediction half a stride on. */
  predictChroma(to: i32, part: Part): void {
    const isBoth = part.source === Source.Both;
    if (part.source !== Source.Backward)
      this.fetchChroma(to, part, isBoth ? Source.Forward : part.source, part.forward, false);
    if (part.source >= Source.Backward) this.fetchChroma(to, part, Source.Backward, part.backward, isBoth);
  }

  /** Predicts a part's luma by one vector. With `blend`, the result is averaged into `to`. */
  fetchLuma(to: i32, part: Part, source: Source, motion: i32, blend: boolean): void {
    const vx = vectorX(motion);
    const vy = vectorY(motion);
    const from = this.addressOf(source, part.x + (vx >> 2), part.y + (vy >> 2));
    const fractions = (vx & 3) | ((vy & 3) << 2);
    this.machine.predictLuma(to, from, this.stride, part.width, part.height, fractions, blend, this.areas[Area.Taps]);
  }

  /** Collects the neighbours of the block at the address `at`, for any number of calls to {@link predictIntra}. */
  gatherNeighbours(at: i32, size: i32, flags: i32): void {
    this.machine.gatherNeighbours(this.areas[Area.IntraWork], at, this.stride, size, flags);
  }

  /** Predicts from the neighbours that were last gathered. */
  predictIntra(to: i32, size: i32, mode: i32, flags: i32): void {
    this.machine.predictIntra(to, this.stride, this.areas[Area.IntraWork], size, mode, flags);
  }

  /** Predicts the block at the address `at` from its neighbours. */
  predictInPlace(at: i32, size: i32, mode: i32, flags: i32): void {
    this.gatherNeighbours(at, size, flags);
    this.predictIntra(at, size, mode, flags);
  }

  /** Adds a transform block, whose groups of `mask` lie at the address `groups`. */
  addResidual(to: i32, size: i32, groups: i32, mask: i32): void {
    this.machine.addResidual(to, this.stride, groups, mask, size, this.areas[Area.InverseWork]);
  }

  /**
   * Deblocks what a newly made row of superblocks allows, which is the row above: intra prediction wanted that
   * unfiltered. The lines of an anchor that are then final get their border.
   */
  finishRow(row: i32, planes: Planes): void {
    const geometry = this.geometry;
    if (row > 0) this.deblockRow(row - 1, planes & this.frame[Field.Deblocked]);
    if (row === geometry.rows - 1) this.deblockRow(row, planes & this.frame[Field.Deblocked]);
    if (this.frame[Field.Type] === FrameType.B) return;
    const luma = this.frame[Field.Picture];
    if (planes & Planes.Luma) this.extendBorder(luma, row, 0);
    if (!(planes & Planes.Chroma)) return;
    this.extendBorder(luma + geometry.planeAt(1), row, 1);
    this.extendBorder(luma + geometry.planeAt(2), row, 1);
  }

  /** @inline */
  private pictureOf(source: Source): i32 {
    const newest = this.frame[Field.Type] === FrameType.B ? Source.Backward : Source.Forward;
    return this.frame[source === newest ? Field.Newest : Field.Older];
  }

  private deblockRow(row: i32, planes: Planes): void {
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

  private extendBorder(plane: i32, row: i32, shift: i32): void {
    const stride = this.stride;
    const width = this.geometry.codedWidth >> shift;
    const border = BORDER >> shift;
    const top = this.geometry.finalLines(row) >> shift;
    const bottom = this.geometry.finalLines(row + 1) >> shift;
    const first = plane - border;
    const last = first + (bottom - 1) * stride;
    this.machine.extendRows(plane + top * stride, stride, width, bottom - top, border);
    if (top === 0 && bottom > 0)
      this.machine.copyBlock(first - border * stride, stride, first, 0, width + 2 * border, border);
    if (row === this.geometry.rows - 1)
      this.machine.copyBlock(last + stride, stride, last, 0, width + 2 * border, border);
  }

  private fetchChroma(to: i32, part: Part, source: Source, motion: i32, blend: boolean): void {
    // Halved towards zero.
    const vx = (vectorX(motion) + (vectorX(motion) >>> 31)) >> 1;
    const vy = (vectorY(motion) + (motion >>> 31)) >> 1;
    const left = clamp((part.x >> 1) + (vx >> 2), -34, this.geometry.codedWidth >> 1);
    const top = clamp((part.y >> 1) + (vy >> 2), -34, this.geometry.codedHeight >> 1);
    const from = this.pictureOf(source) + this.geometry.chromaOffset + top * this.stride + left;
    const fractions = (vx & 3) | ((vy & 3) << 2);
    this.machine.predictChroma(to, from, this.stride, part.width >> 1, part.height >> 1, fractions, blend);
  }
}
