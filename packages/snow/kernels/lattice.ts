// The half-pel planes for the usual filter, {40, -10, 2, 0}, whose halved sums fit 16 bits. The twins are in
// src/plain/lattice.ts; they read the taps, so they serve every other filter too. Each filter makes a square of 16,
// in two strips of eight columns. Loops test at their end, since only then does V8 keep their constants in registers.
import { load8 } from '@x/presets/kernels/lanes';

/** The halved sum plus 16, which rounds both the points that it makes itself and the centres. @inline */
function filterSum(inner: v128, middle: v128, outer: v128): v128 {
  return i16x8.add(
    i16x8.mul(i16x8.sub(i16x8.shl(inner, 2), middle), i16x8.splat(5)),
    i16x8.add(outer, i16x8.splat(16)),
  );
}

/** The sum over the six samples from `before` on. @inline */
function sumAcross(before: usize): v128 {
  const inner = i16x8.add(v128.load8x8_u(before, 2), v128.load8x8_u(before, 3));
  const middle = i16x8.add(v128.load8x8_u(before, 1), v128.load8x8_u(before, 4));
  return filterSum(inner, middle, i16x8.add(load8(before), v128.load8x8_u(before, 5)));
}

/** A centre point, unclipped, from six horizontal sums. @inline */
function centreOf(s0: v128, s1: v128, s2: v128, s3: v128, s4: v128, s5: v128): v128 {
  const inner = i16x8.add(s2, s3);
  const middle = i16x8.add(s1, s4);
  // (outer - 5 middle + 20 inner) / 16 in two steps. It saturates only where the result is clipped anyway.
  const quarter = i16x8.add_sat_s(i16x8.shr_s(i16x8.sub(i16x8.add(s0, s5), middle), 2), i16x8.sub(inner, middle));
  return i16x8.shr_s(i16x8.add(i16x8.shr_s(quarter, 2), inner), 6);
}

/** @inline */
function storeRows(to: usize, stride: usize, rows: v128): void {
  v128.store64_lane(to, rows, 0);
  v128.store64_lane(to + stride, rows, 1);
}

/** The points that two sums make. @inline */
function pointsOf(first: v128, second: v128): v128 {
  return i8x16.narrow_i16x8_u(i16x8.shr_s(first, 5), i16x8.shr_s(second, 5));
}

/** The points to the right of each sample. */
export function filterAcross(to: usize, from: usize, stride: usize): void {
  const end = to + 16 * stride;
  from -= 2;
  do {
    v128.store(to, pointsOf(sumAcross(from), sumAcross(from + 8)));
    from += stride;
  } while ((to += stride) < end);
}

/** The points below each sample. It goes down each column, so that every sample is loaded once. */
export function filterDown(to: usize, from: usize, stride: usize): void {
  const end = to + 16 * stride;
  let x = 0;
  do {
    let at = from + x - 2 * stride;
    let out = to + x;
    let s0 = load8(at);
    let s1 = load8((at += stride));
    let s2 = load8((at += stride));
    let s3 = load8((at += stride));
    let s4 = load8((at += stride));
    do {
      const s5 = load8((at += stride));
      const s6 = load8((at += stride));
      const upper = filterSum(i16x8.add(s2, s3), i16x8.add(s1, s4), i16x8.add(s0, s5));
      const lower = filterSum(i16x8.add(s3, s4), i16x8.add(s2, s5), i16x8.add(s1, s6));
      storeRows(out, stride, pointsOf(upper, lower));
      s0 = s2;
      s1 = s3;
      s2 = s4;
      s3 = s5;
      s4 = s6;
    } while ((out += 2 * stride) < end);
  } while ((x += 8) < 16);
}

/** The centre points and, unless `toRight` is 0, that far from them the points to the right of each sample. */
export function filterCentre(to: usize, toRight: usize, from: usize, stride: usize): void {
  const end = to + 16 * stride;
  let x = 0;
  do {
    let at = from + x - 2 - 2 * stride;
    let out = to + x;
    let s0 = sumAcross(at);
    let s1 = sumAcross((at += stride));
    let s2 = sumAcross((at += stride));
    let s3 = sumAcross((at += stride));
    let s4 = sumAcross((at += stride));
    do {
      const s5 = sumAcross((at += stride));
      const upper = centreOf(s0, s1, s2, s3, s4, s5);
      if (toRight) storeRows(out + toRight, stride, pointsOf(s2, s3));
      const s6 = sumAcross((at += stride));
      storeRows(out, stride, i8x16.narrow_i16x8_u(upper, centreOf(s1, s2, s3, s4, s5, s6)));
      s0 = s2;
      s1 = s3;
      s2 = s4;
      s3 = s5;
      s4 = s6;
    } while ((out += 2 * stride) < end);
  } while ((x += 8) < 16);
}

export function filterTiles(
  wanted: usize,
  from: usize,
  right: usize,
  planeBytes: i32,
  stride: i32,
  _filter: usize,
  _scratch: usize,
): void {
  for (let x = 0; x < stride; x += 16, wanted++) {
    const planes = load<u8>(wanted);
    store<u8>(wanted, 0);
    if (planes & 8) filterCentre(right + 2 * planeBytes + x, -2 * planeBytes, from + x, stride);
    else if (planes & 2) filterAcross(right + x, from + x, stride);
    if (planes & 4) filterDown(right + planeBytes + x, from + x, stride);
  }
}
