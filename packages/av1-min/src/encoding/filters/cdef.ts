import { CDEF_BLOCK_SIZE, CDEF_DAMPING_SHIFT, CDEF_LUMA, CDEF_UNAVAILABLE } from '../../portable/layout';
import { CDEF_DIRECTIONS } from '../../syntax/tables/intra';
import type { FrameBuffer } from '../picture';
import type { Workspace } from '../workspace';

/** For each plane: the near and far tap of directions -2 to 9, in 32 bits. */
const TAP_OFFSETS = 24;
const OFFSETS_SIZE = 4 * TAP_OFFSETS;

/** The blocks of a superblock that are filtered. Every second one comes first, as a sample for the search. */
interface CdefBlocks {
  address: number;
  count: number;
  sampled: number;
}

/** The arguments of the `cdefFilter` kernel that are the same throughout a plane. */
type PlaneLayout = Record<'dst' | 'src' | 'stride' | 'size' | 'offsets' | 'settings', number>;

/** Applies CDEF from a deblocked picture to another one, superblock by superblock. */
export class Cdef {
  /** For each superblock, in raster order. */
  readonly lists: CdefBlocks[] = [];
  private readonly workspace: Workspace;
  private readonly input: FrameBuffer;
  private readonly output: FrameBuffer;
  private readonly damping: number;
  private readonly offsets: number;

  constructor(workspace: Workspace, input: FrameBuffer, output: FrameBuffer, damping: number) {
    this.workspace = workspace;
    this.input = input;
    this.output = output;
    this.damping = damping;
    this.offsets = workspace.buffer('cdef offsets', 3 * OFFSETS_SIZE);
    input.planes.forEach(({ stride }, plane) => {
      for (let i = 0; i < TAP_OFFSETS; i++) {
        const at = 2 * ((i + 12) % 16);
        workspace.heap.i32[(this.offsets >> 2) + TAP_OFFSETS * plane + i] =
          CDEF_DIRECTIONS[at] * stride + 2 * CDEF_DIRECTIONS[at + 1];
      }
    });
  }

  /** Lists the blocks that are not skipped, from `address` on, and finds their directions. */
  prepare(address: number): void {
    const { width, height } = this.input.planes[0];
    for (let top = 0; 4 * top < height; top += 16) {
      for (let left = 0; 4 * left < width; left += 16) {
        const list = this.listBlocks(top, left, address);
        this.lists.push(list);
        address += list.count * CDEF_BLOCK_SIZE;
      }
    }
    this.input.planes.forEach((_, plane) => this.fence(plane));
  }

  /** Estimates each superblock's squared error in luma, or in both chroma planes, at a strength, times its weight. */
  measure(source: FrameBuffer, chroma: boolean, strength: number, weights: number[]): Float64Array {
    const { lists } = this;
    const errors = new Float64Array(lists.length);
    for (let plane = chroma ? 1 : 0; plane < (chroma ? source.planes.length : 1); plane++)
      this.addErrors(errors, source, plane, strength);
    return errors.map((error, i) => lists[i].count && weights[i] * ((error * lists[i].count) / lists[i].sampled));
  }

  /** Makes the output, given each superblock's pair of luma and chroma strengths. */
  apply(strengthsOf: (superblock: number) => number[]): void {
    const { kernels, bitDepth } = this.workspace;
    const { lists } = this;
    for (let plane = 0; plane < this.input.planes.length; plane++) {
      const { dst, src, stride, size, offsets, settings } = this.layoutOf(plane);
      this.output.copyRows(this.input, plane, 0, this.input.planes[plane].height);
      for (let i = 0; i < lists.length; i++) {
        const { address, count } = lists[i];
        const strength = count && strengthsOf(i)[plane ? 1 : 0];
        if (strength)
          kernels.cdefFilter(address, count, dst, src, stride, size, offsets, settings | strength, bitDepth);
      }
    }
  }

  private addErrors(errors: Float64Array, source: FrameBuffer, plane: number, strength: number): void {
    const { kernels, bitDepth } = this.workspace;
    const { dst, src, stride, size, offsets, settings } = this.layoutOf(plane);
    const original = source.at(plane, 0, 0);
    for (let i = 0; i < errors.length; i++) {
      const { address, sampled } = this.lists[i];
      if (sampled === 0) continue;
      if (strength)
        kernels.cdefFilter(address, sampled, dst, src, stride, size, offsets, settings | strength, bitDepth);
      errors[i] += kernels.cdefError(address, sampled, original, strength ? dst : src, stride, size);
    }
  }

  private listBlocks(top: number, left: number, address: number): CdefBlocks {
    const { kernels, bitDepth, work } = this.workspace;
    const sampled = kernels.listCdefBlocks(top, left, 0, address);
    const count = sampled + kernels.listCdefBlocks(top, left, 1, address + sampled * CDEF_BLOCK_SIZE);
    kernels.cdefDirections(address, count, this.input.at(0, 0, 0), this.input.planes[0].stride, bitDepth, work);
    return { address, count, sampled: count < 16 || sampled < 4 ? count : sampled };
  }

  private layoutOf(plane: number): PlaneLayout {
    const { stride, shift } = this.input.planes[plane];
    const damping = plane ? this.damping - 1 : this.damping;
    return {
      dst: this.output.at(plane, 0, 0),
      src: this.input.at(plane, 0, 0),
      stride,
      size: 8 >> shift,
      offsets: this.offsets + OFFSETS_SIZE * plane,
      settings: (damping << CDEF_DAMPING_SHIFT) | (plane ? 0 : CDEF_LUMA),
    };
  }

  /** Marks the samples around the block grid as unavailable: two rows above and below, and four columns on each side. */
  private fence(plane: number): void {
    const { input } = this;
    const { heap, kernels } = this.workspace;
    const { shift, stride } = input.planes[plane];
    const width = ((input.planes[0].width + 7) & ~7) >> shift;
    const height = ((input.planes[0].height + 7) & ~7) >> shift;
    for (const y of [-2, -1, height, height + 1])
      heap.u16.fill(CDEF_UNAVAILABLE, input.at(plane, -4, y) >> 1, input.at(plane, width + 4, y) >> 1);
    for (const x of [-4, width]) kernels.copyBlock(input.at(plane, x, 0), stride, input.at(plane, 0, -1), 0, 4, height);
  }
}
