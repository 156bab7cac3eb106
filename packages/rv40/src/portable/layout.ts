// How data lies in the heap: what the portable code, the kernels and their callers have to agree on.

/** The stretches of the heap that the core uses. A directory lists their addresses in this order. */
export const enum Area {
  /** The `Field`s of the frame at hand. */
  Frame,
  /** `RECORD_ROWS` rows of `Macroblock` records. */
  Macroblocks,
  /** The coefficients of one row of macroblocks. */
  Blocks,
  /** `Step.Count` steps for each QP. */
  Steps,
  LevelOrder,
  /** RV40: the address of each `SpeltBook`. */
  SpeltBooks,
  /** RV40: the address of the pair book for each 81 l + 9 a + r, or 0. */
  PairBooks,
  /** RV30. */
  RankPairs,
  /** RV30: nine modes for each 10 (a + 1) + l + 1. */
  ModesByRank,
  IntraTaps,
  LumaTaps,
  ChromaRounding,
  /** `SCRATCH_LINES` lines with the stride of a picture. */
  Scratch,
  FilterWork,
}

/** The words that describe the frame at hand. */
export const enum Field {
  Type,
  /** The addresses of pictures. An I frame may have 0 as the newest anchor. */
  Picture,
  Newest,
  Older,
  /** wF and wB (format.md, 8.4). */
  ForwardWeight,
  BackwardWeight,
  Count,
}

export const enum FrameType {
  I,
  P,
  B,
}

/** The types of macroblock (4.1). Those of a P frame are in the order of RV40's symbols, and so are those of a B frame. */
export const enum Type {
  Intra4,
  Intra16,
  Whole,
  Quartered,
  Stacked,
  Abreast,
  WholeDc,
  Forward,
  Backward,
  Direct,
  Both,
  Skip,
  Invalid,
}

/** The words of a macroblock's record. */
export const enum Macroblock {
  Type,
  Qp,
  /** The `Side`s that are available. */
  Sides,
  /** A bit for each coded block: 16 of luma, 4 of U and 4 of V, each in raster order. */
  Pattern,
  /** The same bits for the busy blocks, and for the marked ones (10.1). */
  Busy,
  Marked,
  IsHeavy,
  /** 1 << 4 s, where s is the type symbol that it suggests to its neighbours (4.2). */
  Vote,
  /** The vectors that a macroblock of a B frame sends. */
  Forward,
  Backward,
  /** The address of its first block of coefficients. */
  Blocks,
  /** What it takes in the stream. */
  Bits,
  /** Intra4: a byte for each block. Intra16: the mode, as a word. */
  Modes,
  Words = 16,
}

export const RECORD_BYTES = 4 * Macroblock.Words;

/** The rows of records form a ring. The loop filter trails by a row, and looks one further up. */
export const RECORD_ROWS = 4;

/** A weight or scale of 1, and the weight of each of two predictions that count alike (format.md, 8.4). */
export const FULL_WEIGHT = 16384;
export const EVEN_WEIGHT = FULL_WEIGHT >> 1;

export const LUMA_BLOCKS = 0xffff;
export const ALL_BLOCKS = 0xffffff;

/** A block's 16 coefficients. Rows and columns are both in the order 0, 2, 1, 3, and two rows are interleaved. */
export const BLOCK_BYTES = 32;

/** The neighbours that are available. */
export const enum Side {
  Left = 1,
  Above = 2,
  AboveRight = 4,
  AboveLeft = 8,
  /** Only for a 4x4 block. */
  BelowLeft = 16,
}

/** The predictions of 7.1 and 7.2, and those that stand in where neighbours are missing. */
export const enum Mode {
  Flat,
  Vertical,
  Horizontal,
  /** In a 4x4 block, this is down-right. */
  Plane,
  FlatFromAbove = 9,
  FlatFromLeft,
  Grey,
}

/** The 4x4 modes that read the corner, as a mask. */
export const CORNER_MODES = 0b100101000;

export const enum Step {
  Luma,
  ChromaDc,
  ChromaAc,
  IntraDcBlock,
  InterDcBlock,
  Count,
}

/** A kit has all residual books for one kind of macroblock. These are their places, in units of `BOOK_BYTES`. */
export const enum Kit {
  Pattern = 0,
  Quarters = 2,
  Luma = 6,
  Chroma = 10,
  DcBlock = 14,
  Count = 18,
}

/** Where each kind of RV40's books with spelt-out codes starts. */
export const enum SpeltBook {
  PTypes = 0,
  BTypes = 7,
  TopRow = 13,
  SingleModes = 14,
  ModePairs = 95,
  Count = 115,
}

/** The lines of `Area.Scratch`: two predictions side by side, luma above chroma, and then a first pass. */
export const enum ScratchLine {
  Chroma = 16,
  FirstPass = 24,
  Count = 46,
}

/** More than the bits of any macroblock can take. */
export const MACROBLOCK_BYTES = 2048;

/** The parts of `Area.FilterWork`, in bytes. */
export const enum FilterWork {
  /** For each four bits, a mask of 16 bytes. */
  Lines = 0,
  /** `Threshold.Count` bytes for each QP. */
  Thresholds = 256,
  RoundingP = 512,
  RoundingQ = 528,
  /** Eight vectors, for an edge that does not lie in 16 neighbouring bytes. */
  Gathered = 544,
  /** A vector for each column of the picture. */
  Columns = 672,
}

/** What the loop filter takes from a QP. A gate is given as the largest |q0 - p0| that passes it (10.3). */
export const enum Threshold {
  Flatness,
  GateIfBothFlat,
  GateIfOneFlat,
  SmoothingGate,
  /** Up to this, smoothing is not held. */
  FreeGate,
  LightClip,
  HeavyClip,
  Rv30Clip,
  Count,
}
