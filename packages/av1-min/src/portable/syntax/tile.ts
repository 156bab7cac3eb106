import { Shape, Tools } from '../setup';
import { Block } from './block';

/** A rectangle in units of four luma samples. */
export class Bounds {
  top: i32 = 0;
  left: i32 = 0;
  bottom: i32 = 0;
  right: i32 = 0;
}

/** The blocks that cover a picture, by unit. */
export class BlockGrid {
  readonly rows: i32;
  readonly columns: i32;
  private readonly blocks: Array<Block>;

  constructor(width: i32, height: i32) {
    const columns = 2 * ((width + 7) >> 3);
    const rows = 2 * ((height + 7) >> 3);
    this.columns = columns;
    this.rows = rows;
    this.blocks = new Array<Block>(rows * columns);
  }

  /** Whether a unit that is not above or left of the picture is inside it. */
  contains(row: i32, column: i32): boolean {
    return row < this.rows && column < this.columns;
  }

  /** The block that was last placed over a unit. */
  at(row: i32, column: i32): Block {
    return this.blocks[row * this.columns + column];
  }

  /** Covers the units of a block that are inside the picture. */
  place(block: Block): void {
    const { blocks, columns } = this;
    const count = Math.min(block.columns, columns - block.column);
    const bottom = Math.min(block.row + block.rows, this.rows);
    for (let row = block.row; row < bottom; row++) {
      for (let at = row * columns + block.column, end = at + count; at < end; at++) blocks[at] = block;
    }
  }
}

/** What the syntax of a block depends on: the headers, and the blocks around it. */
export class Tile {
  readonly grid: BlockGrid;
  readonly bounds: Bounds = new Bounds();
  readonly tools: Tools;
  readonly lossless: boolean;
  readonly hasSegments: boolean;
  readonly bitDepth: i32;
  /** 1 for 4:2:0 and monochrome, 0 for 4:4:4. */
  readonly subsampling: i32;
  private readonly color: boolean;

  /** The neighbours of the block that was entered, where the tile has them. */
  above: Block | null = null;
  left: Block | null = null;
  /** Whether that block carries chroma. */
  hasChroma: boolean = false;

  constructor({ width, height, planeCount, subsampling, bitDepth }: Shape, tools: Tools) {
    this.grid = new BlockGrid(width, height);
    this.tools = tools;
    this.lossless = tools.baseQIndex === 0;
    this.hasSegments = tools.segmentQIndices[0] > 0;
    this.bitDepth = bitDepth;
    this.subsampling = subsampling;
    this.color = planeCount > 1;
  }

  /** The block at a unit, if that is inside the tile. */
  blockAt(row: i32, column: i32): Block | null {
    const { top, left, bottom, right } = this.bounds;
    return row >= top && column >= left && row < bottom && column < right ? this.grid.at(row, column) : null;
  }

  /** Makes `block` the one that contexts are derived for. */
  enter(block: Block): void {
    const { row, column } = block;
    this.above = this.blockAt(row - 1, column);
    this.left = this.blockAt(row, column - 1);
    // Of the small blocks that share chroma, the last one carries it.
    this.hasChroma = this.color && !(this.subsampling & ((row + block.rows) | (column + block.columns)));
  }
}
