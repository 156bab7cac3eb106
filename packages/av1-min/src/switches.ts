/**
 * How hard one pass looks at a block. The first pass estimates, with a model of quantisation, every block that a
 * partition could have; the second quantises and decides the blocks of the partition that won.
 */
export interface Effort {
  /** A bit for each intra mode that is surveyed besides DC, smooth and the direction of the block's grain. */
  intraModes: number;
  /** How many angles next to that of the grain are surveyed, at most. */
  grainSteps: number;
  /** For how many of the best directional modes the angle is adjusted. */
  angleSearches: number;
  /** Whether filter intra is surveyed. */
  filterIntra: boolean;
  /** How many luma modes of the survey are transformed. */
  intraTrials: number;
  /** How many chroma modes are transformed. With 0, the first pass ignores chroma. */
  chromaTrials: number;
  /** How many transform types are tried, for a whole block and for a split one. */
  txTypes: number;
  splitTxTypes: number;
  /** How often a transform may be split. */
  txDepth: number;
  /** An intra block's is not split if its residual takes fewer bits than this. */
  txSplitBits: number;
  /** How many inter candidates are transformed. With 0, the first pass goes by their squared error. */
  interTrials: number;
  /**
   * Vectors are not searched if the likeliest one leaves an error worth fewer bits than this, for 8x8 samples. With
   * `Infinity`, the second pass keeps the motion of the first.
   */
  calmBits: number;
  /** Nor is a residual tried for an error worth fewer bits than this. Both grow with the side of the block. */
  residualBits: number;
  /** The log2 of the block width, at least 4, from which the survey predicts and compares only half of the columns. */
  sparseFromLog2: number;
  /** How many entries of each vector stack are surveyed. */
  stackTrials: number;
  /** Steps of sub-sample refinement for the vector of each reference, and for each promising pair. */
  motionSteps: number;
  pairSteps: number;
  /** Whether the vectors next to the best ones are surveyed too. */
  polish: boolean;
  /** Whether the smooth and sharp interpolation filters are tried. */
  filterSearch: boolean;
  /** Whether overlapped and warped prediction are tried. */
  motionModes: boolean;
}

/** What a preset consists of. */
export interface Switches {
  estimate: Effort;
  decide: Effort;
  /** How many references an inter frame searches. */
  references: number;
  /** Whether its blocks may average two of them. */
  compound: boolean;
  /** The log2 of the smallest block side; at least 3 in an inter frame. */
  minBlockLog2: number;
  /** A block that takes fewer bits than this is not split. */
  splitBits: number;
  /** Halves are tried where a whole block and its quarters differ in cost by less than this share. */
  halvesMargin: number;
  /** Whether four strips are tried where two halves win. */
  strips: boolean;
  /** How many deblocking levels are measured besides the guess. */
  deblockTrials: number;
  /** How many CDEF strengths are measured, for luma; 0 turns the filter off. */
  cdefTrials: number;
  /** Rounds of fitting Wiener filters; 0 turns restoration off. */
  wienerRounds: number;
}
