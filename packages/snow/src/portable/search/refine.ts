// The refinement of a row of roots. Gains are in squared error.
import { cellAt, copyCell, depth, LEVEL, spread } from '../cells';
import { byteAt, floatAt, least, real, setByte, setShort, shortAt, startErrors, whole } from '../plain-machine';
import { bestError, improveBlock, lambda } from './improve-block';
import {
  ERROR_STRIDE,
  ERRORS,
  job,
  openJob,
  PARITY,
  SPARSE,
  ROOT_COLUMNS,
  SAVED_ROOT,
  SCALES,
  SOURCE,
  STRIDE,
} from './job';
import { UNSETTLED, WIDTH, word } from './job';
import { rootBits } from './prices';
import { addBlock, liftBlock, replaceBlock, rootError, selectWindow } from './window';

/** A change has to gain this many bits for its neighbours to be looked at again. */
const UNSETTLING_BITS: i32 = 2;
/** A root whose error is worth fewer bits than this is not split. */
const SPLIT_WORTH_BITS: i32 = 60;
/** Keeps costs within 32 bits. */
const MAX_LAMBDA: i32 = 1 << 20;

/** Sets the errors from the even row `top` up to row `bottom` of samples to the source, with no block placed. */
export function startRows(address: i32, top: i32, bottom: i32): void {
  openJob(address);
  for (let y = top + word(PARITY); y < bottom; y += 1 << word(SPARSE)) {
    startErrors(word(ERRORS) + (y >> word(SPARSE)) * word(ERROR_STRIDE), word(SOURCE) + y * word(STRIDE), word(WIDTH));
  }
}

/** Places a row of roots, none of which is split. */
export function placeRow(address: i32, row: i32): void {
  openJob(address);
  for (let column = 0; column < word(ROOT_COLUMNS); column++) {
    selectWindow(column << depth, row << depth, 0);
    addBlock();
  }
}

function improveQuarters(x: i32, y: i32, stepLambda: i32): i32 {
  let gain = 0;
  for (let i = 0; i < 4; i++) gain += improveBlock(x + (i & 1), y + (i >> 1), 1, stepLambda);
  return gain;
}

/** The error of a root's window, plus its bits and those of the roots that it helps to predict. */
function rootCost(column: i32, row: i32, bitCost: i32): i32 {
  const below = rootBits(column - 1, row + 1) + rootBits(column, row + 1);
  selectWindow(2 * column, 2 * row, 0);
  return liftBlock() + bitCost * (rootBits(column, row) + rootBits(column + 1, row) + below);
}

function trySplit(x: i32, y: i32, stepLambda: i32): i32 {
  const root = cellAt(x, y);
  const bitCost = lambda;
  const wholeCost = rootCost(x >> 1, y >> 1, bitCost);
  copyCell(job + SAVED_ROOT, root);
  setShort(root + LEVEL, 1);
  spread(root);
  const changed = improveQuarters(x, y, stepLambda) > 0;
  const gain = changed ? wholeCost - rootCost(x >> 1, y >> 1, bitCost) : 0;
  if (gain > 0) return gain;
  for (let i = 0; i < 4; i++) {
    selectWindow(x + (i & 1), y + (i >> 1), 1);
    if (changed) liftBlock();
    copyCell(cellAt(x + (i & 1), y + (i >> 1)), job + SAVED_ROOT);
    if (changed) replaceBlock();
  }
  return 0;
}

function improveTree(x: i32, y: i32, stepLambda: i32): i32 {
  if (shortAt(cellAt(x, y) + LEVEL) === 1) return improveQuarters(x, y, stepLambda);
  const gain = improveBlock(x, y, 0, stepLambda);
  spread(cellAt(x, y));
  return depth > 0 && bestError > SPLIT_WORTH_BITS * lambda ? gain + trySplit(x, y, stepLambda) : gain;
}

/** Goes over the unsettled roots of a row. `frameLambda` is what a bit is worth at a scale of 1, where there is no error. */
export function improveRow(address: i32, row: i32, frameLambda: f64): void {
  openJob(address);
  const count = word(ROOT_COLUMNS);
  const stride = count + 2;
  for (let column = 0, at = word(UNSETTLED) + (row + 1) * stride + 1; column < count; column++, at++) {
    if (!byteAt(at)) continue;
    setByte(at, 0);
    const stepLambda = least(whole(frameLambda * floatAt(word(SCALES) + 4 * (row * count + column))) + 1, MAX_LAMBDA);
    if (improveTree(column << depth, row << depth, stepLambda) <= UNSETTLING_BITS * lambda) continue;
    setByte(at - 1, 1);
    setByte(at + 1, 1);
    setByte(at - stride, 1);
    setByte(at + stride, 1);
  }
}

/** The squared error of a row of roots, plus `bitCost` for each of their bits. */
export function rowCost(address: i32, row: i32, bitCost: f64): f64 {
  openJob(address);
  let cost: f64 = 0;
  for (let column = 0; column < word(ROOT_COLUMNS); column++) {
    cost += real(rootError(column, row)) + bitCost * real(rootBits(column, row));
  }
  return cost;
}
