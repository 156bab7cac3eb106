// The constants of docs/tables.json, apart from the code lengths. Section numbers are those of docs/format.md.

/** The quantiser step in sixteenths, by QP (9.1). */
export const STEPS: readonly number[] = [
  60, 67, 76, 85, 96, 108, 121, 136, 152, 171, 192, 216, 242, 272, 305, 341, 383, 432, 481, 544, 606, 683, 767, 854,
  963, 1074, 1212, 1392, 1566, 1708, 1978, 2211,
];

/** The QP of a chroma block's first coefficient, by QP (9.1). */
export const CHROMA_DC_QPS: readonly number[] = [
  0, 0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 15, 16, 17, 18, 18, 19, 20, 20, 21, 21, 22, 22, 23, 23,
];

/** The QP of the other chroma coefficients, by QP (9.1). */
export const CHROMA_AC_QPS: readonly number[] = [
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 17, 18, 19, 20, 20, 21, 22, 22, 23, 23, 24, 24, 25, 25,
];

/** The set of pattern books, and of inter level books, by code QP (5.1). */
export const INTER_SETS: readonly number[] = [
  0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 4, 4, 5, 5, 5, 5, 6, 6, 6, 6, 0,
];

/** The set of intra level books by code QP (5.1). */
export const INTRA_SETS: readonly number[] = [
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3, 3, 4, 4, 4, 4, 4, 0, 0,
];

/** The positions in a group, in the order in which their levels are sent (5.4). */
export const LEVEL_ORDER: readonly number[] = [0, 1, 4, 5, 2, 3, 6, 7, 8, 12, 9, 13, 10, 11, 14, 15];

/** The left half of each transform basis, by size and frequency (9.2). Odd frequencies mirror with the sign turned. */
const HALF_BASES: Record<number, number[][]> = {
  '4': [
    [13, 13],
    [17, 7],
    [13, -13],
    [7, -17],
  ],
  '8': [
    [37, 37, 37, 37],
    [51, 43, 29, 10],
    [48, 20, -20, -48],
    [43, -10, -51, -29],
    [37, -37, -37, 37],
    [29, -51, 10, 43],
    [20, -48, 48, -20],
    [10, -29, 43, -51],
  ],
  '16': [
    [26, 26, 26, 26, 26, 26, 26, 26],
    [37, 35, 32, 28, 23, 17, 11, 4],
    [36, 31, 20, 7, -7, -20, -31, -36],
    [35, 23, 4, -17, -32, -37, -28, -11],
    [34, 14, -14, -34, -34, -14, 14, 34],
    [32, 4, -28, -35, -11, 23, 37, 17],
    [31, -7, -36, -20, 20, 36, 7, -31],
    [28, -17, -35, 4, 37, 11, -32, -23],
    [26, -26, -26, 26, 26, -26, -26, 26],
    [23, -32, -11, 37, -4, -35, 17, 28],
    [20, -36, 7, 31, -31, -7, 36, -20],
    [17, -37, 23, 11, -35, 28, 4, -32],
    [14, -34, 34, -14, -14, 34, -34, 14],
    [11, -28, 37, -32, 17, 4, -23, 35],
    [7, -20, 31, -36, 36, -31, 20, -7],
    [4, -11, 17, -23, 28, -32, 35, -37],
  ],
};

/** Four entries for each shape (4.4): its parts in quarters of the unit's side, a hex digit each for x, y, width, height. */
export const SHAPES: number[][] = [
  [0x0044, 0, 0, 0],
  [0x0042, 0x0242, 0, 0],
  [0x0024, 0x2024, 0, 0],
  [0x0022, 0x2022, 0x0222, 0x2222],
  [0x0041, 0x0143, 0, 0],
  [0x0043, 0x0341, 0, 0],
  [0x0014, 0x1034, 0, 0],
  [0x0034, 0x3014, 0, 0],
];

/** What fills the list of intra modes (6.1). */
export const FALLBACK_MODES: readonly number[] = [0, 1, 10];

/** The slope of an intra direction in 32nds, by its distance from the axis (6.5). */
export const SLOPES: readonly number[] = [0, 2, 5, 9, 13, 17, 21, 26, 32];

/** 8192 / slope (6.5). */
export const INVERSE_SLOPES: readonly number[] = [0, 4096, 1638, 910, 630, 482, 390, 315, 256];

/** The six interpolation taps by fraction (8.2). */
export const LUMA_TAPS: number[][] = [
  [0, 0, 64, 0, 0, 0],
  [1, -5, 52, 20, -5, 1],
  [2, -10, 40, 40, -10, 2],
  [1, -5, 20, 52, -5, 1],
];

/** cP and cQ by strength and QP (10.1). */
export const DEBLOCK_CLIPS: number[][] = [
  [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
  [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3, 4, 5, 5],
  [0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 4, 4, 5, 5, 5, 7, 8, 9],
];

/** K by QP (10.1). */
export const DEBLOCK_STEP_SCALES: readonly number[] = [
  128, 128, 128, 128, 128, 128, 128, 128, 128, 128, 122, 96, 75, 59, 47, 37, 29, 23, 18, 15, 13, 11, 10, 9, 8, 7, 6, 5,
  4, 3, 2, 1,
];

/** F by QP (10.1). */
export const DEBLOCK_FLATNESS: readonly number[] = [
  0, 0, 0, 0, 0, 0, 0, 0, 3, 3, 3, 4, 4, 4, 6, 6, 6, 7, 8, 8, 9, 9, 10, 10, 11, 11, 12, 13, 14, 15, 16, 17,
];

/** The basis of the transform of this size, at a frequency and a position. */
export function basis(size: number, frequency: number, position: number): number {
  const half = HALF_BASES[size][frequency];
  return position < half.length ? half[position] : half[size - 1 - position] * (frequency & 1 ? -1 : 1);
}
