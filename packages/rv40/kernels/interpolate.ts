// Interpolation (format.md, 9.2 and 9.3). Twins and contracts: src/plain/interpolate.ts.
//
// Inner loops test at the bottom: only then does V8 keep constants and splats out of them.
import { addDot, load8, store8, zipHigh16, zipLow16, zipLow8 } from '@x/presets/kernels/lanes';
import { sixTaps } from '@x/presets/kernels/realvideo';

function sixTapsAcross(to: usize, from: usize, stride: usize, width: usize, height: usize, taps: usize): void {
  const outer = v128.load16_splat(taps);
  const near = v128.load16_splat(taps, 4);
  const far = v128.load16_splat(taps, 6);
  const end = to + height * stride;
  from -= 2;
  if (width == 8) {
    do {
      const b = v128.load8x8_u(from, 1);
      const c = v128.load8x8_u(from, 2);
      const d = v128.load8x8_u(from, 3);
      store8(to, sixTaps(load8(from), b, c, d, v128.load8x8_u(from, 4), v128.load8x8_u(from, 5), outer, near, far));
      from += stride;
    } while ((to += stride) < end);
    return;
  }
  // Even and odd columns are filtered apart, since they share five of their six inputs.
  const low = i16x8.splat(255);
  do {
    const first = v128.load(from);
    const third = v128.load(from, 2);
    const fifth = v128.load(from, 4);
    const b = i16x8.shr_u(first, 8);
    const c = v128.and(third, low);
    const d = i16x8.shr_u(third, 8);
    const e = v128.and(fifth, low);
    const f = i16x8.shr_u(fifth, 8);
    const even = sixTaps(v128.and(first, low), b, c, d, e, f, outer, near, far);
    const odd = sixTaps(b, c, d, e, f, v128.and(v128.load(from, 6), low), outer, near, far);
    v128.store(to, zipLow8(i8x16.narrow_i16x8_u(even, even), i8x16.narrow_i16x8_u(odd, odd)));
    from += stride;
  } while ((to += stride) < end);
}

/** Walks down strips of eight columns with the six lines in registers. */
function sixTapsDown(to: usize, from: usize, stride: usize, width: usize, height: usize, taps: usize): void {
  const outer = v128.load16_splat(taps);
  const near = v128.load16_splat(taps, 4);
  const far = v128.load16_splat(taps, 6);
  let x: usize = 0;
  do {
    let at = from + x - 2 * stride;
    let a = load8(at);
    let b = load8((at += stride));
    let c = load8((at += stride));
    let d = load8((at += stride));
    let e = load8((at += stride));
    let out = to + x;
    const end = out + height * stride;
    do {
      const f = load8((at += stride));
      const g = load8((at += stride));
      const upper = sixTaps(a, b, c, d, e, f, outer, near, far);
      const samples = i8x16.narrow_i16x8_u(upper, sixTaps(b, c, d, e, f, g, outer, near, far));
      v128.store64_lane(out, samples, 0);
      v128.store64_lane((out += stride), samples, 1);
      a = c;
      b = d;
      c = e;
      d = f;
      e = g;
    } while ((out += stride) < end);
  } while ((x += 8) < width);
}

/** The mean of two rounded-up means is one too high where those differ in parity and either was rounded. */
function meanOfFour(to: usize, from: usize, stride: usize, height: usize): void {
  const end = to + height * stride;
  let upper = i8x16.avgr_u(v128.load(from), v128.load(from, 1));
  let upperOdd = v128.xor(v128.load(from), v128.load(from, 1));
  do {
    from += stride;
    const lower = i8x16.avgr_u(v128.load(from), v128.load(from, 1));
    const lowerOdd = v128.xor(v128.load(from), v128.load(from, 1));
    const excess = v128.and(v128.and(v128.or(upperOdd, lowerOdd), v128.xor(upper, lower)), i8x16.splat(1));
    v128.store(to, i8x16.sub(i8x16.avgr_u(upper, lower), excess));
    upper = lower;
    upperOdd = lowerOdd;
  } while ((to += stride) < end);
}

export function interpolateQuarters(
  to: usize,
  from: usize,
  stride: usize,
  width: usize,
  height: usize,
  fractions: i32,
  taps: usize,
  firstPass: usize,
): void {
  const tapsX = taps + 12 * (fractions & 3);
  const tapsY = taps + 12 * (fractions >> 2);
  // The format takes three quarters both ways as the mean of four samples.
  if (fractions == 15) meanOfFour(to, from, stride, height);
  else if (tapsY == taps) sixTapsAcross(to, from, stride, width, height, tapsX);
  else {
    if (tapsX != taps) {
      sixTapsAcross(firstPass, from - 2 * stride, stride, width, height + 5, tapsX);
      from = firstPass + 2 * stride;
    }
    sixTapsDown(to, from, stride, width, height, tapsY);
  }
}

