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

/** No term of the 9/7 is more than 21.4 times the largest input, so inputs up to this keep them within 16 bits. */
const NARROW_LIMIT = 1500;
/** An input row has a part in the terms of this many rows of the loop in `inversePass`. */
const REACH = 12;

/** @inline */
function largestOf(a: v128, b: v128, c: v128, d: v128): v128 {
  return i16x8.max_u(i16x8.max_u(i16x8.abs(a), i16x8.abs(b)), i16x8.max_u(i16x8.abs(c), i16x8.abs(d)));
}

/** @inline */
function isNarrow(largest: v128): bool {
  return !v128.any_true(i16x8.sub_sat_u(largest, i16x8.splat(<i16>NARROW_LIMIT)));
}

/** The four vertical 9/7 steps, exact for any values, for the eight new rows of a column of `liftEightRows`. */
function liftWideColumn(at: usize, stride: usize): void {
  for (let pair = 0; pair < 4; pair++, at += 2 * stride) {
    const old1 = v128.load(at + stride);
    const old2 = v128.load(at + 2 * stride);
    const old3 = v128.load(at + 3 * stride);
    const new4 = lift(0, v128.load(at + 4 * stride), old3, v128.load(at + 5 * stride));
    const new3 = lift(1, old3, old2, new4);
    const new2 = lift(2, old2, old1, new3);
    v128.store(at + stride, lift(3, old1, v128.load(at), new2));
    v128.store(at + 2 * stride, new2);
    v128.store(at + 3 * stride, new3);
    v128.store(at + 4 * stride, new4);
  }
}

/**
 * The vertical 9/7 steps on eight new rows, after four from `top` that are under way. Each column of twelve is loaded
 * once, and left alone if it is zero. Returns whether all values were within the limit.
 */
function liftEightRows(top: usize, stride: usize, bytes: usize): bool {
  let narrow = true;
  for (let column = top; column < top + bytes; column += 16) {
    let at = column;
    const r0 = v128.load(at);
    const r1 = v128.load((at += stride));
    let r2 = v128.load((at += stride));
    let r3 = v128.load((at += stride));
    let r4 = v128.load((at += stride));
    let r5 = v128.load((at += stride));
    let r6 = v128.load((at += stride));
    let r7 = v128.load((at += stride));
    let r8 = v128.load((at += stride));
    let r9 = v128.load((at += stride));
    let r10 = v128.load((at += stride));
    const r11 = v128.load(at + stride);
    const largest = i16x8.max_u(
      i16x8.max_u(largestOf(r0, r1, r2, r3), largestOf(r4, r5, r6, r7)),
      largestOf(r8, r9, r10, r11),
    );
    if (!v128.any_true(largest)) continue;
    if (!isNarrow(largest)) {
      liftWideColumn(column, stride);
      narrow = false;
      continue;
    }
    r10 = lift(NARROW, r10, r9, r11);
    r8 = lift(NARROW, r8, r7, r9);
    r6 = lift(NARROW, r6, r5, r7);
    r4 = lift(NARROW, r4, r3, r5);
    r9 = lift(1, r9, r8, r10);
    r7 = lift(1, r7, r6, r8);
    r5 = lift(1, r5, r4, r6);
    r3 = lift(1, r3, r2, r4);
    v128.store(at, r10);
    v128.store((at -= stride), r9);
    v128.store((at -= stride), (r8 = lift(NARROW + 2, r8, r7, r9)));
    r6 = lift(NARROW + 2, r6, r5, r7);
    v128.store((at -= stride), lift(NARROW + 3, r7, r6, r8));
    v128.store((at -= stride), r6);
    r4 = lift(NARROW + 2, r4, r3, r5);
    v128.store((at -= stride), lift(NARROW + 3, r5, r4, r6));
    v128.store((at -= stride), r4);
    r2 = lift(NARROW + 2, r2, r1, r3);
    v128.store((at -= stride), lift(NARROW + 3, r3, r2, r4));
    v128.store((at -= stride), r2);
    v128.store(at - stride, lift(NARROW + 3, r1, r0, r2));
  }
  return narrow;
}

