import { DC_PRED, NO_FRAME, SIMPLE } from './constants';

/** Neighbour flag: the samples beyond the top right corner are coded earlier. */
export const ABOVE_RIGHT = 1;
/** Neighbour flag: the samples beyond the bottom left corner are coded earlier. */
export const BELOW_LEFT = 2;

/** The specification's block sizes, by log2 of width and height, each from 2 to 6. */
const BLOCK_SIZES = [0, 1, 16, 0, 0, 2, 3, 4, 18, 0, 17, 5, 6, 7, 20, 0, 19, 8, 9, 10, 0, 0, 21, 11, 12];

/** A block's place and its mode info. Rows and columns count units of four luma samples. */
export class Block {
  row: number;
  column: number;
  widthLog2: number;
  heightLog2: number;
  /** `ABOVE_RIGHT` and `BELOW_LEFT`. */
  neighbors: number;
  /** The same for chroma, which differs where small blocks share theirs. */
  chromaNeighbors: number;

  skip = false;
  /** How often the largest transform is split. All transform blocks of a block have one size. */
  txDepth = 0;
  yMode = DC_PRED;
  yAngle = 0;
  /** The filter intra mode, or -1. */
  filterIntra = -1;
  uvMode = DC_PRED;
  uvAngle = 0;
  cflAlphaU = 0;
  cflAlphaV = 0;

  ref0 = NO_FRAME;
  ref1 = NO_FRAME;
  /** Packed as in mv.ts. */
  mv0 = 0;
  mv1 = 0;
  refMvIndex = 0;
  skipMode = false;
  interpFilter = 0;
  motionMode = SIMPLE;

  /** What the first pass of the search found, for the second: an intra mode, and a vector for each reference. */
  intraHint = -1;
  mvHints: number[] | undefined = undefined;

  constructor(row: number, column: number, widthLog2: number, heightLog2: number, neighbors: number) {
    this.row = row;
    this.column = column;
    this.widthLog2 = widthLog2;
    this.heightLog2 = heightLog2;
    this.neighbors = this.chromaNeighbors = neighbors;
  }

  /** The width in units. */
  get columns(): number {
    return 1 << (this.widthLog2 - 2);
  }

  /** The height in units. */
  get rows(): number {
    return 1 << (this.heightLog2 - 2);
  }

  /** MiSize. */
  get size(): number {
    return BLOCK_SIZES[5 * this.widthLog2 + this.heightLog2 - 12];
  }

  /** The log2 of the longer side, in samples. */
  get longSideLog2(): number {
    return Math.max(this.widthLog2, this.heightLog2);
  }

  /** The side of a square of the same area, in units of 8 samples. */
  get relativeSide(): number {
    return Math.sqrt(1 << (this.widthLog2 + this.heightLog2)) / 8;
  }

  /** is_inter. */
  get isInter(): boolean {
    return this.ref0 !== NO_FRAME;
  }

  /** Each split halves the longer side of a transform, or both if it is square. */
  get txWidthLog2(): number {
    return Math.min(this.widthLog2, this.longSideLog2 - this.txDepth);
  }

  /** The same for the height. */
  get txHeightLog2(): number {
    return Math.min(this.heightLog2, this.longSideLog2 - this.txDepth);
  }

  /** Takes over the fields that describe inter prediction. */
  copyMotion(other: Block): void {
    this.yMode = other.yMode;
    this.ref0 = other.ref0;
    this.ref1 = other.ref1;
    this.mv0 = other.mv0;
    this.mv1 = other.mv1;
    this.refMvIndex = other.refMvIndex;
    this.skipMode = other.skipMode;
    this.interpFilter = other.interpFilter;
    this.motionMode = other.motionMode;
  }
}
