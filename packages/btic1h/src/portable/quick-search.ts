// The real-time way to code a block anew. Its variance picks one type, and no bits are counted.
import { NARROW } from '../record';
import { D, DY, U, V, Y } from '../syntax/names';
import { chromaVariance, fitNarrow, fitPlanar, flatError, loadModel, variance } from './block-model';
import { copyValues, packRecord, writeColors } from './records';
import { intAt, nearest, real, realAt, setInt, tryRecord } from './plain-machine';
import { CENTRE, INVERSE_STEPS, MEAN, SPACE, SPREAD_FIT, STEPS, TRIALS, TYPE_BYTES, TYPE_CHROMA_GRID } from './task';
import { TRIED_VALUES, TYPE_GRID, TYPE_INDEX_BITS, TYPE_METHOD, TYPES, VALUES } from './task';

/** The types that the `fast` preset lists, in its order, and about the bits that a block of each takes. */
const FLAT = 0;
const COARSE = 1;
const FINE = 2;
const COLORED = 3;
const FLAT_BITS: f64 = 7;
const COARSE_BITS: f64 = 19;
const FINE_BITS: f64 = 44;
const COLORED_BITS: f64 = 68;
/** The share of the variance that a fine grid leaves, and of the chroma's that a 2x2 grid does. */
const FINE_REST: f64 = 0.07;
const CHROMA_REST: f64 = 0.4;

/** Tries variable `x` at the whole number of steps nearest `ideal`, within `min` and 255. @inline */
function follow(task: i32, x: i32, ideal: f64, min: i32): void {
  const from = intAt(task + VALUES + 4 * x);
  const step = intAt(task + STEPS + 4 * x);
  let value = from + step * nearest((ideal - real(from)) * realAt(task + INVERSE_STEPS + 8 * x));
  while (value > 255) value -= step;
  while (value < min) value += step;
  setInt(task + TRIED_VALUES + 4 * x, value);
}

/** Writes the block's record at `at` and returns true, unless a skip that costs `toBeat` is the better choice. */
export function quickBlock(task: i32, block: i32, lambda: f64, toBeat: f64, at: i32): boolean {
  loadModel(block);
  const lumaVariance = variance - chromaVariance;
  let choice = FLAT;
  let cost = variance + lambda * FLAT_BITS;
  const fine = chromaVariance + FINE_REST * lumaVariance + lambda * FINE_BITS;
  const colored = CHROMA_REST * chromaVariance + FINE_REST * lumaVariance + lambda * COLORED_BITS;
  const least = chromaVariance + lambda * COARSE_BITS;
  if (least < cost && least < toBeat && least < colored) {
    const coarse = fitNarrow(intAt(task + TYPES + TYPE_BYTES * COARSE + TYPE_GRID)) + lambda * COARSE_BITS;
    choice = coarse < cost ? COARSE : FLAT;
    cost = coarse < cost ? coarse : cost;
  }
  if (fine < cost || colored < cost) {
    choice = fine < colored ? FINE : COLORED;
    cost = fine < colored ? fine : colored;
  }
  if (cost >= toBeat) return false;

  const type = task + TYPES + TYPE_BYTES * choice;
  const values = task + TRIED_VALUES;
  copyValues(task + VALUES, values);
  if (choice === FINE) fitNarrow(intAt(type + TYPE_GRID));
  if (choice === COLORED) {
    fitPlanar(intAt(type + TYPE_GRID), intAt(type + TYPE_CHROMA_GRID));
    for (let i = 0; i < 3; i++) follow(task, DY + i, realAt(task + SPREAD_FIT + 8 * i), -256);
  }
  if (intAt(type + TYPE_METHOD) === NARROW) follow(task, D, realAt(task + SPREAD_FIT), 1);
  const chroma = task + (choice === COLORED ? CENTRE : MEAN);
  follow(task, Y, realAt(task + (choice === FLAT ? MEAN : CENTRE)), 0);
  follow(task, U, realAt(chroma + 8), 0);
  follow(task, V, realAt(chroma + 16), 0);
  // Only the true error keeps a still block that no type fits well from being coded again in every frame.
  writeColors(task + TRIALS, type, values);
  const error =
    choice === FLAT
      ? flatError(intAt(values), intAt(values + 4), intAt(values + 8))
      : real(tryRecord(task + TRIALS, intAt(task + SPACE)));
  if (error + lambda * (FLAT_BITS + real(intAt(type + TYPE_INDEX_BITS))) >= toBeat) return false;
  copyValues(values, task + VALUES);
  packRecord(at, type, values, task + TRIALS);
  return true;
}
