import { Area } from './layout';

/** The encoder's own stretches of the heap. */
export const enum EncoderArea {
  /** The `Setting`s of the frame at hand. */
  Settings = Area.Count,
  /** The frame to encode, laid out as a picture. */
  Source = Area.Count + 1,
  /** The `Guide` of every 16x16 block. */
  Guides = Area.Count + 2,
  /** A word for every superblock. */
  QpOffsets = Area.Count + 3,
  /** 64 lines at the pictures' stride. */
  Scratch = Area.Count + 4,
  /** Room for 16 groups. */
  Coefficients = Area.Count + 5,
  ForwardWork = Area.Count + 6,
  /** `TOKEN_WORDS` for the tokens of a superblock. */
  Tokens = Area.Count + 7,
  /** For each codebook bias, the address for a row's data and then its length. */
  Outputs = Area.Count + 8,
}

/** How hard the search works. `Effort` in src/encoding/presets.ts says what each means. */
export const enum Setting {
  IntraTrials,
  Shapes,
  RefinementRounds,
  SettledCost,
  SplitCost,
  ShapeCost,
  IntraMargin,
  GroupThreshold,
  PairPasses,
  CodedSplitCost,
  FreeSourceSize,
}

/** What the look-ahead says of a 16x16 block. */
export const enum Guide {
  /** What a bit is worth in squared coefficient error. */
  Lambda,
  /** What a bit is worth in sixteenths of SATD. */
  SatdLambda,
  /** A likely vector into the forward picture. */
  Forward,
  /** The same for the second picture of a P frame, or the backward one of a B frame. */
  Other,
  Count,
}

/** The squared error of the forward transform's coefficients that one unit of squared sample error comes to. */
export const COEFFICIENT_ENERGY: f64 = 36.7;

/** The cost of a choice that has not been found yet. */
export const NO_COST: f64 = 1e30;

/** The largest integer, as a bound that never holds anything back. */
export const UNBOUNDED = 0x7fffffff;

/** The codebook biases that differ in effect. */
export const BIASES = 3;

/** More than a superblock can have: two for a level, four for a group, and those of its units. */
export const TOKEN_WORDS = 16384;

/** A tile's groups are numbered from luma's 16, and then U's four and V's four. A unit of 8 uses the first of each. */
export const enum Group {
  U = 16,
  V = 20,
  Count = 24,
}
