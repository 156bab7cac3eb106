// Where each context lies in the one array of range coder states.
import { MAX_LEVELS, type Band } from '../geometry';

/** Every state starts as an even chance. */
export const INITIAL_STATE = 128;

/** The context of all header fields. */
export const HEADER = 0;
/** The draft's `block_state`. */
export const BLOCKS = 32;
/** The contexts of the Y, Cb and Cr differences of intra blocks follow one another from here. */
export const COLOURS = BLOCKS + 32;
/** The states of the bands come last. */
export const BANDS = BLOCKS + 4224;

/** Within a band's states: zero flags from 0, signs around `SIGNS`, then whole contexts. */
export const SIGNS = 20;
export const RUN_COUNT = 32;
export const RUN_LENGTH = 64;
export const MAGNITUDES = 96;
export const BAND_STATES = MAGNITUDES + 18 * 32;

/** The length of the array. */
export const STATE_COUNT = BANDS + 3 * MAX_LEVELS * 4 * BAND_STATES;

/** The first of a band's states. */
export function bandContexts(plane: number, band: Band): number {
  return BANDS + ((plane * MAX_LEVELS + band.level) * 4 + band.orientation) * BAND_STATES;
}

/** floor(log2(value)), with 0 for 0. */
export function ilog2(value: number): number {
  return 31 - Math.clz32(value | 1);
}

/** The state that codes a sign, from the values to the left and above. Multiples of 128 count as zero. */
export function signState(left: number, up: number): number {
  return SIGNS + (left & 127 ? (left >> 31) | 1 : 0) + 3 * (up & 127 ? (up >> 31) | 1 : 0);
}

/** The middle one of three. */
export function median(a: number, b: number, c: number): number {
  return Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
}
