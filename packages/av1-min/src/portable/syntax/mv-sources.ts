import { ABOVE_RIGHT, Block, BlockList } from './block';
import { MotionField } from './motion-field';
import { EIGHTH_SAMPLES, QUARTER_SAMPLES } from './mv';
import { Tile } from './tile';

/** Three rows and three columns of up to four blocks each, and two corners. */
const MAX_BLOCKS = 3 * 2 * 4 + 2;
/** Sixteen cells inside a block, and three outside. */
const MAX_CELLS = 19;

/** Which way a block lies from the current one. */
export const ABOVE = 1;
export const LEFT = 2;

/** What predicting vectors needs to know of an inter frame. */
export class MotionContext {
  /** By reference: how many frames back it is. 0 for `NO_FRAME`. */
  readonly distances: Int32Array;
  readonly field: MotionField | null;
  readonly highPrecision: boolean;
  /** For any one stack, while it is being filled. */
  readonly adjacent: BlockList = new BlockList(16);

  constructor(distances: Int32Array, field: MotionField | null, highPrecision: boolean) {
    this.distances = distances;
    this.field = field;
    this.highPrecision = highPrecision;
  }

  /** The finest step of a vector. */
  get unit(): i32 {
    return this.highPrecision ? EIGHTH_SAMPLES : QUARTER_SAMPLES;
  }
}

/**
 * The blocks and the cells of the motion field that a block's vector stacks draw on, in the order of section 7.10.2.
 * They are the same for all references. Inter frames have no blocks below 8x8, which spares the cases of odd positions.
 */
export class MvSources {
  /** The first `nearCount` touch the block along an edge or at its top right corner. */
  readonly blocks: BlockList = new BlockList(MAX_BLOCKS);
  readonly weights: Int32Array = new Int32Array(MAX_BLOCKS);
  readonly sides: Int32Array = new Int32Array(MAX_BLOCKS);
  nearCount: i32 = 0;
  /** The first cell is at the block's corner. Most cells are like the one before, so each run of them is listed once. */
  readonly cellWeights: Int32Array = new Int32Array(MAX_CELLS);
  cellCount: i32 = 0;
  private readonly cells: Int32Array = new Int32Array(MAX_CELLS);
  /** By reference: the vectors of the cells, and a bit for whether those have been worked out. */
  private readonly projections: Array<Int32Array> = new Array<Int32Array>(8);
  private projected: i32 = 0;
  private readonly tile: Tile;
  private readonly motion: MotionContext;

  constructor(tile: Tile, motion: MotionContext) {
    this.tile = tile;
    this.motion = motion;
    for (let reference = 0; reference < 8; reference++) this.projections[reference] = new Int32Array(MAX_CELLS);
  }

  find(block: Block): void {
    const { row, column } = block;
    const { field } = this.motion;
    this.blocks.length = this.cellCount = this.projected = 0;
    this.scanRow(block, 1);
    this.scanColumn(block, 1);
    if (block.neighbours & ABOVE_RIGHT) this.add(this.tile.blockAt(row - 1, column + block.columns), 4, ABOVE);
    this.nearCount = this.blocks.length;
    this.add(this.tile.blockAt(row - 1, column - 1), 4, ABOVE);
    for (let distance = 3; distance <= 5; distance += 2) {
      this.scanRow(block, distance);
      this.scanColumn(block, distance);
    }
    if (field) this.scanTemporal(block, field);
  }

  /** For each cell, its vector to a reference or `NO_MV`. Those to `NO_FRAME` are zero. */
  cellMvs(reference: i32): Int32Array {
    const { field, distances, highPrecision } = this.motion;
    const mvs = this.projections[reference];
    if (!field || !reference || this.projected & (1 << reference)) return mvs;
    this.projected |= 1 << reference;
    for (let i = 0; i < this.cellCount; i++) mvs[i] = field.project(this.cells[i], distances[reference], highPrecision);
    return mvs;
  }

  private scanRow(block: Block, distance: i32): void {
    const { columns } = block;
    const end = Math.min(columns, this.tile.grid.columns - block.column);
    for (let i = 0; i < end;) {
      const other = this.tile.blockAt(block.row - distance, block.column + i);
      if (!other) return;
      const length = Math.max(Math.min(columns, other.columns), columns >> 4 ? 4 : 2);
      this.add(other, 2 * length, ABOVE);
      i += length;
    }
  }

  private scanColumn(block: Block, distance: i32): void {
    const { rows } = block;
    const end = Math.min(rows, this.tile.grid.rows - block.row);
    for (let i = 0; i < end;) {
      const other = this.tile.blockAt(block.row + i, block.column - distance);
      if (!other) return;
      const length = Math.max(Math.min(rows, other.rows), rows >> 4 ? 4 : 2);
      this.add(other, 2 * length, LEFT);
      i += length;
    }
  }

  private add(other: Block | null, weight: i32, side: i32): void {
    if (!other) return;
    this.weights[this.blocks.length] = weight;
    this.sides[this.blocks.length] = side;
    this.blocks.push(other);
  }

  private scanTemporal(block: Block, field: MotionField): void {
    const { row, column, rows, columns } = block;
    const { bottom, right } = this.tile.bounds;
    for (let y = row; y < Math.min(row + rows, bottom); y += rows >> 4 ? 4 : 2) {
      for (let x = column; x < Math.min(column + columns, right); x += columns >> 4 ? 4 : 2) this.addCell(field, y, x);
    }
    if (block.longSideLog2 === 6) return;
    const below = (row & 15) + rows < 16 && row + rows < bottom;
    const beside = (column & 15) + columns < 16 && column + columns < right;
    if (below && column & 15) this.addCell(field, row + rows, column - 2);
    if (below && beside) this.addCell(field, row + rows, column + columns);
    if (beside && row + rows - 2 < bottom) this.addCell(field, row + rows - 2, column + columns);
  }

  private addCell(field: MotionField, row: i32, column: i32): void {
    const { cells, cellWeights, cellCount } = this;
    const cell = field.cellAt(row, column);
    if (cellCount > 0 && field.alike(cell, cells[cellCount - 1])) {
      cellWeights[cellCount - 1] += 2;
    } else {
      cells[cellCount] = cell;
      cellWeights[this.cellCount++] = 2;
    }
  }
}
