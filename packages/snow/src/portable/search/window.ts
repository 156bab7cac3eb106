// One block's part in the errors, which are what the overlapped prediction of luma leaves of the source. Outside the
// picture, errors and weights are zero. Sums are in squared samples.
import { cellAt, COLOUR, columns, depth, INTRA, MX, MY, REF, rows } from '../cells';
import { intAt, least, liftWindow, most, placeWindow, setInt, setShort, shortAt, windowError } from '../plain-machine';
import { windowWeight } from '../weights';
import { ERROR_STRIDE, ERRORS, GREYS, HEIGHT, job, PARITY, POINTS, SPARSE, STRIDE, TARGET, UNIT, WIDTH } from './job';
import { WINDOW_BYTES, WINDOW_KEYS, WINDOWS, word } from './job';

/** The bytes from row to row of a window's weights, and of a target. */
const WINDOW_STRIDE: i32 = 64;
/** A sparse search leaves out this many samples around the largest windows, where their weights are small. */
const RIM: i32 = 4;

/** 1 if the core of the window at hand, by which predictions are compared, lacks its rim and so about half its area. */
export let cropped: i32 = 0;

/** The block at hand: its first cell, and its window's corner, side, rows looked at, errors and weights. */
let cell: i32 = 0;
let cornerX: i32 = 0;
let cornerY: i32 = 0;
let size: i32 = 0;
let lines: i32 = 0;
let errors: i32 = 0;
let weights: i32 = 0;
/** The two planes whose mean is the prediction last aimed at, and their stride. */
let pointA: i32 = 0;
let pointB: i32 = 0;
let pointStride: i32 = 0;

/** From a kernel's sum over the rows looked at to the squared error of all rows. @inline */
function inSamples(sum: i32): i32 {
  return sum >> (4 - word(SPARSE));
}

/** What sets a window apart in one direction: being first, being last, and how much of it is in the picture. @inline */
function situation(first: i32, span: i32, count: i32, room: i32): i32 {
  return (first === 0 ? 128 : 0) + (first + span === count ? 64 : 0) + least(most(room, 0), size);
}

/** Adds the window of the cell that lies `i` across and `j` down from the block's first. */
function addCellWeights(i: i32, j: i32): void {
  const side = 16 >> depth;
  const right = least(least((i + 2) * side, word(WIDTH) - cornerX), size);
  const bottom = least(least((j + 2) * side, word(HEIGHT) - cornerY), size);
  for (let y = most(most(j * side, -cornerY), 0); y < bottom; y++) {
    if ((y & word(SPARSE)) !== word(PARITY)) continue;
    for (let x = most(most(i * side, -cornerX), 0); x < right; x++) {
      const at = weights + WINDOW_STRIDE * (y >> word(SPARSE)) + 2 * x;
      setShort(at, shortAt(at) + windowWeight(side, x - i * side, y - j * side));
    }
  }
}

/** Turns to the block of the given level that starts at a cell. */
export function selectWindow(column: i32, row: i32, level: i32): void {
  const side = 16 >> depth;
  const span = 1 << (depth - level);
  cell = cellAt(column, row);
  size = (span + 1) * side;
  cornerX = column * side - (side >> 1);
  cornerY = row * side - (side >> 1);
  cropped = size === 32 ? word(SPARSE) : 0;
  lines = size >> word(SPARSE);
  errors = word(ERRORS) + (cornerY >> word(SPARSE)) * word(ERROR_STRIDE) + 2 * cornerX;

  const across = situation(column, span, columns, word(WIDTH) - cornerX);
  const key = ((across << 8) | situation(row, span, rows, word(HEIGHT) - cornerY)) * 64 + size + word(PARITY);
  let slot = job + WINDOW_KEYS;
  for (weights = job + WINDOWS; intAt(slot) !== 0; slot += 4, weights += WINDOW_BYTES) if (intAt(slot) === key) return;
  setInt(slot, key);
  // Cells outside the grid repeat those at its edge.
  for (let j = row === 0 ? -1 : 0; j < (row + span === rows ? span + 1 : span); j++) {
    for (let i = column === 0 ? -1 : 0; i < (column + span === columns ? span + 1 : span); i++) addCellWeights(i, j);
  }
}

