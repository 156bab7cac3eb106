import { CDEF_BLOCK_SIZE, CDEF_DAMPING_SHIFT, CDEF_LUMA, CDEF_UNAVAILABLE } from '../layout';
import type { Picture } from '../reconstruct/picture';
import type { BlockGrid } from '../syntax/tile';
import { CDEF_DIRECTIONS } from '../tables/intra';
import type { Workspace } from '../workspace';

/** For each plane: the near and far tap of directions -2 to 9, in 32 bits. */
const TAP_OFFSETS = 24;
const OFFSETS_SIZE = 4 * TAP_OFFSETS;

/** The blocks of a superblock that are filtered. Every second one comes first, as a sample for the search. */
interface BlockList {
  address: number;
  count: number;
  sampled: number;
}

/** Applies CDEF from a deblocked picture to another one, superblock by superblock. */
export class Cdef {
  /** For each superblock, in raster order. */
  readonly lists: BlockList[] = [];
  private readonly workspace: Workspace;
  private readonly input: Picture;
  private readonly output: Picture;
  private readonly damping: number;
  private readonly offsets: number;

  constructor(workspace: Workspace, input: Picture, output: Picture, damping: number) {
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
  prepare(grid: BlockGrid, address: number): void {
    for (let top = 0; top < grid.rows; top += 16) {
      for (let left = 0; left < grid.columns; left += 16) {
        const list = this.listBlocks(grid, top, left, address);
        this.lists.push(list);
        address += list.count * CDEF_BLOCK_SIZE;
      }
    }
    this.input.planes.forEach((_, plane) => this.fence(plane, grid));
  }

  /** Estimates a superblock's squared error in luma, or in both chroma planes, at a strength. */
  measure(list: BlockList, source: Picture, chroma: boolean, strength: number): number {
    const { planes } = source;
    const { address, count, sampled } = list;
    let error = 0;
    for (let plane = chroma ? 1 : 0; plane < (chroma ? planes.length : 1); plane++) {
      if (strength) this.filter(address, sampled, plane, strength);
      const result = (strength ? this.output : this.input).at(plane, 0, 0);
      error += this.workspace.kernels.cdefError(
        address,
        sampled,
        source.at(plane, 0, 0),
        result,
        planes[plane].stride,
        8 >> planes[plane].shift,
      );
    }
    return (error * count) / sampled;
  }

  /** Makes the output, given each superblock's pair of luma and chroma strengths. */
  apply(strengthsOf: (superblock: number) => number[]): void {
    this.input.planes.forEach((_, plane) => {
      this.output.copyPlane(this.input, plane);
      this.lists.forEach(({ address, count }, i) => {
        const strength = strengthsOf(i)[plane ? 1 : 0];
        if (strength) this.filter(address, count, plane, strength);
      });
    });
  }

  private listBlocks(grid: BlockGrid, top: number, left: number, address: number): BlockList {
    const { heap, kernels, bitDepth, work } = this.workspace;
    const bottom = Math.min(top + 16, grid.rows);
    const right = Math.min(left + 16, grid.columns);
    let count = 0;
    let sampled = 0;
    for (let parity = 0; parity <= 2; parity += 2) {
      sampled = count;
      for (let row = top; row < bottom; row += 2) {
        for (let column = left + ((row & 2) ^ parity); column < right; column += 4) {
          if (isSkipped(grid, row, column)) continue;
          heap.u32[(address + count * CDEF_BLOCK_SIZE) >> 2] = (column >> 1) | (row << 15);
          count++;
        }
      }
    }
    kernels.cdefDirections(address, count, this.input.at(0, 0, 0), this.input.planes[0].stride, bitDepth, work);
    return { address, count, sampled: count < 16 || sampled < 4 ? count : sampled };
  }

  private filter(blocks: number, count: number, plane: number, strength: number): void {
    const { kernels, bitDepth } = this.workspace;
    const { stride, shift } = this.input.planes[plane];
    const damping = plane ? this.damping - 1 : this.damping;
    const strengths = strength | (damping << CDEF_DAMPING_SHIFT) | (plane ? 0 : CDEF_LUMA);
    const dst = this.output.at(plane, 0, 0);
    kernels.cdefFilter(
      blocks,
      count,
      dst,
      this.input.at(plane, 0, 0),
      stride,
      8 >> shift,
      this.offsets + OFFSETS_SIZE * plane,
      strengths,
      bitDepth,
    );
  }

  /** Marks the two samples around the block grid as unavailable. */
  private fence(plane: number, grid: BlockGrid): void {
    const { u16 } = this.workspace.heap;
    const { shift } = this.input.planes[plane];
    const width = (4 * grid.columns) >> shift;
    const height = (4 * grid.rows) >> shift;
    for (let y = -2; y < height + 2; y++) {
      const start = this.input.at(plane, 0, y) >> 1;
      if (y < 0 || y >= height) u16.fill(CDEF_UNAVAILABLE, start, start + width);
      u16[start - 2] = u16[start - 1] = u16[start + width] = u16[start + width + 1] = CDEF_UNAVAILABLE;
    }
  }
}

/** Whether all of 8x8 samples are skipped. */
function isSkipped(grid: BlockGrid, row: number, column: number): boolean {
  const first = grid.at(row, column);
  const last = grid.at(row + 1, column + 1);
  if (!first.skip || first === last) return first.skip;
  return last.skip && grid.at(row, column + 1).skip && grid.at(row + 1, column).skip;
}
