// Chooses how to code one block anew: every type is estimated from its fit, and the likely ones are tried exactly.
import { NARROW, PLANAR } from '../record';
import { D } from '../syntax/names';
import { chromaVariance, fitNarrow, fitPlanar, fitWide, flatError, loadModel } from './block-model';
import { byteAt, intAt, real, realAt, setInt, setReal, tryRecord } from './plain-machine';
import { blockBits, quantise, repeats, takeBlock } from './rate-model';
import { copyValues, packRecord, writeColors } from './records';
import { TRIAL_BYTES } from './scratch';
import { BEST_VALUES, CENTRE, GREY_SHARE, MARGIN, MEAN, REFINE, SENSITIVITY, SPACE, SPREAD_FIT } from './task';
import { STEPS, TRIALS } from './task';
import { TRIED_VALUES, TYPE_BYTES, TYPE_CHROMA_GRID, TYPE_COST, TYPE_COUNT, TYPE_GRID, TYPE_INDEX_BITS } from './task';
import { TYPE_METHOD, TYPE_UPDATE, TYPE_UPDATE_COUNT, TYPE_VALUES, TYPES, VALUES } from './task';

/** The cost of what cannot be done. */
export const NEVER: f64 = 1e30;
/** A delta that is not sent now has mostly to be sent later, so only this share of its bits counts as saved. */
const SAVING: f64 = 0.6;
/** Mixing rounds down, which darkens a grid's pixels by about this much. */
const MIX_BIAS: f64 = 0.25;
/** About the least that the command and the deltas of a block take. */
const NARROW_BITS = 7;
const WIDE_BITS = 13;
/** A trial chooses its indices for the quantised colours, and so does a little better than its estimate. */
const OPTIMISM: f64 = 0.9;

let task: i32 = 0;
/** The squared error that a bit is worth, and the reverse for the purposes of `quantise`. */
let lambda: f64 = 0;
let bitsPerError: f64 = 0;
let bestType: i32 = 0;
let bestCost: f64 = 0;
/** Two places for trials, so that the best one's indices survive the next. */
let trial: i32 = 0;
let bestTrial: i32 = 0;

/** Starts on a band, with the task at this address. */
export function startColors(address: i32): void {
  task = address;
  trial = task + TRIALS;
  bestTrial = trial + TRIAL_BYTES;
}

function offer(type: i32, values: i32, error: f64): boolean {
  if (error >= bestCost) return false;
  const cost = error + lambda * blockBits(type, values);
  if (cost >= bestCost) return false;
  bestCost = cost;
  bestType = type;
  copyValues(values, task + BEST_VALUES);
  return true;
}

function tryExactly(type: i32, values: i32): boolean {
  const tried = trial;
  writeColors(tried, type, values);
  if (!offer(type, values, real(tryRecord(tried, intAt(task + SPACE))))) return false;
  trial = bestTrial;
  bestTrial = tried;
  return true;
}

/** Quantises component `i` of a centre colour, and returns its error. @inline */
function quantiseComponent(values: i32, i: i32, ideal: f64): f64 {
  const value = quantise(i, ideal, bitsPerError * realAt(task + SENSITIVITY + 8 * i), 0);
  setInt(values + 4 * i, value);
  return ideal - real(value);
}

/** Luma comes last, to make up for what it can of the chroma's error. `chroma` is `MEAN` or `CENTRE`. Returns the squared error. */
function quantiseColor(values: i32, y: f64, chroma: i32): f64 {
  const u = quantiseComponent(values, 1, realAt(task + chroma + 8));
  const v = quantiseComponent(values, 2, realAt(task + chroma + 16));
  const shift = u * realAt(task + GREY_SHARE + 8) + v * realAt(task + GREY_SHARE + 16);
  const luma = quantiseComponent(values, 0, y + shift);
  const sensitivity = task + SENSITIVITY;
  return (
    realAt(sensitivity) * (luma * luma - shift * shift) +
    realAt(sensitivity + 8) * u * u +
    realAt(sensitivity + 16) * v * v
  );
}

/** @inline */
function offerFlat(values: i32): void {
  offer(task + TYPES, values, flatError(intAt(values), intAt(values + 4), intAt(values + 8)));
}

