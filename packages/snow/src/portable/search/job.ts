// What the motion search works on: 32-bit words at these offsets, which a `Refiner` fills, and then scratch space.
import { openGrid } from '../cells';
import { intAt } from '../plain-machine';

/** The grid. */
export const CELLS: i32 = 0;
export const ROOT_COLUMNS: i32 = 4;
const ROOT_ROWS: i32 = 8;
export const DEPTH: i32 = 12;
/** The luma of the source. References have the same shape. */
export const SOURCE: i32 = 16;
export const STRIDE: i32 = 20;
export const WIDTH: i32 = 24;
export const HEIGHT: i32 = 28;
/** What the overlapped prediction leaves of the source. */
export const ERRORS: i32 = 32;
export const ERROR_STRIDE: i32 = 36;
/** The quarter samples in one unit of a vector, and the range of `MY` whose rows are interpolated. */
export const UNIT: i32 = 40;
export const MIN_Y: i32 = 44;
export const MAX_Y: i32 = 48;
/** For each root, a 32-bit float: what lambda is multiplied by. */
export const SCALES: i32 = 52;
/** For each root and a border of one, a byte that says whether it may improve because a neighbour changed. */
export const UNSETTLED: i32 = 56;
/** A row of 32 samples of each grey level, which is what an intra block predicts from. */
export const GREYS: i32 = 60;
/** 1 if only every second row of samples is looked at, and then which of each two. Errors are kept for those alone. */
export const SPARSE: i32 = 64;
export const PARITY: i32 = 68;
/** The `points` of each of eight references. */
export const POINTS: i32 = 72;

export const WINDOW_BYTES: i32 = 2048;
/** Three kinds of block, each in at most five situations across and five down, for each parity. */
const MAX_WINDOWS: i32 = 3 * 25 * 2;

export const TRIED: i32 = 112;
export const DEPENDENTS: i32 = TRIED + 160;
export const SAVED_ROOT: i32 = DEPENDENTS + 96;
export const WINDOW_KEYS: i32 = SAVED_ROOT + 16;
export const TARGET: i32 = WINDOW_KEYS + 4 * (MAX_WINDOWS + 2);
export const WINDOWS: i32 = TARGET + WINDOW_BYTES;
export const JOB_BYTES: i32 = WINDOWS + MAX_WINDOWS * WINDOW_BYTES;

/** The address of the job at hand. */
export let job: i32 = 0;

/** @inline */
export function word(offset: i32): i32 {
  return intAt(job + offset);
}

/** Turns to a job and its grid. */
export function openJob(address: i32): void {
  job = address;
  openGrid(word(CELLS), word(ROOT_COLUMNS), word(ROOT_ROWS), word(DEPTH));
}
