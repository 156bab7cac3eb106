// One pass of the inverse transform. Rows go through all vertical steps and then the horizontal ones while they are
// still in the cache. The twin is in src/plain/wavelet.ts.
import { inverseRow, narrowRow } from './inverse-rows';
import { EVEN_53, lift, liftRow, NARROW, ODD_53_VERTICAL } from './lifting';

/** In both directions together, no term of the 9/7 is more than 21.4 times the largest input, so up to this all fit 16 bits. */
const PASS_LIMIT = 1500;
/** The same for one direction, where the factor is 9. Key frames mostly lie between the two. */
const DIRECTION_LIMIT = 3600;
/** An input row has a part in the terms of this many rows of the loop in `inversePass`. */
const REACH = 12;

/** @inline */
function largestOf(largest: v128, a: v128, b: v128): v128 {
  return i16x8.max_u(i16x8.max_u(largest, i16x8.abs(a)), i16x8.abs(b));
}

/** @inline */
function highestOf(a: v128, b: v128, c: v128): v128 {
  return i16x8.max_s(i16x8.max_s(a, b), c);
}

/** @inline */
function lowestOf(a: v128, b: v128, c: v128): v128 {
  return i16x8.min_s(i16x8.min_s(a, b), c);
}

/** @inline */
function exceeds(magnitudes: v128, limit: i32): bool {
  return v128.any_true(i16x8.sub_sat_u(magnitudes, i16x8.splat(<i16>limit)));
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
 * once, and left alone if it is zero. Returns whether all values were within `PASS_LIMIT`.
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
    // Twelve magnitudes would not fit the registers beside their values.
    const highest = highestOf(
      highestOf(highestOf(highestOf(r0, r1, r2), r3, r4), r5, r6),
      highestOf(r7, r8, r9),
      i16x8.max_s(r10, r11),
    );
    const lowest = lowestOf(
      lowestOf(lowestOf(lowestOf(r0, r1, r2), r3, r4), r5, r6),
      lowestOf(r7, r8, r9),
      i16x8.min_s(r10, r11),
    );
    const largest = i16x8.max_u(i16x8.abs(highest), i16x8.abs(lowest));
    if (!v128.any_true(largest)) continue;
    if (exceeds(largest, PASS_LIMIT)) {
      narrow = false;
      if (exceeds(largest, DIRECTION_LIMIT)) {
        liftWideColumn(column, stride);
        continue;
      }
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

/** Whether two rows are within a limit. It may look at a few values beyond them. */
function isSmall(upper: usize, lower: usize, bytes: usize, limit: i32): bool {
  let largest = i16x8.splat(0);
  for (let x: usize = 0; x < bytes; x += 16) largest = largestOf(largest, v128.load(upper + x), v128.load(lower + x));
  return !exceeds(largest, limit);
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
      if (y < height && !isSmall(row, y + 1 < height ? row + stride : row, bytes, PASS_LIMIT)) narrowFrom = y + REACH;
      liftRow(0, canvas, stride, y, height, bytes);
      liftRow(1, canvas, stride, y - 1, height, bytes);
      liftRow(2, canvas, stride, y - 2, height, bytes);
      liftRow(3, canvas, stride, y - 3, height, bytes);
    }
    for (; done < min(y - 2, height); done++) {
      const line = canvas + done * stride;
      const half = (width + 1) & ~1;
      const isNarrow = !wavelet && (first >= narrowFrom || isSmall(line, line + half, half, DIRECTION_LIMIT));
      if (isNarrow && width > 4) narrowRow(line, width, scratch);
      else inverseRow(line, width, wavelet, scratch);
    }
  }
}
