import { MAX_LEVELS, type Band } from './geometry';
import { BAND_STATES, BANDS } from '../portable/syntax/states';

/** Every state starts as an even chance. */
export const INITIAL_STATE = 128;

/** The length of the one array of range coder states, which src/portable/syntax/states.ts lays out. */
export const STATE_COUNT = BANDS + 3 * MAX_LEVELS * 4 * BAND_STATES;

/** The first of a band's states. */
export function bandContexts(plane: number, band: Band): number {
  return BANDS + ((plane * MAX_LEVELS + band.level) * 4 + band.orientation) * BAND_STATES;
}
