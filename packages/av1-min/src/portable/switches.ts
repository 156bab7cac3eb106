import { readFlag, readInteger, readReal } from './record';

/**
 * How hard one pass looks at a block. The first pass estimates, with a model of quantisation, every block that a
 * partition could have; the second quantises and decides the blocks of the partition that won.
 */
export class Effort {
  /** A bit for each intra mode that is surveyed besides DC, smooth and the direction of the block's grain. */
  readonly intraModes: i32 = readInteger();
  /** How many angles next to that of the grain are surveyed, at most. */
  readonly grainSteps: i32 = readInteger();
  /** For how many of the best directional modes the angle is adjusted. */
  readonly angleSearches: i32 = readInteger();
  /** Whether filter intra is surveyed. */
  readonly filterIntra: boolean = readFlag();
  /** How many luma modes of the survey are transformed. */
  readonly intraTrials: i32 = readInteger();
  /** How many chroma modes are transformed. With 0, the first pass ignores chroma. */
  readonly chromaTrials: i32 = readInteger();
  /** How many transform types are tried, for a whole block and for a split one. */
  readonly txTypes: i32 = readInteger();
  readonly splitTxTypes: i32 = readInteger();
  /** How often a transform may be split. */
  readonly txDepth: i32 = readInteger();
  /** An intra block's is not split if its residual takes fewer bits than this. */
  readonly txSplitBits: i32 = readInteger();
  /** In screen content: whether palettes are tried, and how many places that a block might be copied from. */
  readonly palettes: boolean = readFlag();
  readonly copyCandidates: i32 = readInteger();
  /** How many inter candidates are transformed. With 0, the first pass goes by their squared error. */
  readonly interTrials: i32 = readInteger();
  /**
   * Vectors are not searched if the likeliest one leaves an error worth fewer bits than this, for 8x8 samples. With
   * `Infinity`, the second pass keeps the motion of the first.
   */
  readonly settledBits: f64 = readReal();
  /** Nor is a residual tried for an error worth fewer bits than this. Both grow with the side of the block. */
  readonly residualBits: i32 = readInteger();
  /** Whether a later candidate is dropped once its error, judged by how the best one fared, says that it will lose. */
  readonly foresight: boolean = readFlag();
  /** Whether the first pass measures a pair by the mean of its two predictions, and not by a compound one. */
  readonly roughPairs: boolean = readFlag();
  /** The log2 of the block width, at least 4, from which the survey predicts and compares only half of the columns. */
  readonly sparseFromLog2: i32 = readInteger();
  /** How many entries of each vector stack are surveyed. */
  readonly stackTrials: i32 = readInteger();
  /** Steps of sub-sample refinement for the vector of each reference, and for each promising pair. */
  readonly motionSteps: i32 = readInteger();
  readonly pairSteps: i32 = readInteger();
  /** Whether the vectors next to the best ones are surveyed too. */
  readonly polish: boolean = readFlag();
  /** Whether the smooth and sharp interpolation filters are tried. */
  readonly filterSearch: boolean = readFlag();
  /** Whether overlapped and warped prediction are tried. */
  readonly motionModes: boolean = readFlag();
}

/** What a preset consists of. */
export class Switches {
  readonly estimate: Effort = new Effort();
  readonly decide: Effort = new Effort();
  /** How many references an inter frame searches. */
  readonly references: i32 = readInteger();
  /** Whether its blocks may average two of them. */
  readonly compound: boolean = readFlag();
  /** The log2 of the smallest block side; at least 3 in an inter frame. */
  readonly minBlockLog2: i32 = readInteger();
  /** A block that takes fewer bits than this is not split. */
  readonly splitBits: i32 = readInteger();
  /** Halves are tried where a whole block and its quarters differ in cost by less than this share. */
  readonly halvesMargin: f64 = readReal();
  /** Whether four strips are tried where two halves win. */
  readonly strips: boolean = readFlag();
  /** How many deblocking levels are measured besides the guess. */
  readonly deblockTrials: i32 = readInteger();
  /** They are measured on one in so many bands of rows. */
  readonly deblockSpacing: i32 = readInteger();
  /** How many CDEF strengths are measured, for luma; 0 turns the filter off. */
  readonly cdefTrials: i32 = readInteger();
  /** Rounds of fitting Wiener filters; 0 turns restoration off. */
  readonly wienerRounds: i32 = readInteger();
}
