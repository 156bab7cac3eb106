import { PRED_SIZE, PRED_STRIDE } from '../layout';
import { clamp, floorLog2 } from '../math';
import type { MotionKernels } from '../motion-kernels';
import type { Block } from '../syntax/block';
import type { MotionNeighbors } from '../syntax/motion-modes';
import { mvColumn, mvRow } from '../syntax/mv';
import { OBMC_MASKS, SUBPEL_FILTERS, WARPED_FILTERS } from '../tables/inter';
import type { Workspace } from '../workspace';
import type { Picture } from './picture';
import type { Warp } from './warp';

/** The luma border of a reference: room for the largest block to lie wholly outside, with its filter taps. */
export const REFERENCE_BORDER = 96;

/** A rectangle in one plane. It is reused, to spare the search an allocation for each prediction. */
export class Region {
  plane = 0;
  x = 0;
  y = 0;
  width = 0;
  height = 0;
  /** 1 if only the middle eight of every 16 columns are predicted, side by side, and otherwise 0. */
  sparse = 0;

  /** Covers a block in a plane that is subsampled by `shift`. */
  cover(block: Block, plane: number, shift: number, sparse = 0): this {
    this.plane = plane;
    this.sparse = sparse;
    this.x = (4 * block.column) >> shift;
    this.y = (4 * block.row) >> shift;
    this.width = 1 << (block.widthLog2 - shift);
    this.height = 1 << (block.heightLog2 - shift);
    return this;
  }
}

/** Motion compensation into prediction buffers. */
export class InterPredictor {
  readonly workspace: Workspace;
  readonly kernels: MotionKernels;
  private readonly maximum: number;
  private readonly filters: number;
  private readonly warpFilters: number;
  private readonly masks: number;
  private readonly shear: number;
  private readonly spare: number;
  private readonly overlap = new Region();

  constructor(workspace: Workspace, kernels: MotionKernels) {
    const { heap } = workspace;
    this.workspace = workspace;
    this.kernels = kernels;
    this.maximum = (1 << workspace.bitDepth) - 1;
    this.filters = heap.put(Int16Array.from(SUBPEL_FILTERS));
    this.warpFilters = heap.put(Int16Array.from(WARPED_FILTERS));
    this.masks = heap.put(Uint8Array.from(OBMC_MASKS));
    this.shear = heap.alloc(16);
    this.spare = heap.alloc(PRED_SIZE);
  }

  /** Predicts from one reference. */
  translate(dst: number, region: Region, reference: Picture, mv: number, filter: number): void {
    this.interpolate(dst, region, reference, mv, filter, this.maximum);
  }

  /** Predicts from the block's two references. */
  compound(dst: number, region: Region, block: Block, references: Picture[]): void {
    this.interpolate(dst, region, references[block.ref0], block.mv0, block.interpFilter, 0);
    this.interpolate(this.spare, region, references[block.ref1], block.mv1, block.interpFilter, 0);
    this.kernels.combine(dst, dst, this.spare, region.width, region.height, this.maximum);
  }

  /** Predicts a region of at least 8x8 through an affine model. */
  warp(dst: number, { plane, x, y, width, height }: Region, reference: Picture, { matrix, shear }: Warp): void {
    const { heap, work } = this.workspace;
    const geometry = reference.planes[plane];
    const { shift } = geometry;
    heap.i32.set(shear, this.shear >> 2);
    for (let down = 0; down < height; down += 8) {
      for (let across = 0; across < width; across += 8) {
        const lumaX = (x + across + 4) << shift;
        const lumaY = (y + down + 4) << shift;
        const toX = Math.floor((matrix[2] * lumaX + matrix[3] * lumaY + matrix[0]) / (1 << shift));
        const toY = Math.floor((matrix[4] * lumaX + matrix[5] * lumaY + matrix[1]) / (1 << shift));
        const src = reference.at(
          plane,
          clamp(Math.floor(toX / 65536) | 0, -8, geometry.width + 8),
          clamp(Math.floor(toY / 65536) | 0, -8, geometry.height + 8),
        );
        this.kernels.warpBlock(
          dst + down * PRED_STRIDE + 2 * across,
          src,
          geometry.stride,
          toX & 0xffff,
          toY & 0xffff,
          this.shear,
          this.warpFilters,
          this.maximum,
          work,
        );
      }
    }
  }

  /** Blends the predictions of a block's neighbours into its own (section 7.11.3.9). */
  blendNeighbors(dst: number, region: Region, block: Block, neighbors: MotionNeighbors, references: Picture[]): void {
    const { overlap, spare } = this;
    const shift = block.widthLog2 - floorLog2(region.width);
    overlap.plane = region.plane;
    for (let top = region.width * region.height >= 64 ? 1 : 0; top >= 0; top--) {
      let remaining = (top ? block.widthLog2 : block.heightLog2) - 2;
      for (const other of top ? neighbors.above : neighbors.left) {
        if (!other.isInter || remaining-- <= 0) continue;
        const across = top ? (4 * Math.max(other.column - block.column, 0)) >> shift : 0;
        const down = top ? 0 : (4 * Math.max(other.row - block.row, 0)) >> shift;
        overlap.x = region.x + across;
        overlap.y = region.y + down;
        overlap.width = top ? Math.min(region.width, 1 << (other.widthLog2 - shift)) : region.width >> 1;
        overlap.height = top ? region.height >> 1 : Math.min(region.height, 1 << (other.heightLog2 - shift));
        this.translate(spare, overlap, references[other.ref0], other.mv0, other.interpFilter);
        const mask = this.masks + (top ? overlap.height : overlap.width) - 2;
        this.kernels.blendOverlap(
          dst + down * PRED_STRIDE + 2 * across,
          spare,
          overlap.width,
          overlap.height,
          mask,
          top,
        );
      }
    }
  }

  private interpolate(
    dst: number,
    { plane, x, y, width, height, sparse }: Region,
    reference: Picture,
    mv: number,
    filter: number,
    maximum: number,
  ): void {
    const geometry = reference.planes[plane];
    const across = (2 * mvColumn(mv)) >> geometry.shift;
    const down = (2 * mvRow(mv)) >> geometry.shift;
    // Farther out, every sample is a copy of the edge.
    const left = clamp(x + (across >> 4), -width - 4, geometry.width + 3);
    const top = clamp(y + (down >> 4), -height - 4, geometry.height + 3);
    const filterX = this.filterOf(filter, width, across & 15);
    const filterY = this.filterOf(filter, height, down & 15);
    const { kernels, work } = this.workspace;
    kernels.convolve(
      dst,
      PRED_STRIDE,
      reference.at(plane, left + 4 * sparse, top),
      geometry.stride,
      width >> sparse,
      height,
      filterX,
      filterY,
      maximum,
      sparse,
      work,
    );
  }

  private filterOf(filter: number, length: number, fraction: number): number {
    return fraction && this.filters + 256 * (length > 4 ? filter : 4 + (filter & 1)) + 16 * fraction;
  }
}
