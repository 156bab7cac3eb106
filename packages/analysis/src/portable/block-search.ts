// The search for one 8x8 block of a thumbnail. It takes the steps of `MotionSearch`; vectors are in quarter samples.
import { bitLength, blockSad, intAt, interpolatedSad, least, magnitude, most, setInt } from './plain-machine';
import { NO_COST, strideOf } from './thumbnail';

/** For each position modulo 16: the block for which it was last tried, and the position in full. */
export const TRIED_BYTES: i32 = 8 * 256;
/** What a bit of vector costs. */
const LAMBDA: i32 = 2;
const MAX_STEPS: i32 = 32;
/** Keeps the vectors of the full-size picture within 16 bits. */
const MAX_REACH: i32 = 2000;

/** The best vector so far, and its distortion plus the cost of its bits. */
export let bestX: i32 = 0;
export let bestY: i32 = 0;
export let bestCost: i32 = 0;

let tried: i32 = 0;
let columns: i32 = 0;
let rows: i32 = 0;
let stride: i32 = 0;
/** The block, the same place in the reference, and how far it may move in whole samples. */
let block: i32 = 0;
let reference: i32 = 0;
let minX: i32 = 0;
let maxX: i32 = 0;
let minY: i32 = 0;
let maxY: i32 = 0;
let predictedX: i32 = 0;
let predictedY: i32 = 0;

/** Starts on a pair of thumbnails. `scratch` holds {@link TRIED_BYTES} zeros. */
export function openSearch(gridColumns: i32, gridRows: i32, scratch: i32): void {
  columns = gridColumns;
  rows = gridRows;
  stride = strideOf(columns);
  tried = scratch;
}

/** Turns to the block in column `x` and row `y`. */
export function placeBlock(picture: i32, referencePicture: i32, x: i32, y: i32): void {
  block = picture + 8 * (y * stride + x);
  reference = referencePicture + 8 * (y * stride + x);
  minX = most(-8 * x - 16, -MAX_REACH);
  minY = most(-8 * y - 16, -MAX_REACH);
  maxX = least(8 * (columns - x) + 8, MAX_REACH);
  maxY = least(8 * (rows - y) + 8, MAX_REACH);
}

/** Two signed Exp-Golomb codes. @inline */
function vectorCost(x: i32, y: i32): i32 {
  return LAMBDA * (2 + 2 * (bitLength(magnitude(x - predictedX)) + bitLength(magnitude(y - predictedY))));
}

/** @inline */
function keep(x: i32, y: i32, cost: i32): void {
  if (cost >= bestCost) return;
  bestX = x;
  bestY = y;
  bestCost = cost;
}

function tryWhole(x: i32, y: i32): void {
  x = least(most(x, minX), maxX);
  y = least(most(y, minY), maxY);
  const slot = tried + 8 * (16 * (y & 15) + (x & 15));
  const position = (y << 16) + x;
  if (intAt(slot) === block && intAt(slot + 4) === position) return;
  setInt(slot, block);
  setInt(slot + 4, position);
  const rate = vectorCost(4 * x, 4 * y);
  if (rate < bestCost) keep(4 * x, 4 * y, rate + blockSad(block, reference + y * stride + x, stride));
}

/** Tries the allowed whole-sample vector nearest to a candidate. @inline */
export function consider(x: i32, y: i32): void {
  tryWhole((x + 2) >> 2, (y + 2) >> 2);
}

/** Starts the search with the vector that is cheapest to code. */
export function begin(x: i32, y: i32): void {
  predictedX = x;
  predictedY = y;
  bestCost = NO_COST;
  consider(x, y);
}

function trySides(x: i32, y: i32, reach: i32): void {
  tryWhole(x - reach, y);
  tryWhole(x + reach, y);
  tryWhole(x, y - reach);
  tryWhole(x, y + reach);
}

/** Tries rings of 2 to 16 samples around the best vector. */
export function scan(): void {
  const x = bestX >> 2;
  const y = bestY >> 2;
  for (let radius = 2; radius <= 16; radius *= 2) {
    trySides(x, y, radius);
    const reach = radius - (radius >> 2);
    for (let i = 0; i < 4; i++) tryWhole(i & 1 ? x + reach : x - reach, i & 2 ? y + reach : y - reach);
  }
}

/** Walks downhill a sample at a time. */
export function descend(): void {
  for (let steps = 0, before = -1; steps < MAX_STEPS && bestCost !== before; steps++) {
    before = bestCost;
    trySides(bestX >> 2, bestY >> 2, 1);
  }
}

/** @inline */
function distortion(x: i32, y: i32): i32 {
  return interpolatedSad(block, reference + (y >> 2) * stride + (x >> 2), stride, x & 3, y & 3);
}

function tryFraction(x: i32, y: i32): i32 {
  if (x < 4 * minX || x > 4 * maxX || y < 4 * minY || y > 4 * maxY) return NO_COST;
  const rate = vectorCost(x, y);
  const cost = rate + (rate >= bestCost ? bestCost : distortion(x, y));
  keep(x, y, cost);
  return cost;
}

/** Tries the four sides and the likeliest corner at half a sample and then at a quarter, and the predicted vector. */
export function refine(): void {
  for (let step = 2; step > 0; step--) {
    const x = bestX;
    const y = bestY;
    const dx = tryFraction(x - step, y) < tryFraction(x + step, y) ? -step : step;
    const dy = tryFraction(x, y - step) < tryFraction(x, y + step) ? -step : step;
    tryFraction(x + dx, y + dy);
  }
  if (predictedX !== bestX || predictedY !== bestY) tryFraction(predictedX, predictedY);
}
