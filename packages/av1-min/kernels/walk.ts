import {
  WALK_BLOCK,
  WALK_BOUNDS,
  WALK_GUESSES,
  WALK_LAMBDA,
  WALK_ORIGIN,
  WALK_PREDICTED,
  WALK_SOURCE,
  WALK_STATE,
  WALK_STRIDE,
} from '../src/portable/layout';
import { addProducts, distance, field, sum32 } from './simd';

const BEST = WALK_STATE;
const PREVIOUS = WALK_STATE + 4;
const COST = WALK_STATE + 8;

/** Finds a block among whole samples, and returns its vector. See the plain twin. */
export function walk(record: usize, guesses: i32, pace: i32): i32 {
  // No vector of whole samples is odd.
  store<i32>(record, 1, BEST);
  store<i32>(record, 1, PREVIOUS);
  store<i32>(record, 0x3fffffff, COST);
  for (let i = 0; i < guesses; i++) {
    const mv = field(record, WALK_GUESSES + (i << 2));
    visit(record, (i32(i16(mv)) + 4) >> 3, ((mv >> 16) + 4) >> 3);
  }
  for (let moves = 0; pace > 0 && moves < 24; moves++) {
    const start = field(record, BEST);
    if (!move(record, -pace, 0)) move(record, pace, 0);
    if (!move(record, 0, -pace)) move(record, 0, pace);
    if (field(record, BEST) == start) pace >>= 1;
  }
  return field(record, BEST);
}

/** @inline */
function move(record: usize, across: i32, down: i32): bool {
  const mv = field(record, BEST);
  return visit(record, (i32(i16(mv)) >> 3) + across, (mv >> 19) + down);
}

/** @inline */
function roughBits(difference: i32): i32 {
  return 2 * (31 - clz(abs(difference) + 2));
}

function visit(record: usize, x: i32, y: i32): bool {
  x = min(max(x, field(record, WALK_BOUNDS)), field(record, WALK_BOUNDS + 8));
  y = min(max(y, field(record, WALK_BOUNDS + 4)), field(record, WALK_BOUNDS + 12));
  const mv = (y << 19) | ((x << 3) & 0xffff);
  if (mv == field(record, BEST) || mv == field(record, PREVIOUS)) return false;
  const predicted = field(record, WALK_PREDICTED);
  const bits = roughBits(8 * x - i32(i16(predicted))) + roughBits(8 * y - (predicted >> 16));
  let cost = field(record, WALK_LAMBDA) * bits;
  if (cost >= field(record, COST)) return false;
  const stride = field(record, WALK_STRIDE);
  const height = field(record, WALK_BLOCK + 4);
  const skip = min(height >> 4, 2);
  const from = field(record, WALK_ORIGIN) + y * stride + 2 * x;
  cost += sad(field(record, WALK_SOURCE), from, stride << skip, field(record, WALK_BLOCK), height >> skip) << skip;
  if (cost >= field(record, COST)) return false;
  store<i32>(record, field(record, BEST), PREVIOUS);
  store<i32>(record, mv, BEST);
  store<i32>(record, cost, COST);
  return true;
}

/** The height is a multiple of 4. @inline */
function sad(a: usize, b: usize, stride: i32, width: i32, height: i32): i32 {
  let sum = i32x4.splat(0);
  let row = 0;
  do {
    let band = i16x8.splat(0);
    let at = row;
    do {
      const upper = i16x8.add(distanceAt(a, b, at), distanceAt(a, b, at + stride));
      band = i16x8.add(
        band,
        i16x8.add(upper, i16x8.add(distanceAt(a, b, at + 2 * stride), distanceAt(a, b, at + 3 * stride))),
      );
    } while ((at += 16) < row + (width << 1));
    sum = addProducts(sum, band, i16x8.splat(1));
  } while ((row += 4 * stride) < height * stride);
  return sum32(sum);
}

/** @inline */
function distanceAt(a: usize, b: usize, at: i32): v128 {
  return distance(v128.load(a + at), v128.load(b + at));
}
