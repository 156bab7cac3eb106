// The search for one block's vector under overlap. The twin, and the layout of a frame, are in src/plain/vector-search.ts.
import {
  cellAt,
  columns,
  depth,
  field,
  MX,
  MY,
  openBlock,
  predictedX,
  predictedY,
  REF,
  rows,
  setGrid,
  vectorBits,
} from './encode/cells';
import { liftWindow, placeWindow, windowError } from './encode/matching';

const MAX_COMPONENT = 4090;
const MAX_MOVES = 32;

let frame: usize = 0;
let weights: usize = 0;
let size = 0;
/** The window's corner in quarter samples, and the two points that the vector last located reads there. */
let cornerX = 0;
let cornerY = 0;
let a: usize = 0;
let b: usize = 0;
let triedEnd: usize = 0;
let lambda = 0;
let bestRef = 0;
let bestX = 0;
let bestY = 0;
let bestError = 0;
let bestBits = 0;

/** @inline */
function word(index: i32): i32 {
  return load<i32>(frame + 4 * index);
}

// The words of a frame.
const ERRORS = 4;
const ERROR_STRIDE = 5;
const TARGET = 6;
const STRIDE = 7;
const WIDTH = 8;
const HEIGHT = 9;
const UNIT = 10;
const MIN_Y = 11;
const MAX_Y = 12;
const POINTS = 13;
const LAMBDA = 21;
const ERROR = 22;
const TRIED = 4 * 24;
const DEPENDENTS = 4 * 64;

/** @inline */
function locate(ref: i32, mx: i32, my: i32): void {
  const x = min(max(cornerX + word(UNIT) * mx, -4 * (size + 5)), 4 * (word(WIDTH) + 3));
  const y = min(max(cornerY + word(UNIT) * my, -4 * (size + 5)), 4 * (word(HEIGHT) + 3));
  const points = <usize>word(POINTS + ref) + 32 * (y & 3) + 8 * (x & 3);
  const position = (y >> 2) * word(STRIDE) + (x >> 2);
  a = load<u32>(points) + position;
  b = load<u32>(points, 4) + position;
}

/** @inline */
function isNew(ref: i32, mx: i32, my: i32): bool {
  const key = (ref << 26) ^ ((my & 8191) << 13) ^ (mx & 8191);
  let at = frame + TRIED;
  store<i32>(triedEnd, key);
  while (load<i32>(at) != key) at += 4;
  const fresh = at == triedEnd;
  if (fresh) triedEnd += 4;
  return fresh;
}

function tryVector(ref: i32, mx: i32, my: i32): bool {
  if (abs(mx) > MAX_COMPONENT || my < word(MIN_Y) || my > word(MAX_Y) || !isNew(ref, mx, my)) return false;
  const bits = vectorBits(ref, mx, my);
  const extra = lambda * (bits - bestBits);
  if (extra > bestError >> 3) return false;
  locate(ref, mx, my);
  const error = windowError(word(TARGET), weights, a, b, word(STRIDE), size) >> 4;
  if (error + extra >= bestError) return false;
  bestRef = ref;
  bestX = mx;
  bestY = my;
  bestError = error;
  bestBits = bits;
  return true;
}

/** @inline */
function tryNeighbour(x: i32, y: i32): void {
  if (<u32>x >= <u32>columns || <u32>y >= <u32>rows) return;
  const cell = cellAt(x, y);
  tryVector(field(cell, REF), field(cell, MX), field(cell, MY));
}

export function improveVector(layout: usize, x: i32, y: i32, level: i32, window: usize, stepLambda: i32): i32 {
  frame = layout;
  weights = window;
  setGrid(word(0), word(1), word(2), word(3), frame + DEPENDENTS);
  const cell = openBlock(x, y, level);
  const side = 16 >> depth;
  const span = 1 << (depth - level);
  size = (span + 1) * side;
  cornerX = 4 * x * side - 2 * side;
  cornerY = 4 * y * side - 2 * side;
  const errors = <usize>(word(ERRORS) + (cornerY >> 2) * word(ERROR_STRIDE) + (cornerX >> 1));
  locate((bestRef = field(cell, REF)), (bestX = field(cell, MX)), (bestY = field(cell, MY)));
  const error = (bestError =
    liftWindow(word(TARGET), errors, word(ERROR_STRIDE), weights, a, b, word(STRIDE), size) >> 4);
  const bits = (bestBits = vectorBits(bestRef, bestX, bestY));
  lambda = stepLambda + ((3 * error) >> 11);
  triedEnd = frame + TRIED;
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

  store<i32>(frame, lambda, 4 * LAMBDA);
  store<i32>(frame, bestError, 4 * ERROR);
  const gain = error - bestError + lambda * (bits - bestBits);
  if (gain == 0) return 0;
  store<i16>(cell + REF, bestRef);
  store<i16>(cell + MX, bestX);
  store<i16>(cell + MY, bestY);
  locate(bestRef, bestX, bestY);
  placeWindow(errors, word(ERROR_STRIDE), word(TARGET), 64, weights, a, b, word(STRIDE), size);
  return gain;
}