/** Fits a type and returns its likely cost, or `NEVER` where it plainly cannot beat `least`. */
function estimate(type: i32, least: f64): f64 {
  const method = intAt(type + TYPE_METHOD);
  const grid = intAt(type + TYPE_GRID);
  const narrow = method === NARROW;
  const floor = lambda * real(intAt(type + TYPE_INDEX_BITS) + (narrow ? NARROW_BITS : WIDE_BITS));
  if (narrow ? chromaVariance + floor > least : floor > least || chromaVariance < 4 * lambda) return NEVER;
  let error = narrow
    ? fitNarrow(grid)
    : method === PLANAR
      ? fitPlanar(grid, intAt(type + TYPE_CHROMA_GRID))
      : fitWide(grid);
  if (OPTIMISM * error + floor > least * realAt(task + MARGIN)) return NEVER;

  const values = type + TYPE_VALUES;
  const spreads = narrow ? 1 : 3;
  for (let i = 0; i < spreads; i++) {
    // Weights spread evenly, so an error in the spread counts about a seventh of one in the centre.
    const weight = realAt(task + SENSITIVITY + 8 * i) * (1.0 / 7);
    const ideal = realAt(task + SPREAD_FIT + 8 * i);
    // A narrow grid never has a D of 0, which the author's decoder paints wrongly.
    const x = narrow ? D : D + 1 + i;
    const value = quantise(x, ideal, weight * bitsPerError, narrow ? 1 : -256);
    setInt(values + 4 * x, value);
    error += weight * (real(value) - ideal) * (real(value) - ideal);
  }
  const luma = realAt(task + CENTRE) + MIX_BIAS - (narrow ? real(intAt(values + 4 * D) & 1) / 2 : 0);
  return OPTIMISM * (error + quantiseColor(values, luma, narrow ? MEAN : CENTRE)) + lambda * blockBits(type, values);
}

/** Moves each of the winner's values by a step, where that helps. */
function refine(): void {
  const values = task + TRIED_VALUES;
  for (let i = 0; i < intAt(bestType + TYPE_UPDATE_COUNT); i++) {
    const x = byteAt(bestType + TYPE_UPDATE + i);
    for (let direction = -1; direction <= 1; direction += 2) {
      const value = intAt(task + BEST_VALUES + 4 * x) + direction * intAt(task + STEPS + 4 * x);
      copyValues(task + BEST_VALUES, values);
      setInt(values + 4 * x, value);
      if (value <= 255 && value >= (x < D ? 0 : x === D ? 1 : -256) && tryExactly(bestType, values)) break;
    }
  }
}

/** Returns the least cost that it finds, in squared error; or `toBeat`, if it finds none below that. */
export function searchColors(block: i32, errorPerBit: f64, toBeat: f64): f64 {
  lambda = errorPerBit;
  bitsPerError = 1 / (lambda * SAVING);
  bestCost = toBeat;
  bestType = task + TYPES;
  loadModel(block);
  offerFlat(task + VALUES);
  if (chromaVariance + lambda * real(NARROW_BITS - 2) < bestCost) {
    quantiseColor(bestType + TYPE_VALUES, realAt(task + MEAN), MEAN);
    offerFlat(bestType + TYPE_VALUES);
  }

  const first = task + TYPES + TYPE_BYTES;
  const end = task + TYPES + TYPE_BYTES * intAt(task + TYPE_COUNT);
  let least = bestCost;
  for (let type = first; type < end; type += TYPE_BYTES) {
    const cost = estimate(type, least);
    setReal(type + TYPE_COST, cost);
    if (cost < least) least = cost;
  }
  const margin = realAt(task + MARGIN);
  for (let type = first; type < end; type += TYPE_BYTES) {
    if (realAt(type + TYPE_COST) > least * margin) continue;
    tryExactly(type, type + TYPE_VALUES);
    const usable = intAt(type + TYPE_METHOD) !== NARROW || intAt(task + VALUES + 4 * D) > 0;
    if (usable && repeats(type, task + VALUES)) tryExactly(type, task + VALUES);
  }
  if (intAt(task + REFINE) && bestType >= first) refine();
  return bestCost;
}

/** Writes the record of the block that the latest search found. */
export function commitColors(at: i32): void {
  packRecord(at, bestType, task + BEST_VALUES, bestTrial);
  takeBlock(bestType, task + BEST_VALUES);
}
