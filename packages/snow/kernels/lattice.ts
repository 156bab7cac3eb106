// The half-pel planes for the usual filter, {40, -10, 2, 0}, whose halved sums fit 16 bits. The twins are in
// src/plain/lattice.ts; they read the taps, so they serve every other filter too.

/** @inline */
function filterSum(inner: v128, middle: v128, outer: v128): v128 {
  const fifth = i16x8.sub(i16x8.shl(inner, 2), middle);
  return i16x8.add(i16x8.add(outer, fifth), i16x8.shl(fifth, 2));
}

/** The sum over the six samples from `before` on. @inline */
function sumAcross(before: usize): v128 {
  const inner = i16x8.add(v128.load8x8_u(before, 2), v128.load8x8_u(before, 3));
  const middle = i16x8.add(v128.load8x8_u(before, 1), v128.load8x8_u(before, 4));
  return filterSum(inner, middle, i16x8.add(v128.load8x8_u(before), v128.load8x8_u(before, 5)));
}

/** (sum + 16) >> 5. @inline */
function rounded(sum: v128): v128 {
  return i16x8.shr_s(i16x8.add(sum, i16x8.splat(16)), 5);
}

/** A centre point, unclipped, from six horizontal sums that have had 16 added. @inline */
function centreOf(s0: v128, s1: v128, s2: v128, s3: v128, s4: v128, s5: v128): v128 {
  const inner = i16x8.add(s2, s3);
  const middle = i16x8.add(s1, s4);
  // (outer - 5 middle + 20 inner) / 16 in two steps. It saturates only where the result is clipped anyway.
  const quarter = i16x8.add_sat_s(i16x8.shr_s(i16x8.sub(i16x8.add(s0, s5), middle), 2), i16x8.sub(inner, middle));
  return i16x8.shr_s(i16x8.add(i16x8.shr_s(quarter, 2), inner), 6);
}

/** The centre points of a square, without those to the right. */
export function filterSquareCentre(to: usize, from: usize, stride: i32, size: i32): void {
  const round = i16x8.splat(16);
  for (let x = 0; x < size; x += 8) {
    let at = from + x - 2 - 2 * stride;
    let s0 = i16x8.add(sumAcross(at), round);
    let s1 = i16x8.add(sumAcross((at += stride)), round);
    let s2 = i16x8.add(sumAcross((at += stride)), round);
    let s3 = i16x8.add(sumAcross((at += stride)), round);
    let s4 = i16x8.add(sumAcross((at += stride)), round);
    for (let out = to + x, end = out + size * stride; out < end; out += stride) {
      const s5 = i16x8.add(sumAcross((at += stride)), round);
      const upper = centreOf(s0, s1, s2, s3, s4, s5);
      const s6 = i16x8.add(sumAcross((at += stride)), round);
      const both = i8x16.narrow_i16x8_u(upper, centreOf(s1, s2, s3, s4, s5, s6));
      v128.store64_lane(out, both, 0);
      v128.store64_lane((out += stride), both, 1);
      s0 = s2;
      s1 = s3;
      s2 = s4;
      s3 = s5;
      s4 = s6;
    }
  }
}

/** The points to the right of each sample, in groups of eight columns and two rows. */
export function filterAcross(to: usize, from: usize, stride: i32, width: i32, height: i32): void {
  for (let x = 0; x < width; x += 8) {
    for (let at = from + x - 2, out = to + x, end = out + height * stride; out < end; at += stride, out += stride) {
      const upper = rounded(sumAcross(at));
      const both = i8x16.narrow_i16x8_u(upper, rounded(sumAcross((at += stride))));
      v128.store64_lane(out, both, 0);
      v128.store64_lane((out += stride), both, 1);
    }
  }
}

/** The points below each sample. It goes down each column, so that every sample is loaded once. */
export function filterDown(to: usize, from: usize, stride: i32, width: i32, height: i32): void {
  for (let x = 0; x < width; x += 8) {
    let at = from + x - 2 * stride;
    let s0 = v128.load8x8_u(at);
    let s1 = v128.load8x8_u((at += stride));
    let s2 = v128.load8x8_u((at += stride));
    let s3 = v128.load8x8_u((at += stride));
    let s4 = v128.load8x8_u((at += stride));
    for (let out = to + x, end = out + height * stride; out < end; out += stride) {
      const s5 = v128.load8x8_u((at += stride));
      const s6 = v128.load8x8_u((at += stride));
      const upper = filterSum(i16x8.add(s2, s3), i16x8.add(s1, s4), i16x8.add(s0, s5));
      const lower = filterSum(i16x8.add(s3, s4), i16x8.add(s2, s5), i16x8.add(s1, s6));
      const both = i8x16.narrow_i16x8_u(rounded(upper), rounded(lower));
      v128.store64_lane(out, both, 0);
      v128.store64_lane((out += stride), both, 1);
      s0 = s2;
      s1 = s3;
      s2 = s4;
      s3 = s5;
      s4 = s6;
    }
  }
}

/** The centre points, and those to the right of each sample. */
function filterCentre(centre: usize, right: usize, from: usize, stride: i32, width: i32, height: i32): void {
  // Adding 16 to each horizontal sum rounds both the points to the right and the centres.
  const round = i16x8.splat(16);
  for (let x = 0; x < width; x += 8) {
    let at = from + x - 2 - 2 * stride;
    let s0 = i16x8.add(sumAcross(at), round);
    let s1 = i16x8.add(sumAcross((at += stride)), round);
    let s2 = i16x8.add(sumAcross((at += stride)), round);
    let s3 = i16x8.add(sumAcross((at += stride)), round);
    let s4 = i16x8.add(sumAcross((at += stride)), round);
    for (let out = x; out < height * stride; out += stride) {
      const s5 = i16x8.add(sumAcross((at += stride)), round);
      const both = i8x16.narrow_i16x8_u(centreOf(s0, s1, s2, s3, s4, s5), i16x8.shr_s(s2, 5));
      v128.store64_lane(centre + out, both, 0);
      v128.store64_lane(right + out, both, 1);
      s0 = s1;
      s1 = s2;
      s2 = s3;
      s3 = s4;
      s4 = s5;
    }
  }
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
    if (planes & 8) filterCentre(right + 2 * planeBytes + x, right + x, from + x, stride, 16, 16);
    else if (planes & 2) filterAcross(right + x, from + x, stride, 16, 16);
    if (planes & 4) filterDown(right + planeBytes + x, from + x, stride, 16, 16);
  }
}
