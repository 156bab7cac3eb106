// One pass of the inverse transform. Rows go through all vertical steps and then the horizontal ones while they are
// still in the cache. The twin is in src/plain/wavelet.ts.
import {
  EVEN_53,
  lift,
  liftRow,
  liftRun,
  mirrorEven,
  mirrorOdd,
  NARROW,
  ODD_53_HORIZONTAL,
  ODD_53_VERTICAL,
} from './lifting';

/** The four vertical 9/7 steps on the rows 4, 3, 2 and 1 below `top`, away from the edges. @inline */
function liftFourRows(kind: i32, top: usize, stride: usize, bytes: usize): void {
  const row1 = top + stride;
  const row2 = row1 + stride;
  const row3 = row2 + stride;
  const row4 = row3 + stride;
  const row5 = row4 + stride;
  const beyond1 = v128.load(row1 + bytes);
  const beyond2 = v128.load(row2 + bytes);
  const beyond3 = v128.load(row3 + bytes);
  const beyond4 = v128.load(row4 + bytes);
  for (let x: usize = 0; x < bytes; x += 16) {
    const old1 = v128.load(row1 + x);
    const old2 = v128.load(row2 + x);
    const old3 = v128.load(row3 + x);
    const old0 = v128.load(top + x);
    const old4 = v128.load(row4 + x);
    const old5 = v128.load(row5 + x);
    if (!v128.any_true(v128.or(v128.or(v128.or(old0, old1), v128.or(old2, old3)), v128.or(old4, old5)))) continue;
    const new4 = lift(kind, old4, old3, old5);
    const new3 = lift(1, old3, old2, new4);
    const new2 = lift(kind + 2, old2, old1, new3);
    v128.store(row1 + x, lift(kind + 3, old1, old0, new2));
    v128.store(row2 + x, new2);
    v128.store(row3 + x, new3);
    v128.store(row4 + x, new4);
  }
  v128.store(row1 + bytes, beyond1);
  v128.store(row2 + bytes, beyond2);
  v128.store(row3 + bytes, beyond3);
  v128.store(row4 + bytes, beyond4);
}

/** @inline */
function liftAndInterleave(step: i32, row: usize, even: usize, odd: usize, width: i32): void {
  const beyond = v128.load(row + 2 * width);
  const further = v128.load(row + 2 * width, 16);
  for (let x: usize = 0; x < <usize>width; x += 16) {
    const evens = v128.load(even + x);
    const odds = lift(step, v128.load(odd + x), evens, v128.load(even + x, 2));
    v128.store(row + 2 * x, i16x8.shuffle(evens, odds, 0, 8, 1, 9, 2, 10, 3, 11));
    v128.store(row + 2 * x, i16x8.shuffle(evens, odds, 4, 12, 5, 13, 6, 14, 7, 15), 16);
  }
  v128.store(row + 2 * width, beyond);
  v128.store(row + 2 * width, further, 16);
}

/** @inline */
function liftRow97(kind: i32, row: usize, even: usize, odd: usize, width: i32): void {
  const evens = (width + 1) >> 1;
  const bytes = <usize>(2 * evens);
  liftRun(kind, even, row, odd - 2, odd, bytes);
  mirrorEven(even, evens);
  liftRun(1, odd, odd, even, even + 2, bytes);
  mirrorOdd(odd, width >> 1);
  liftRun(kind + 2, even, even, odd - 2, odd, bytes);
  mirrorEven(even, evens);
  liftAndInterleave(kind + 3, row, even, odd, width);
}

// Each variant is a function of its own: inlined side by side, the optimiser folds them into one with a variable step.
function narrowRow(row: usize, even: usize, odd: usize, width: i32): void {
  liftRow97(NARROW, row, even, odd, width);
}

function narrowFourRows(top: usize, stride: usize, bytes: usize): void {
  liftFourRows(NARROW, top, stride, bytes);
}

function inverseRow(row: usize, width: i32, wavelet: i32, narrow: bool, scratch: usize): void {
  const evens = (width + 1) >> 1;
  const odds = width >> 1;
  const bytes = <usize>(2 * evens);
  const even = scratch;
  const odd = scratch + ((bytes + 47) & ~15);
  for (let x: usize = 0; x < bytes; x += 16) v128.store(odd + x, v128.load(row + bytes + x));
  mirrorOdd(odd, odds);
  if (wavelet) {
    liftRun(EVEN_53, even, row, odd - 2, odd, bytes);
    mirrorEven(even, evens);
    liftAndInterleave(ODD_53_HORIZONTAL, row, even, odd, width);
  } else if (narrow) {
    narrowRow(row, even, odd, width);
  } else {
    liftRow97(0, row, even, odd, width);
  }
}

/** No term of the 9/7 is more than 21.4 times the largest input, so inputs up to this keep them within 16 bits. */
const NARROW_LIMIT = 1500;
/** An input row has a part in the terms of this many rows of the loop below. */
const REACH = 12;

/** Whether two rows are within the limit. It may look at a few values beyond them. */
function isSmall(upper: usize, lower: usize, bytes: usize): bool {
  let largest = i16x8.splat(0);
  for (let x: usize = 0; x < bytes; x += 16) {
    largest = i16x8.max_u(largest, i16x8.max_u(i16x8.abs(v128.load(upper + x)), i16x8.abs(v128.load(lower + x))));
  }
  return !v128.any_true(i16x8.sub_sat_u(largest, i16x8.splat(<i16>NARROW_LIMIT)));
}

export function inversePass(canvas: usize, stride: i32, width: i32, height: i32, wavelet: i32, scratch: usize): void {
  const bytes = <usize>(2 * width);
  let narrowFrom = 0;
  for (let y = 0; y < height + 4; y += 2) {
    const row = canvas + y * stride;
    if (!wavelet && y < height && !isSmall(row, y + 1 < height ? row + stride : row, bytes)) narrowFrom = y + REACH;
    const narrow = y >= narrowFrom;
    if (wavelet) {
      liftRow(EVEN_53, canvas, stride, y, height, bytes);
      liftRow(ODD_53_VERTICAL, canvas, stride, y - 1, height, bytes);
    } else if (y >= 4 && y + 1 < height) {
      if (narrow) narrowFourRows(row - 4 * stride, stride, bytes);
      else liftFourRows(0, row - 4 * stride, stride, bytes);
    } else {
      liftRow(0, canvas, stride, y, height, bytes);
      liftRow(1, canvas, stride, y - 1, height, bytes);
      liftRow(2, canvas, stride, y - 2, height, bytes);
      liftRow(3, canvas, stride, y - 3, height, bytes);
    }
    for (let done = max(y - 4, 0); done < min(y - 2, height); done++) {
      inverseRow(canvas + done * stride, width, wavelet, narrow, scratch);
    }
  }
}
