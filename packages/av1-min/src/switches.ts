/**
 * How hard one pass looks at a block. The first pass estimates every block that a partition could have; the second
 * decides the blocks of the partition that won.
 */
export interface Effort {
  /** Whether all 13 intra modes are surveyed, or only DC, vertical, horizontal and smooth. */
  allIntraModes: boolean;
  /** For how many of the best directional modes the angle is adjusted. */
  angleSearches: number;
  /** Whether filter intra is surveyed. */
  filterIntra: boolean;
  /** How many luma modes of the survey are quantised. */
  intraTrials: number;
  /** How many chroma modes are quantised. With 0, the first pass ignores chroma. */
  chromaTrials: number;
  /** How many transform types are tried, for a whole block and for a split one. */
  txTypes: number;
  splitTxTypes: number;
  /** How often a transform may be split. */
  txDepth: number;
  /** How many inter candidates are quantised. */
  interTrials: number;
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
  /** The log2 of the smallest block side in a key frame. */
  minBlockLog2: number;
  /** Whether the first pass predicts from reconstructed samples, or from the source. */
  closedLoop: boolean;
  /** A block that takes fewer bits than this is not split. */
  splitBits: number;
  /** Halves are tried where a whole block and its quarters differ in cost by less than this share. */
  halvesMargin: number;
  /** Whether four strips are tried where two halves win. */
  strips: boolean;
  /** How many deblocking levels are measured besides the guess. */
  deblockTrials: number;
  /** How many CDEF strengths are measured, for luma. */
  cdefTrials: number;
  /** Rounds of fitting Wiener filters; 0 turns restoration off. */
  wienerRounds: number;
}
