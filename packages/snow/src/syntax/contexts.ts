import { MAX_LEVELS, type Band } from '../geometry';
import { BAND_STATES, BANDS } from '../portable/states';

/** Every state starts as an even chance. */
export const INITIAL_STATE = 128;

/** The length of the one array of range coder states, which src/portable/states.ts lays out. */
export const STATE_COUNT = BANDS + 3 * MAX_LEVELS * 4 * BAND_STATES;

/** The first of a band's states. */
export function bandContexts(plane: number, band: Band): number {
  return BANDS + ((plane * MAX_LEVELS + band.level) * 4 + band.orientation) * BAND_STATES;
}

/** floor(log2(value)), with 0 for 0. */
export function ilog2(value: number): number {
  return 31 - Math.clz32(value | 1);
}

/** The middle one of three. */
export function median(a: number, b: number, c: number): number {
  return Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
}
