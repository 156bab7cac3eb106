import type { Block } from './block';
import { NO_FRAME } from './constants';
import type { FrameHeader } from './frame-header';
import type { Sequence } from './sequence';

/** A rectangle in units of four luma samples. */
export interface Bounds {
  top: number;
  left: number;
  bottom: number;
  right: number;
}

/** The blocks that cover a picture, by unit. */
export class BlockGrid {
  readonly rows: number;
  readonly columns: number;
  private readonly blocks: Block[];

  constructor(width: number, height: number) {
    this.columns = 2 * ((width + 7) >> 3);
    this.rows = 2 * ((height + 7) >> 3);
    this.blocks = new Array<Block>(this.rows * this.columns);
  }

  /** The block that was last placed over a unit. */
  at(row: number, column: number): Block {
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

/** The frame that a tile is part of. */
export interface TileFrame {
  sequence: Sequence;
  header: FrameHeader;
  grid: BlockGrid;
}

/** What the syntax of a block depends on: the headers, the distributions, and the blocks around it. */
export class Tile {
  readonly grid: BlockGrid;
  readonly bounds: Bounds;
  readonly cdfs: Uint16Array;
  // What the headers say. They are copied because the search reads them all the time, and headers vary in shape.
  readonly lossless: boolean;
  readonly txModeSelect: boolean;
  readonly filterIntra: boolean;
  /** -1 if superblocks have no quantisers of their own. */
  readonly deltaQLog2: number;
  readonly inter: boolean;
  readonly compound: boolean;
  readonly switchableFilter: boolean;
  readonly switchableMotionMode: boolean;
  /** The references of skip mode, or `NO_FRAME`. */
  readonly skipModeRef0: number;
  readonly skipModeRef1: number;
  /** 1 for 4:2:0 and monochrome, 0 for 4:4:4. */
  readonly subsampling: number;
  private readonly color: boolean;

  /** The neighbours of the block that was entered, where the tile has them. */
  above: Block | undefined = undefined;
  left: Block | undefined = undefined;
  /** Whether that block carries chroma. */
  hasChroma = false;

  constructor({ sequence, header, grid }: TileFrame, bounds: Bounds, cdfs: Uint16Array) {
    const { inter } = header;
    this.grid = grid;
    this.bounds = bounds;
    this.cdfs = cdfs;
    this.lossless = header.baseQIndex === 0;
    this.txModeSelect = header.txModeSelect;
    this.filterIntra = sequence.filterIntra;
    this.deltaQLog2 = header.deltaQLog2 ?? -1;
    this.inter = inter !== undefined;
    this.compound = inter?.compound === true;
    this.switchableFilter = inter?.switchableFilter === true;
    this.switchableMotionMode = inter?.switchableMotionMode === true;
    [this.skipModeRef0, this.skipModeRef1] = inter?.skipModeFrames ?? [NO_FRAME, NO_FRAME];
    this.subsampling = Number(sequence.format !== 'I444');
    this.color = sequence.format !== 'I400';
  }

  /** The block at a unit, if that is inside the tile. */
  blockAt(row: number, column: number): Block | undefined {
    const { top, left, bottom, right } = this.bounds;
    return row >= top && column >= left && row < bottom && column < right ? this.grid.at(row, column) : undefined;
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
