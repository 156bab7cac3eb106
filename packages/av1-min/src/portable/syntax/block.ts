import { DC_PRED, NO_FRAME, PALETTE_COLORS, SIMPLE } from './constants';

/** Neighbour flag: the samples beyond the top right corner are coded earlier. */
export const ABOVE_RIGHT = 1;
/** Neighbour flag: the samples beyond the bottom left corner are coded earlier. */
export const BELOW_LEFT = 2;

/** The specification's block sizes, by log2 of width and height, each from 2 to 6. */
const BLOCK_SIZES: readonly i32[] = [
  0, 1, 16, 0, 0, 2, 3, 4, 18, 0, 17, 5, 6, 7, 20, 0, 19, 8, 9, 10, 0, 0, 21, 11, 12,
];

/** A block's place and its mode info. Rows and columns count units of four luma samples. */
export class Block {
  row: i32 = 0;
  column: i32 = 0;
  widthLog2: i32 = 3;
  heightLog2: i32 = 3;
  /** `ABOVE_RIGHT` and `BELOW_LEFT`. */
  neighbours: i32 = 0;
  /** The same for chroma, which differs where small blocks share theirs. */
  chromaNeighbours: i32 = 0;

  skip: boolean = false;
  segment: i32 = 0;
  /** How often the largest transform is split. All transform blocks of a block have one size. */
  txDepth: i32 = 0;
  yMode: i32 = DC_PRED;
  yAngle: i32 = 0;
  /** The filter intra mode, or -1. */
  filterIntra: i32 = -1;
  uvMode: i32 = DC_PRED;
  uvAngle: i32 = 0;
  cflAlphaU: i32 = 0;
  cflAlphaV: i32 = 0;
  /** How many colours the palettes of luma and of chroma have, or 0. */
  paletteSizeY: i32 = 0;
  paletteSizeUv: i32 = 0;
  /** Made when it is first needed, which in most pictures is never. */
  private palettes: Uint16Array | null = null;

  /** In a key frame, `LAST_FRAME` stands for intra block copy. */
  ref0: i32 = NO_FRAME;
  ref1: i32 = NO_FRAME;
  /** Packed as in mv.ts. */
  mv0: i32 = 0;
  mv1: i32 = 0;
  refMvIndex: i32 = 0;
  skipMode: boolean = false;
  interpFilter: i32 = 0;
  motionMode: i32 = SIMPLE;

  /**
   * What the first pass of the search found, for the second: an intra mode, and a vector to copy by or, in an
   * inter frame, the address of one for each reference, or 0.
   */
  intraHint: i32 = -1;
  mvHints: i32 = 0;
  /** Its place in its pool, and its number among the blocks that its superblock tried. */
  slot: i32 = 0;
  serial: i32 = 0;

  /** Makes it a new block. */
  reset(row: i32, column: i32, widthLog2: i32, heightLog2: i32, neighbours: i32): void {
    this.row = row;
    this.column = column;
    this.widthLog2 = widthLog2;
    this.heightLog2 = heightLog2;
    this.neighbours = this.chromaNeighbours = neighbours;
    this.skip = false;
    this.txDepth = this.yAngle = this.uvAngle = this.mvHints = 0;
    this.yMode = this.uvMode = DC_PRED;
    this.paletteSizeY = this.paletteSizeUv = 0;
    this.filterIntra = this.intraHint = -1;
    this.makeIntra();
  }

  /** Clears the fields that describe inter prediction. */
  makeIntra(): void {
    this.ref0 = this.ref1 = NO_FRAME;
    this.mv0 = this.mv1 = this.refMvIndex = this.interpFilter = 0;
    this.motionMode = SIMPLE;
    this.skipMode = false;
  }

  /** The colours of its palettes: `PALETTE_COLORS` for each plane. Those of Y and U rise. */
  get colors(): Uint16Array {
    let { palettes } = this;
    if (!palettes) this.palettes = palettes = new Uint16Array(3 * PALETTE_COLORS);
    return palettes;
  }

  paletteSize(plane: i32): i32 {
    return plane ? this.paletteSizeUv : this.paletteSizeY;
  }

  /** The width in units. */
  get columns(): i32 {
    return 1 << (this.widthLog2 - 2);
  }

  /** The height in units. */
  get rows(): i32 {
    return 1 << (this.heightLog2 - 2);
  }

  /** In samples. */
  get area(): i32 {
    return 1 << (this.widthLog2 + this.heightLog2);
  }

  /** MiSize. */
  get size(): i32 {
    return BLOCK_SIZES[5 * this.widthLog2 + this.heightLog2 - 12];
  }

  /** The log2 of the longer side, in samples. */
  get longSideLog2(): i32 {
    return Math.max(this.widthLog2, this.heightLog2);
  }

  /** The side of a square of the same area, in units of 8 samples. */
  get relativeSide(): f64 {
    return Math.sqrt(this.area) / 8;
  }

  /** is_inter. */
  get isInter(): boolean {
    return this.ref0 !== NO_FRAME;
  }

  /** Each split halves the longer side of a transform, or both if it is square. */
  get txWidthLog2(): i32 {
    return Math.min(this.widthLog2, this.longSideLog2 - this.txDepth);
  }

  /** The same for the height. */
  get txHeightLog2(): i32 {
    return Math.min(this.heightLog2, this.longSideLog2 - this.txDepth);
  }

  /** Takes over the fields that describe inter prediction. */
  copyMotion(other: Block): void {
    this.paletteSizeY = this.paletteSizeUv = 0;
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

/** A list of at most `capacity` blocks. */
export class BlockList {
  length: i32 = 0;
  private readonly blocks: Array<Block>;

  constructor(capacity: i32) {
    this.blocks = new Array<Block>(capacity);
  }

  at(index: i32): Block {
    return this.blocks[index];
  }

  push(block: Block): void {
    this.blocks[this.length++] = block;
  }
}
