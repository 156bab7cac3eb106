// Writes the records of blocks that are coded anew.
import { LUMA_INDICES_END, NARROW, U_INDICES_END, V_INDICES_END } from '../record';
import { intAt, packIndices, setInt } from './plain-machine';
import { TRIAL_INDICES } from './scratch';
import { TYPE_CHROMA_GRID, TYPE_GRID, TYPE_METHOD, TYPE_NUMBER } from './task';

/** Copies the seven colour variables. @inline */
export function copyValues(from: i32, to: i32): void {
  for (let at = 0; at < 28; at += 4) setInt(to + at, intAt(from + at));
}

/** Writes all of a record but its indices. @inline */
export function writeColors(at: i32, type: i32, values: i32): void {
  const method = intAt(type + TYPE_METHOD);
  const halves =
    ((intAt(values + 16) >> 1) & 255) |
    (((intAt(values + 20) >> 1) & 255) << 8) |
    (((intAt(values + 24) >> 1) & 255) << 16);
  const spread = method > NARROW ? halves : method * intAt(values + 12);
  setInt(at, method | (intAt(type + TYPE_GRID) << 8) | (intAt(type + TYPE_CHROMA_GRID) << 16) | (intAt(values) << 24));
  setInt(at + 4, intAt(values + 4) | (intAt(values + 8) << 8) | (spread << 16));
  setInt(at + 8, (spread >> 16) | (intAt(type + TYPE_NUMBER) << 8));
}

/** Writes a whole record, with the indices that were chosen for `trial`. */
export function packRecord(at: i32, type: i32, values: i32, trial: i32): void {
  const grid = intAt(type + TYPE_GRID);
  const chromaGrid = intAt(type + TYPE_CHROMA_GRID);
  writeColors(at, type, values);
  for (let i = 12; i < V_INDICES_END; i += 4) setInt(at + i, 0);
  if (grid) packIndices(trial + TRIAL_INDICES, grid, at + LUMA_INDICES_END);
  if (chromaGrid) packIndices(trial + TRIAL_INDICES + 16, chromaGrid, at + U_INDICES_END);
  if (chromaGrid) packIndices(trial + TRIAL_INDICES + 32, chromaGrid, at + V_INDICES_END);
}