/** Eight sums of RV30's four taps, over samples that are `step` apart. @inline */
function fourTaps(at: usize, step: usize, taps: usize): v128 {
  const before = i16x8.mul(load8(at - step), v128.load16_splat(taps));
  const near = i16x8.mul(load8(at), v128.load16_splat(taps, 2));
  const far = i16x8.mul(load8(at + step), v128.load16_splat(taps, 4));
  const beyond = i16x8.mul(load8(at + 2 * step), v128.load16_splat(taps, 6));
  return i16x8.add(i16x8.add(before, near), i16x8.add(far, beyond));
}

/** Nothing is rounded between the passes, so the second needs 32 bits. */
function fourTapsBothWays(to: usize, from: usize, stride: usize, end: usize, tapsX: usize, tapsY: usize): void {
  const upperTaps = v128.load32_splat(tapsY);
  const lowerTaps = v128.load32_splat(tapsY, 4);
  const rounding = i32x4.splat(128);
  let a = fourTaps(from - stride, 1, tapsX);
  let b = fourTaps(from, 1, tapsX);
  let c = fourTaps((from += stride), 1, tapsX);
  do {
    const d = fourTaps((from += stride), 1, tapsX);
    const left = addDot(addDot(rounding, zipLow16(a, b), upperTaps), zipLow16(c, d), lowerTaps);
    const right = addDot(addDot(rounding, zipHigh16(a, b), upperTaps), zipHigh16(c, d), lowerTaps);
    store8(to, i16x8.narrow_i32x4_s(i32x4.shr_s(left, 8), i32x4.shr_s(right, 8)));
    a = b;
    b = c;
    c = d;
  } while ((to += stride) < end);
}

function fourTapsOneWay(to: usize, from: usize, stride: usize, end: usize, step: usize, taps: usize): void {
  do {
    store8(to, i16x8.shr_s(i16x8.add(fourTaps(from, step, taps), i16x8.splat(8)), 4));
    from += stride;
  } while ((to += stride) < end);
}

export function interpolateThirds(
  to: usize,
  from: usize,
  stride: usize,
  width: usize,
  height: usize,
  fractions: i32,
  taps: usize,
): void {
  // Two thirds both ways has a filter of its own, the last in the table.
  const fx = fractions == 10 ? 3 : fractions & 3;
  const fy = fractions == 10 ? 3 : fractions >> 2;
  const end = to + height * stride;
  for (let x: usize = 0; x < width; x += 8) {
    if (fx && fy) fourTapsBothWays(to + x, from + x, stride, end, taps + 8 * fx, taps + 8 * fy);
    else fourTapsOneWay(to + x, from + x, stride, end, fx ? 1 : stride, taps + 8 * (fx | fy));
  }
}

/** @inline */
function weigh(a: v128, aWeight: v128, b: v128, bWeight: v128): v128 {
  return i16x8.add(i16x8.mul(a, aWeight), i16x8.mul(b, bWeight));
}

/** Two taps `step` apart, where the vector has a fraction in one direction only. */
function linear(to: usize, from: usize, stride: usize, end: usize, step: usize, eighths: i32, rounding: i32): void {
  const near = i16x8.splat(<i16>(8 - eighths));
  const far = i16x8.splat(<i16>eighths);
  const offset = i16x8.splat(<i16>(rounding >> 3));
  const toV = stride >> 1;
  do {
    const u = i16x8.add(weigh(load8(from), near, load8(from + step), far), offset);
    const v = i16x8.add(weigh(load8((from += toV)), near, load8(from + step), far), offset);
    const samples = i8x16.narrow_i16x8_u(i16x8.shr_u(u, 3), i16x8.shr_u(v, 3));
    v128.store64_lane(to, samples, 0);
    v128.store64_lane((to += toV), samples, 1);
    from += toV;
  } while ((to += toV) < end);
}

export function interpolateChroma(
  to: usize,
  from: usize,
  stride: usize,
  height: usize,
  ex: i32,
  ey: i32,
  rounding: i32,
): void {
  const end = to + height * stride;
  if (!ex || !ey) return linear(to, from, stride, end, ex ? 1 : stride, ex | ey, rounding);
  const left = i16x8.splat(<i16>(8 - ex));
  const right = i16x8.splat(<i16>ex);
  const upper = i16x8.splat(<i16>(8 - ey));
  const lower = i16x8.splat(<i16>ey);
  const offset = i16x8.splat(<i16>rounding);
  const toV = stride >> 1;
  let upperU = weigh(load8(from), left, v128.load8x8_u(from, 1), right);
  let upperV = weigh(load8((from += toV)), left, v128.load8x8_u(from, 1), right);
  do {
    const lowerU = weigh(load8((from += toV)), left, v128.load8x8_u(from, 1), right);
    const lowerV = weigh(load8((from += toV)), left, v128.load8x8_u(from, 1), right);
    const u = i16x8.add(weigh(upperU, upper, lowerU, lower), offset);
    const v = i16x8.add(weigh(upperV, upper, lowerV, lower), offset);
    const samples = i8x16.narrow_i16x8_u(i16x8.shr_u(u, 6), i16x8.shr_u(v, 6));
    v128.store64_lane(to, samples, 0);
    v128.store64_lane((to += toV), samples, 1);
    upperU = lowerU;
    upperV = lowerV;
  } while ((to += toV) < end);
}
