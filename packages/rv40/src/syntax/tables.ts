// The small constants of docs/tables.json. Sections are those of docs/format.md.

/** The quantiser step of each QP, in sixteenths (6.4). */
export const STEPS = [
  60, 67, 76, 85, 96, 108, 121, 136, 152, 171, 192, 216, 242, 272, 305, 341, 383, 432, 481, 544, 606, 683, 767, 854,
  963, 1074, 1212, 1392, 1566, 1708, 1978, 2211,
];

/** For each QP, the one that gives the step of a chroma block's first level. */
export const CHROMA_DC_QPS = [
  0, 0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 15, 16, 17, 18, 18, 19, 20, 20, 21, 21, 22, 22, 23, 23,
];

/** The same for its other levels. */
export const CHROMA_AC_QPS = [
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 17, 18, 19, 20, 20, 21, 22, 22, 23, 23, 24, 24, 25, 25,
];

/** The same for the first three levels of the DC block, in an intra16 macroblock of RV40. */
export const RV40_INTRA_DC_QPS = [
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 17, 18, 18, 18, 19, 19, 19, 20, 20, 20, 22, 22, 22, 22,
];

/** The same in a wholeDc macroblock. */
export const RV40_INTER_DC_QPS = [
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 20, 21, 21, 22, 23, 23, 23, 24, 24, 24, 24,
];

/** The same in RV30. */
export const RV30_DC_QPS = [
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 22, 22, 23, 23, 23, 24, 24, 25, 25,
];

/** The intra set of each code QP (6.1). */
export const INTRA_SETS = [
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3, 3, 4, 4, 4, 4, 4, 0, 0,
];

/** The inter set of each code QP. */
export const INTER_SETS = [
  0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 4, 4, 5, 5, 5, 5, 6, 6, 6, 6, 6,
];

/** The position of each level of a block, in the order in which they are sent (6.3). */
export const LEVEL_ORDER = [0, 1, 4, 5, 2, 3, 6, 7, 8, 12, 9, 13, 10, 11, 14, 15];

/** The transform: four positions for each frequency (6.5). */
export const BASIS = [13, 13, 13, 13, 17, 7, -7, -17, 13, -13, -13, 13, 7, -17, 17, -7];

/** The widths that a header of RV40 can name (3.2). */
export const WIDTHS = [160, 172, 240, 320, 352, 640, 704];

/** The heights. */
export const HEIGHTS = [120, 132, 144, 240, 288, 480, 180, 360, 576];

/** Six taps for each quarter of a sample (9.2). */
export const RV40_TAPS = [0, 0, 64, 0, 0, 0, 1, -5, 52, 20, -5, 1, 2, -10, 40, 40, -10, 2, 1, -5, 20, 52, -5, 1];

/** What is added before a chroma sample is shifted, by 4 fy + fx. */
export const RV40_CHROMA_ROUNDING = [0, 16, 32, 16, 32, 28, 32, 28, 0, 32, 16, 32, 32, 28, 32, 28];

/** Four taps for each third of a sample, then those for two thirds both ways (9.3). */
export const RV30_TAPS = [0, 16, 0, 0, -1, 12, 6, -1, -1, 6, 12, -1, 0, 6, 9, 1];

/** K of the loop filter, by QP (10.2). */
export const RV40_STEP_SCALES = [
  128, 128, 128, 128, 128, 128, 128, 128, 128, 128, 122, 96, 75, 59, 47, 37, 29, 23, 18, 15, 13, 11, 10, 9, 8, 7, 6, 5,
  4, 3, 2, 1,
];

/** F, by QP. */
export const RV40_FLATNESS = [
  0, 0, 0, 0, 0, 0, 0, 0, 3, 3, 3, 4, 4, 4, 6, 6, 6, 7, 8, 8, 9, 9, 10, 10, 11, 11, 12, 13, 14, 15, 16, 17,
];

/** The clip of a marked block, by QP. */
export const RV40_LIGHT_CLIPS = [
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3, 4, 5, 5,
];

/** The same in a heavy macroblock. */
export const RV40_HEAVY_CLIPS = [
  0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 4, 4, 5, 5, 5, 7, 8, 9,
];

/** What the smoothing filter adds on the P side, by line (10.3). */
export const RV40_ROUNDING_P = [64, 80, 32, 96, 48, 80, 64, 48, 80, 64, 80, 48, 96, 32, 80, 64];

/** The same on the Q side. */
export const RV40_ROUNDING_Q = [64, 48, 96, 32, 80, 48, 48, 64, 64, 64, 80, 48, 32, 96, 48, 64];

/** The clip of the loop filter of RV30, by QP (10.4). */
export const RV30_CLIPS = [
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 4, 4, 5, 5, 5,
];
