// How well thumbnails predict one another, block by block. A vector is two 16-bit components, and a cost a 32-bit SATD.
import {
  begin,
  bestCost,
  bestX,
  bestY,
  consider,
  descend,
  openSearch,
  placeBlock,
  refine,
  scan,
  TRIED_BYTES,
} from './block-search';
import { COLUMNS, COSTS, GIVEN, INTRA_COSTS, PREDICTIONS, ROWS, SCALES, SPARSE, TRIED, VECTORS } from './job';
import {
  average,
  fillBytes,
  intAt,
  interpolate,
  most,
  predictionSatd,
  setInt,
  setShort,
  shortAt,
} from './plain-machine';
import { strideOf } from './thumbnail';

/** Rings are scanned around a vector that costs more than this, and more than a third of the intra cost. */
const POOR_COST: i32 = 192;

/** Gives a block the same share of its intra cost as the first of its 2x2 has, and returns the offset of that one. */
function imitate(job: i32, x: i32, y: i32): i32 {
  const costs = intAt(job + COSTS);
  const intraCosts = intAt(job + INTRA_COSTS);
  const own = 4 * (y * intAt(job + COLUMNS) + x);
  const first = 4 * ((y & ~1) * intAt(job + COLUMNS) + (x & ~1));
  setInt(costs + own, ((intAt(costs + first) * intAt(intraCosts + own)) / intAt(intraCosts + first)) | 0);
  return first;
}

/** @inline */
function considerStored(vector: i32, scale: i32): void {
  consider(scale * shortAt(vector), scale * shortAt(vector + 2));
}

function predict(to: i32, reference: i32, stride: i32, vector: i32): void {
  const x = shortAt(vector);
  const y = shortAt(vector + 2);
  interpolate(to, reference + (y >> 2) * stride + (x >> 2), stride, x & 3, y & 3);
}

/** Finds every block of `picture` in `reference`. The first `hintCount` given sets of vectors are good guesses. */
export function matchBlocks(job: i32, picture: i32, reference: i32, hintCount: i32): void {
  const columns = intAt(job + COLUMNS);
  const rows = intAt(job + ROWS);
  const vectors = intAt(job + VECTORS);
  const stride = strideOf(columns);
  fillBytes(vectors, 0, 4 * columns * rows);
  fillBytes(job + TRIED, 0, TRIED_BYTES);
  openSearch(columns, rows, job + TRIED);
  for (let y = 0, at = 0; y < rows; y++) {
    for (let x = 0; x < columns; x++, at += 4) {
      if (intAt(job + SPARSE) & (x | y)) {
        setInt(vectors + at, intAt(vectors + imitate(job, x, y)));
        continue;
      }
      const above = vectors + at - 4 * columns;
      const neighbour = x > 0 ? vectors + at - 4 : most(above, vectors);
      placeBlock(picture, reference, x, y);
      begin(shortAt(neighbour), shortAt(neighbour + 2));
      consider(0, 0);
      for (let i = 0; y > 0 && i < 2; i++) considerStored(above + 4 * i, 1);
      for (let i = 0; i < hintCount; i++) considerStored(intAt(job + GIVEN + 4 * i) + at, intAt(job + SCALES + 4 * i));
      if (bestCost > POOR_COST && 3 * bestCost > intAt(intAt(job + INTRA_COSTS) + at)) scan();
      descend();
      refine();
      setShort(vectors + at, bestX);
      setShort(vectors + at + 2, bestY);
      const offset = 8 * (y * stride + x);
      predict(job + PREDICTIONS, reference + offset, stride, vectors + at);
      setInt(intAt(job + COSTS) + at, predictionSatd(picture + offset, stride, job + PREDICTIONS));
    }
  }
}

/** Finds the cost of each block when it is predicted from the mean of two references, by the given vectors. */
export function matchBothWays(job: i32, picture: i32, past: i32, future: i32): void {
  const columns = intAt(job + COLUMNS);
  const stride = strideOf(columns);
  const prediction = job + PREDICTIONS;
  for (let y = 0, at = 0; y < intAt(job + ROWS); y++) {
    for (let x = 0; x < columns; x++, at += 4) {
      if (intAt(job + SPARSE) & (x | y)) {
        imitate(job, x, y);
        continue;
      }
      const offset = 8 * (y * stride + x);
      predict(prediction, past + offset, stride, intAt(job + GIVEN) + at);
      predict(prediction + 64, future + offset, stride, intAt(job + GIVEN + 4) + at);
      average(prediction, prediction + 64);
      setInt(intAt(job + COSTS) + at, predictionSatd(picture + offset, stride, prediction));
    }
  }
}
