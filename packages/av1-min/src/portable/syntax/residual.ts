import { PRED_STRIDE } from '../layout';
import { Block } from './block';
import { Tile } from './tile';
import { DCT_ONLY, txTypeSet } from './transform';

/** The transform blocks of one plane of a block, in raster order, without those that begin outside the picture. */
export class Residual {
  readonly plane: i32;
  /** The block's corner, and the size that this plane has, in its samples. */
  x: i32 = 0;
  y: i32 = 0;
  widthLog2: i32 = 0;
  heightLog2: i32 = 0;
  txWidthLog2: i32 = 0;
  txHeightLog2: i32 = 0;
  /** Transform blocks across, and in all. */
  columns: i32 = 0;
  count: i32 = 0;
  txTypeSet: readonly i32[] = DCT_ONLY;
  readonly eobs: Uint16Array = new Uint16Array(256);
  readonly txTypes: Uint8Array = new Uint8Array(256);
  /** As the search estimates them. */
  rate: i32 = 0;
  distortion: f64 = 0;
  private readonly levels: i32;

  /** `levels` is the address of room for 4096 16-bit levels. */
  constructor(plane: i32, levels: i32) {
    this.plane = plane;
    this.levels = levels;
  }

  /** Fits this to a block, and clears the estimates. */
  layOut(tile: Tile, block: Block): void {
    const shift = this.plane && tile.subsampling;
    this.x = 4 * (block.column >> shift);
    this.y = 4 * (block.row >> shift);
    this.widthLog2 = Math.max(2, block.widthLog2 - shift);
    this.heightLog2 = Math.max(2, block.heightLog2 - shift);
    this.txWidthLog2 = tile.lossless ? 2 : this.plane ? Math.min(this.widthLog2, 5) : block.txWidthLog2;
    this.txHeightLog2 = tile.lossless ? 2 : this.plane ? Math.min(this.heightLog2, 5) : block.txHeightLog2;
    const width = Math.min(1 << this.widthLog2, ((4 * tile.grid.columns) >> shift) - this.x);
    const height = Math.min(1 << this.heightLog2, ((4 * tile.grid.rows) >> shift) - this.y);
    this.columns = ((width - 1) >> this.txWidthLog2) + 1;
    this.count = this.columns * (((height - 1) >> this.txHeightLog2) + 1);
    this.txTypeSet = txTypeSet(tile, block.isInter, this.txWidthLog2, this.txHeightLog2);
    this.rate = 0;
    this.distortion = 0;
  }

  /** txSzCtx. */
  get sizeContext(): i32 {
    return (this.txWidthLog2 + this.txHeightLog2 - 3) >> 1;
  }

  /** The log2 of the number of coefficients that a transform block can code. */
  get codedLog2(): i32 {
    return Math.min(this.txWidthLog2, 5) + Math.min(this.txHeightLog2, 5);
  }

  /** Whether one transform block covers it all. */
  get isWhole(): boolean {
    return this.txWidthLog2 === this.widthLog2 && this.txHeightLog2 === this.heightLog2;
  }

  /** Whether no transform block has levels. */
  get isEmpty(): boolean {
    for (let i = 0; i < this.count; i++) if (this.eobs[i]) return false;
    return true;
  }

  /** How far right of the block's corner a transform block begins. */
  offsetX(index: i32): i32 {
    return (index % this.columns) << this.txWidthLog2;
  }

  /** How far below the block's corner a transform block begins. */
  offsetY(index: i32): i32 {
    return ((index / this.columns) | 0) << this.txHeightLog2;
  }

  /** Where a transform block begins in a prediction of the whole plane. */
  within(pred: i32, index: i32): i32 {
    return index ? pred + this.offsetY(index) * PRED_STRIDE + 2 * this.offsetX(index) : pred;
  }

  /** The address of a transform block's levels, which are in scan order. */
  levelsAt(index: i32): i32 {
    return this.levels + (index << (this.codedLog2 + 1));
  }
}
