import { clamp, floorLog2 } from '@x/presets/portable/math';
import { Context } from '../context';
import { PRED_SIZE, PRED_STRIDE } from '../layout';
import { readInteger } from '../record';
import { Block } from '../syntax/block';
import { MotionNeighbours } from '../syntax/motion-modes';
import { mvColumn, mvRow } from '../syntax/mv';
import { Picture } from './picture';
import { Warp, WARP_ONE } from './warp';

/** The record of the addresses of inter prediction's tables. */
export class MotionTables {
  readonly filters: i32 = readInteger();
  readonly warpFilters: i32 = readInteger();
  readonly masks: i32 = readInteger();
}

/** A rectangle in one plane. */
export class Region {
  plane: i32 = 0;
  x: i32 = 0;
  y: i32 = 0;
  width: i32 = 0;
  height: i32 = 0;
  /** 1 if only the middle eight of every 16 columns are predicted, side by side, and otherwise 0. */
  sparse: i32 = 0;

  /** Covers a block in a plane that is subsampled by `shift`. */
  cover(block: Block, plane: i32, shift: i32, sparse: i32 = 0): Region {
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
  readonly context: Context;
  readonly machine: MotionMachine;
  private readonly tables: MotionTables;
  private readonly maximum: i32;
  private readonly shear: i32;
  private readonly spare: i32;
  private readonly overlap: Region = new Region();

  constructor(context: Context, machine: MotionMachine, tables: MotionTables) {
    this.context = context;
    this.machine = machine;
    this.tables = tables;
    this.maximum = (1 << context.bitDepth) - 1;
    this.shear = context.reserve(16);
    this.spare = context.reserve(PRED_SIZE);
  }

  /** Predicts from one reference. */
  translate(dst: i32, region: Region, reference: Picture, mv: i32, filter: i32): void {
    this.interpolate(dst, region, reference, mv, filter, this.maximum);
  }

  /** Predicts from the block's two references. */
  compound(dst: i32, region: Region, block: Block, references: Array<Picture>): void {
    this.interpolate(dst, region, references[block.ref0], block.mv0, block.interpFilter, 0);
    this.interpolate(this.spare, region, references[block.ref1], block.mv1, block.interpFilter, 0);
    this.machine.combine(dst, dst, this.spare, region.width, region.height, this.maximum);
  }

  /** Predicts a region of at least 8x8 through an affine model. */
  warp(dst: i32, { plane, x, y, width, height }: Region, reference: Picture, { matrix, shear }: Warp): void {
    const geometry = reference.planes[plane];
    const { shift } = geometry;
    for (let i = 0; i < 4; i++) this.machine.i32[(this.shear >> 2) + i] = shear[i];
    for (let down = 0; down < height; down += 8) {
      for (let across = 0; across < width; across += 8) {
        const lumaX = (x + across + 4) << shift;
        const lumaY = (y + down + 4) << shift;
        // How far the model moves the centre, with 16 fractional bits. Where it ends up would not fit 32 bits.
        const byX = ((matrix[2] - WARP_ONE) * lumaX + matrix[3] * lumaY + matrix[0]) >> shift;
        const byY = (matrix[4] * lumaX + (matrix[5] - WARP_ONE) * lumaY + matrix[1]) >> shift;
        const src = reference.at(
          plane,
          clamp(x + across + 4 + (byX >> 16), -8, geometry.width + 8),
          clamp(y + down + 4 + (byY >> 16), -8, geometry.height + 8),
        );
        this.machine.warpBlock(
          dst + down * PRED_STRIDE + 2 * across,
          src,
          geometry.stride,
          byX & 0xffff,
          byY & 0xffff,
          this.shear,
          this.tables.warpFilters,
          this.maximum,
          this.context.work,
        );
      }
    }
  }

  /** Blends the predictions of a block's neighbours into its own (section 7.11.3.9). */
  blendNeighbours(
    dst: i32,
    region: Region,
    block: Block,
    neighbours: MotionNeighbours,
    references: Array<Picture>,
  ): void {
    const { overlap, spare } = this;
    const shift = block.widthLog2 - floorLog2(region.width);
    overlap.plane = region.plane;
    for (let top = region.width * region.height >= 64 ? 1 : 0; top >= 0; top--) {
      let remaining = (top ? block.widthLog2 : block.heightLog2) - 2;
      const others = top ? neighbours.above : neighbours.left;
      for (let i = 0; i < others.length; i++) {
        const other = others.at(i);
        if (!other.isInter || remaining-- <= 0) continue;
        const across = top ? (4 * Math.max(other.column - block.column, 0)) >> shift : 0;
        const down = top ? 0 : (4 * Math.max(other.row - block.row, 0)) >> shift;
        overlap.x = region.x + across;
        overlap.y = region.y + down;
        overlap.width = top ? Math.min(region.width, 1 << (other.widthLog2 - shift)) : region.width >> 1;
        overlap.height = top ? region.height >> 1 : Math.min(region.height, 1 << (other.heightLog2 - shift));
        this.translate(spare, overlap, references[other.ref0], other.mv0, other.interpFilter);
        const mask = this.tables.masks + (top ? overlap.height : overlap.width) - 2;
        this.machine.blendOverlap(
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
    dst: i32,
    { plane, x, y, width, height, sparse }: Region,
    reference: Picture,
    mv: i32,
    filter: i32,
    maximum: i32,
  ): void {
    const geometry = reference.planes[plane];
    const across = (2 * mvColumn(mv)) >> geometry.shift;
    const down = (2 * mvRow(mv)) >> geometry.shift;
    // Farther out, every sample is a copy of the edge.
    const left = clamp(x + (across >> 4), -width - 4, geometry.width + 3);
    const top = clamp(y + (down >> 4), -height - 4, geometry.height + 3);
    const filterX = this.filterOf(filter, width, across & 15);
    const filterY = this.filterOf(filter, height, down & 15);
    this.machine.convolve(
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
      this.context.work,
    );
  }

  private filterOf(filter: i32, length: i32, fraction: i32): i32 {
    return fraction && this.tables.filters + 256 * (length > 4 ? filter : 4 + (filter & 1)) + 16 * fraction;
  }
}