/** Copies the vector after the end of ten rows, which `liftEightRows` may overwrite in part. */
function copyOverhang(to: usize, toStride: usize, from: usize, stride: usize): void {
  for (let i: usize = 0; i < 10; i++) v128.store(to + i * toStride, v128.load(from + i * stride));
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

/** The lanes of `now` moved up by one, with the last of `before` coming in. @inline */
function delayed(before: v128, now: v128): v128 {
  return i16x8.shuffle(before, now, 7, 8, 9, 10, 11, 12, 13, 14);
}

/** Where element `x` of a row lies, once its even and odd elements are apart. @inline */
function element(even: usize, odd: usize, x: i32): usize {
  return select<usize>(odd, even, x & 1) + (x & ~1);
}

/** All horizontal 9/7 steps in one sweep, for a row of at least five values whose terms fit 16 bits. */
function narrowRow(row: usize, width: i32, scratch: usize): void {
  const bytes = <usize>((width + 1) & ~1);
  const even = scratch + 16;
  const odd = even + ((bytes + 47) & ~15);
  for (let x: usize = 0; x < bytes; x += 16) {
    v128.store(even + x, v128.load(row + x));
    v128.store(odd + x, v128.load(row + bytes + x));
  }
  // The steps are symmetric, so mirroring their input once is as good as mirroring after each.
  store<i16>(odd - 2, load<i16>(row + bytes));
  store<i16>(even - 2, load<i16>(row, 2));
  store<i16>(odd - 4, load<i16>(row + bytes, 2));
  for (let i = 0; i < 4; i++) {
    store<i16>(element(even, odd, width + i), load<i16>(element(row, row + bytes, width - 2 - i)));
  }
  const end = row + 2 * width;
  const beyond = v128.load(end);
  const further = v128.load(end, 16);
  // A step that needs the element after its own runs one lane late, so the input is read two lanes ahead.
  let first = lift(NARROW, v128.load(even - 12), v128.load(odd - 14), v128.load(odd - 12));
  let second = lift(1, v128.load(odd - 14), delayed(first, first), first);
  let third = lift(NARROW + 2, delayed(first, first), delayed(second, second), second);
  for (let evens = even, odds = odd; row < end; row += 32, evens += 16, odds += 16) {
    const oddBefore = v128.load(odds, 2);
    const nextFirst = lift(NARROW, v128.load(evens, 4), oddBefore, v128.load(odds, 4));
    const lateFirst = delayed(first, nextFirst);
    const nextSecond = lift(1, oddBefore, lateFirst, nextFirst);
    const lateSecond = delayed(second, nextSecond);
    const nextThird = lift(NARROW + 2, lateFirst, lateSecond, nextSecond);
    const lateThird = delayed(third, nextThird);
    const fourth = lift(NARROW + 3, lateSecond, lateThird, nextThird);
    v128.store(row, i16x8.shuffle(lateThird, fourth, 0, 8, 1, 9, 2, 10, 3, 11));
    v128.store(row, i16x8.shuffle(lateThird, fourth, 4, 12, 5, 13, 6, 14, 7, 15), 16);
    first = nextFirst;
    second = nextSecond;
    third = nextThird;
  }
  v128.store(end, beyond);
  v128.store(end, further, 16);
}

function inverseRow(row: usize, width: i32, wavelet: i32, scratch: usize): void {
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
  } else {
    liftRun(0, even, row, odd - 2, odd, bytes);
    mirrorEven(even, evens);
    liftRun(1, odd, odd, even, even + 2, bytes);
    mirrorOdd(odd, odds);
    liftRun(2, even, even, odd - 2, odd, bytes);
    mirrorEven(even, evens);
    liftAndInterleave(3, row, even, odd, width);
  }
}

/** Whether two rows are within the limit. It may look at a few values beyond them. */
function isSmall(upper: usize, lower: usize, bytes: usize): bool {
  let largest = i16x8.splat(0);
  for (let x: usize = 0; x < bytes; x += 16) {
    largest = i16x8.max_u(largest, i16x8.max_u(i16x8.abs(v128.load(upper + x)), i16x8.abs(v128.load(lower + x))));
  }
  return isNarrow(largest);
}

export function inversePass(canvas: usize, stride: i32, width: i32, height: i32, wavelet: i32, scratch: usize): void {
  const bytes = <usize>(2 * width);
  let narrowFrom = 0;
  for (let y = 0, done = 0; done < height; y += 2) {
    const row = canvas + y * stride;
    // The rows that a group finishes go back further than its last pair's.
    const first = y;
    if (wavelet) {
      liftRow(EVEN_53, canvas, stride, y, height, bytes);
      liftRow(ODD_53_VERTICAL, canvas, stride, y - 1, height, bytes);
    } else if (y >= 4 && y + 7 < height) {
      const overhang = row - 3 * stride + bytes;
      if (bytes & 15) copyOverhang(scratch, 16, overhang, stride);
      y += 6;
      if (!liftEightRows(row - 4 * stride, stride, bytes)) narrowFrom = y + REACH;
      if (bytes & 15) copyOverhang(overhang, stride, scratch, 16);
    } else {
      if (y < height && !isSmall(row, y + 1 < height ? row + stride : row, bytes)) narrowFrom = y + REACH;
      liftRow(0, canvas, stride, y, height, bytes);
      liftRow(1, canvas, stride, y - 1, height, bytes);
      liftRow(2, canvas, stride, y - 2, height, bytes);
      liftRow(3, canvas, stride, y - 3, height, bytes);
    }
    for (; done < min(y - 2, height); done++) {
      if (!wavelet && first >= narrowFrom && width > 4) narrowRow(canvas + done * stride, width, scratch);
      else inverseRow(canvas + done * stride, width, wavelet, scratch);
    }
  }
}
