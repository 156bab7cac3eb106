// Where each context lies in the one array of range coder states.

/** The context of all header fields. */
export const HEADER: i32 = 0;
/** The draft's `block_state`, and the states within it. */
export const BLOCKS: i32 = 32;
export const INTRA_FLAGS: i32 = BLOCKS + 1;
export const LEAF_FLAGS: i32 = BLOCKS + 4;
/** The contexts of the Y, Cb and Cr differences of intra blocks follow one another from here. */
export const COLOURS: i32 = BLOCKS + 32;
export const VECTORS: i32 = BLOCKS + 128;
export const REFS: i32 = BLOCKS + 1152;
/** The states of the bands come last. */
export const BANDS: i32 = BLOCKS + 4224;

/** Within a band's states: zero flags from 0, signs around `SIGNS`, then whole contexts. */
export const SIGNS: i32 = 20;
export const RUN_COUNT: i32 = 32;
export const RUN_LENGTH: i32 = 64;
export const MAGNITUDES: i32 = 96;
export const BAND_STATES: i32 = MAGNITUDES + 18 * 32;

/** A neighbour's sign, as the state of a sign sees it: multiples of 128 count as zero. @inline */
export function signOf(value: i32): i32 {
  return value & 127 ? (value >> 31) | 1 : 0;
}

/** The state that codes a sign, from the values to the left and above. @inline */
export function signState(left: i32, up: i32): i32 {
  return SIGNS + signOf(left) + 3 * signOf(up);
}
