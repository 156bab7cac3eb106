// The search for one block's vector or colour, judged by the overlapped prediction and by its neighbours' bits too.
import { cellAt, COLOUR, columns, depth, INTRA, MX, MY, predict, REF, rows } from '../cells';
import { byteAt, intAt, magnitude, setInt, setShort, shortAt } from '../plain-machine';
import { job, MAX_Y, MIN_Y, SOURCE, STRIDE, TRIED, word } from './job';
import { dependentBits, interBits, intraBits, openPrices, predictedX, predictedY } from './prices';
import {
  aimAtColour,
  aimAtVector,
  aimedError,
  cropped,
  liftBlock,
  liftCore,
  replaceBlock,
  selectWindow,
} from './window';

/** The largest component of a vector, so that a prediction scaled to the eighth reference fits 16 bits. */
export const MAX_COMPONENT: i32 = 4090;
const MAX_MOVES: i32 = 32;
/** A flat colour is tried where a window's error is worth more bits than this. */
const ROUGH_BITS: i32 = 1000;

/** For the latest block: what a bit is worth, and the error of its best vector. */
export let lambda: i32 = 0;
export let bestError: i32 = 0;
let bestRef: i32 = 0;
let bestX: i32 = 0;
let bestY: i32 = 0;
let bestBits: i32 = 0;
let triedEnd: i32 = 0;

/** @inline */
function isNew(ref: i32, mx: i32, my: i32): boolean {
  const key = (ref << 26) ^ ((my & 8191) << 13) ^ (mx & 8191);
  let at = job + TRIED;
  setInt(triedEnd, key);
  while (intAt(at) !== key) at += 4;
  if (at < triedEnd) return false;
  triedEnd += 4;
  return true;
}

function tryVector(ref: i32, mx: i32, my: i32): boolean {
  if (magnitude(mx) > MAX_COMPONENT || my < word(MIN_Y) || my > word(MAX_Y) || !isNew(ref, mx, my)) return false;
  const bits = interBits(ref, mx, my) + dependentBits(ref, mx, my);
  const extra = lambda * (bits - bestBits);
  // Another vector seldom takes away more than an eighth of the error.
  if (extra > bestError >> (3 - cropped)) return false;
  aimAtVector(ref, mx, my);
  const error = aimedError();
  if (error + extra >= bestError) return false;
  bestRef = ref;
  bestX = mx;
  bestY = my;
  bestError = error;
  bestBits = bits;
  return true;
}

function tryNeighbour(x: i32, y: i32): void {
  if (x < 0 || x >= columns || y < 0 || y >= rows) return;
  const cell = cellAt(x, y);
  tryVector(shortAt(cell + REF), shortAt(cell + MX), shortAt(cell + MY));
}

/** Tries the predicted vector, those of the neighbours, and then small moves. */
function searchAround(x: i32, y: i32, span: i32): void {
  triedEnd = job + TRIED;
  isNew(bestRef, bestX, bestY);
  tryVector(bestRef, predictedX, predictedY);
  tryNeighbour(x - 1, y);
  tryNeighbour(x + span, y);
  tryNeighbour(x, y - 1);
  tryNeighbour(x, y + span);
  for (let i = 0, failures = 0; i < MAX_MOVES && failures < 4; i++) {
    const move = 2 * (i & 1) - 1;
    failures = tryVector(bestRef, i & 2 ? bestX : bestX + move, i & 2 ? bestY + move : bestY) ? 0 : failures + 1;
  }
}

/** The mean of every second sample of a block of the source. */
function meanLuma(x: i32, y: i32, level: i32): i32 {
  const size = 16 >> level;
  const corner = word(SOURCE) + (16 >> depth) * (y * word(STRIDE) + x);
  let sum = 0;
  for (let j = 0; j < size; j += 2) for (let i = 0; i < size; i += 2) sum += byteAt(corner + j * word(STRIDE) + i);
  return (sum + (32 >> (2 * level))) >> (6 - 2 * level);
}

/** Returns what a flat colour gains over the best vector. If it gains, that becomes the vector that it inherits. */
function tryColour(cell: i32, colour: i32): i32 {
  // Even if it stays inter, this is a fair guess at what the block to its right will be predicted from.
  setShort(cell + COLOUR, colour);
  aimAtColour(colour);
  const saved = bestError - aimedError();
  if (saved <= 0) return 0;
  const mx = predict(MX, 0);
  const my = predict(MY, 0);
  const gain = saved - lambda * (intraBits(colour) + dependentBits(0, mx, my) - bestBits);
  if (gain <= 0) return 0;
  bestRef = 0;
  bestX = mx;
  bestY = my;
  return gain;
}

/**
 * Updates the block that starts at a cell and the errors, and returns the gain in squared error. `stepLambda` is what a
 * bit is worth where there is no error. A block that has once turned intra stays so.
 */
export function improveBlock(x: i32, y: i32, level: i32, stepLambda: i32): i32 {
  const cell = cellAt(x, y);
  lambda = stepLambda;
  bestError = 0;
  if (shortAt(cell + INTRA)) return 0;
  selectWindow(x, y, level);
  openPrices(x, y, level);
  bestRef = shortAt(cell + REF);
  bestX = shortAt(cell + MX);
  bestY = shortAt(cell + MY);
  const error = liftCore();
  const bits = interBits(bestRef, bestX, bestY) + dependentBits(bestRef, bestX, bestY);
  bestError = error;
  bestBits = bits;
  // Error that the residual will code costs less than error that stays.
  lambda += error >> (10 - cropped);

  searchAround(x, y, 1 << (depth - level));
  const colourGain = bestError > (ROUGH_BITS * stepLambda) >> cropped ? tryColour(cell, meanLuma(x, y, level)) : 0;
  const gain = error - bestError + lambda * (bits - bestBits) + colourGain;
  if (gain === 0) return 0;
  if (cropped) liftBlock();
  setShort(cell + INTRA, colourGain > 0 ? 1 : 0);
  setShort(cell + REF, bestRef);
  setShort(cell + MX, bestX);
  setShort(cell + MY, bestY);
  replaceBlock();
  return gain;
}