/** Aims at the prediction by a vector. */
export function aimAtVector(ref: i32, mx: i32, my: i32): void {
  // Beyond these limits the prediction no longer changes.
  const x = least(most(4 * cornerX + word(UNIT) * mx, -4 * (size + 5)), 4 * (word(WIDTH) + 3));
  const y = least(most(4 * cornerY + word(UNIT) * my, -4 * (size + 5)), 4 * (word(HEIGHT) + 3));
  const points = word(POINTS + 4 * ref) + 32 * (y & 3) + 8 * (x & 3);
  const position = ((y >> 2) + word(PARITY)) * word(STRIDE) + (x >> 2);
  pointStride = word(STRIDE) << word(SPARSE);
  pointA = intAt(points) + position;
  pointB = intAt(points + 4) + position;
}

/** Aims at a flat prediction. */
export function aimAtColour(colour: i32): void {
  pointA = pointB = word(GREYS) + 32 * colour;
  pointStride = 0;
}

function aimAtCell(): void {
  if (shortAt(cell + INTRA)) aimAtColour(shortAt(cell + COLOUR));
  else aimAtVector(shortAt(cell + REF), shortAt(cell + MX), shortAt(cell + MY));
}

/** Adds the block's prediction to the whole for the first time. */
export function addBlock(): void {
  aimAtCell();
  placeWindow(
    errors,
    word(ERROR_STRIDE),
    errors,
    word(ERROR_STRIDE),
    weights,
    pointA,
    pointB,
    pointStride,
    size,
    lines,
  );
}

/** Gets ready to replace the block's prediction, and returns the squared error of its window as it stands. */
export function liftBlock(): i32 {
  aimAtCell();
  return inSamples(
    liftWindow(job + TARGET, errors, word(ERROR_STRIDE), weights, pointA, pointB, pointStride, size, lines),
  );
}

/** From the corner of the window to that of its core, in rows that are `stride` apart. @inline */
function toCore(stride: i32, sampleBytes: i32): i32 {
  return cropped * ((RIM >> 1) * stride + RIM * sampleBytes);
}

/** Gets ready to try other predictions for the block, and returns the squared error of its core as it stands. */
export function liftCore(): i32 {
  aimAtCell();
  const sum = liftWindow(
    job + TARGET,
    errors + toCore(word(ERROR_STRIDE), 2),
    word(ERROR_STRIDE),
    weights + toCore(WINDOW_STRIDE, 2),
    pointA + toCore(pointStride, 1),
    pointB + toCore(pointStride, 1),
    pointStride,
    size - 2 * RIM * cropped,
    lines - RIM * cropped,
  );
  return inSamples(sum);
}

/** The squared error that the lifted core would have with the prediction aimed at. @inline */
export function aimedError(): i32 {
  const sum = windowError(
    job + TARGET,
    weights + toCore(WINDOW_STRIDE, 2),
    pointA + toCore(pointStride, 1),
    pointB + toCore(pointStride, 1),
    pointStride,
    size - 2 * RIM * cropped,
    lines - RIM * cropped,
  );
  return inSamples(sum);
}

/** Replaces the lifted block's prediction with what its cell now says. */
export function replaceBlock(): void {
  aimAtCell();
  placeWindow(
    errors,
    word(ERROR_STRIDE),
    job + TARGET,
    WINDOW_STRIDE,
    weights,
    pointA,
    pointB,
    pointStride,
    size,
    lines,
  );
}

/** The squared error of the 16x16 samples of a root. */
export function rootError(column: i32, row: i32): i32 {
  const at = word(ERRORS) + (16 >> word(SPARSE)) * row * word(ERROR_STRIDE) + 32 * column;
  const any = word(GREYS);
  return inSamples(liftWindow(job + TARGET, at, word(ERROR_STRIDE), any, any, any, 0, 16, 16 >> word(SPARSE)));
}
