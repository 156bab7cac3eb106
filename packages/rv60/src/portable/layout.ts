// How data lies in the heap: what the portable code, the kernels and their callers have to agree on.

/** The stretches of the heap that both directions use. A directory lists their addresses in this order. */
export const enum Area {
  /** The `Field`s of the frame at hand. */
  Frame,
  /** A `Block` for every 8x8 block of the coded area. */
  Blocks,
  /** `CELL_ROWS` rows of cells. */
  Cells,
  /** For each code QP, the addresses of its pattern books, intra level books and inter level books. */
  Books,
  Shapes,
  /** The luma, chroma DC and chroma AC step of each QP. */
  Steps,
  LevelOrder,
  FallbackModes,
  Taps,
  IntraWork,
  InverseWork,
  DeblockWork,
  /** Where the decoder's and the encoder's own areas begin. */
  Count,
}

/** The words that describe the frame at hand: header fields, and the addresses of pictures. */
export const enum Field {
  Type,
  Qp,
  QpOffsetMode,
  CodebookBias,
  HasTwoReferences,
  /** The `Planes` that are deblocked. */
  Deblocked,
  Picture,
  Newest,
  Older,
  Count,
}

/** A choice of planes. Luma and chroma never depend on each other. */
export const enum Planes {
  None,
  Luma,
  Chroma,
  All,
}

/** A cell is four 32-bit words: the forward or second vector, the backward vector, the intra mode or `Source`, and 0. */
export const CELL_BYTES = 16;

/** Two rows of superblocks, used in turns: no cell further up is ever looked at. */
export const CELL_ROWS = 32;

/** The 16 bits that the block map holds for each 8x8 block. */
export const enum Block {
  Qp = 31,
  Strength = 0x60,
  Weak = 0x20,
  Strong = 0x40,
  /** Its patch is 16x16. */
  IsTile = 0x80,
  /** The first of two bits that say which segments of its left edge are filtered. */
  LeftShift = 8,
  /** The same for its top edge. */
  TopShift = 10,
}

/** What an intra block may use, and whether it gets luma's boundary filters. */
export const enum IntraFlag {
  HasAbove = 1,
  HasLeft = 2,
  HasBoth = 3,
  HasAboveRight = 4,
  HasBelowLeft = 8,
  IsLuma = 16,
}

/** More than the bits of any superblock can take. */
export const SUPERBLOCK_BYTES = 32768;
