// Writes the records of blocks that are coded anew.
import { LUMA_INDICES_END, NARROW, V_INDICES_END } from '../record';
import { D, DU, DV, DY, U, V, Y } from '../../syntax/names';
import { BlockType } from '../block-type';
import { TRIAL_INDICES } from '../scratch';

/** Writes all of a record but its indices. @inline */
export function writeColors(machine: Machine, at: i32, type: BlockType, values: Int32Array): void {
  const halves = ((values[DY] >> 1) & 255) | (((values[DU] >> 1) & 255) << 8) | (((values[DV] >> 1) & 255) << 16);
  const spread = type.method > NARROW ? halves : type.method * values[D];
  machine.i32[at >> 2] = type.method | (type.grid << 8) | (type.chromaGrid << 16) | (values[Y] << 24);
  machine.i32[(at >> 2) + 1] = values[U] | (values[V] << 8) | (spread << 16);
  machine.i32[(at >> 2) + 2] = (spread >> 16) | (type.index << 8);
}

/** Writes a whole record, with the indices that were chosen for `trial`. */
export function packRecord(machine: Machine, at: i32, type: BlockType, values: Int32Array, trial: i32): void {
  const { grid, chromaGrid } = type;
  writeColors(machine, at, type, values);
  for (let i = 3; i < V_INDICES_END >> 2; i++) machine.i32[(at >> 2) + i] = 0;
  const gridCount = chromaGrid ? 3 : grid ? 1 : 0;
  // The numbers of Y, U and V end four bytes apart.
  for (let i = 0; i < gridCount; i++)
    machine.packIndices(trial + TRIAL_INDICES + 16 * i, i ? chromaGrid : grid, at + LUMA_INDICES_END + 4 * i);
}
