// What the kernels work on: 32-bit words at these offsets, which an `Estimator` fills, and then scratch space.
import { TRIED_BYTES } from './block-search';

export const COLUMNS: i32 = 0;
export const ROWS: i32 = 4;
/** 1 if only the first of every 2x2 blocks is measured, and the others are taken to be like it. */
export const SPARSE: i32 = 8;
/** The addresses of a frame's tables, each with an entry for every block. */
export const INTRA_COSTS: i32 = 12;
export const COSTS: i32 = 16;
export const SIDES: i32 = 20;
export const WEIGHTS: i32 = 24;
export const VECTORS: i32 = 28;
/** The addresses of two given sets of vectors, and what each is multiplied by as a hint. */
export const GIVEN: i32 = 32;
export const SCALES: i32 = 40;

export const PREDICTIONS: i32 = 48;
export const TRIED: i32 = PREDICTIONS + 256;
export const JOB_BYTES: i32 = TRIED + TRIED_BYTES;
