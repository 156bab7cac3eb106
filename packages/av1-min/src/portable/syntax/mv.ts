// A motion vector is one integer: its row in the high 16 bits and its column in the low ones, in eighths of a sample.
import { floorLog2 } from '@x/presets/portable/math';
import * as cdf from '../../syntax/tables/cdf-offsets';
import { SymbolSink } from './symbols';

/** The finest steps that vectors are coded in, in eighths of a sample. */
export const WHOLE_SAMPLES = 8;
export const QUARTER_SAMPLES = 2;
export const EIGHTH_SAMPLES = 1;

/** Stands for the absence of a vector. */
export const NO_MV = 0x8000;

/** Packs a vector. */
export function packMv(row: i32, column: i32): i32 {
  return (row << 16) | (column & 0xffff);
}

/** The vertical part of a vector. */
export function mvRow(mv: i32): i32 {
  return mv >> 16;
}

/** The horizontal part of a vector. */
export function mvColumn(mv: i32): i32 {
  return (mv << 16) >> 16;
}

/** Whether a vector has no fraction of a sample. */
export function isWhole(mv: i32): boolean {
  return (mv & 0x70007) === 0;
}

/** Whether `writeMv` can span the distance between two vectors. */
export function isCodable(mv: i32, predicted: i32): boolean {
  return (Math.abs(mvRow(mv) - mvRow(predicted)) | Math.abs(mvColumn(mv) - mvColumn(predicted))) < 1 << 14;
}

function writeComponent(sink: SymbolSink, component: i32, difference: i32, unit: i32): void {
  const offset = Math.abs(difference) - 1;
  const mvClass = offset < 16 ? 0 : floorLog2(offset) - 3;
  sink.symbol(cdf.MV_SIGN, component, 2, difference >>> 31);
  sink.symbol(cdf.MV_CLASS, component, 11, mvClass);
  if (mvClass === 0) {
    sink.symbol(cdf.MV_CLASS0_BIT, component, 2, offset >> 3);
    if (unit < WHOLE_SAMPLES) sink.symbol(cdf.MV_CLASS0_FR, 2 * component + (offset >> 3), 4, (offset >> 1) & 3);
  } else {
    for (let i = 0; i < mvClass; i++) sink.symbol(cdf.MV_BIT, 10 * component + i, 2, (offset >> (3 + i)) & 1);
    if (unit < WHOLE_SAMPLES) sink.symbol(cdf.MV_FR, component, 4, (offset >> 1) & 3);
  }
  if (unit === EIGHTH_SAMPLES) sink.symbol(mvClass ? cdf.MV_HP : cdf.MV_CLASS0_HP, component, 2, offset & 1);
}

/** read_mv(). */
export function writeMv(sink: SymbolSink, mv: i32, predicted: i32, unit: i32): void {
  const down = mvRow(mv) - mvRow(predicted);
  const across = mvColumn(mv) - mvColumn(predicted);
  sink.symbol(cdf.MV_JOINT, 0, 4, (down ? 2 : 0) + (across ? 1 : 0));
  if (down) writeComponent(sink, 0, down, unit);
  if (across) writeComponent(sink, 1, across, unit);
}
