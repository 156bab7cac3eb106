// Interpolation (format.md, 8.2 and 8.3). Twins and contracts: src/plain/inter.ts.
//
// Inner loops test at the bottom: only then does V8 keep constants and splats out of them.
import { averageDown, load8 } from '@x/presets/kernels/lanes';
import { sixTaps } from '@x/presets/kernels/realvideo';

/** @inline */
function put(to: usize, lanes: v128, blend: bool): void {
  let samples = i8x16.narrow_i16x8_u(lanes, lanes);
  if (blend) samples = averageDown(samples, v128.load64_zero(to));
  v128.store64_lane(to, samples, 0);
}

/** @inline */
function put16(to: usize, samples: v128, blend: bool): void {
  v128.store(to, blend ? averageDown(samples, v128.load(to)) : samples);
}

/** @inline */
function across(at: usize, outer: v128, near: v128, far: v128): v128 {
  const from = at - 2;
  return sixTaps(
    v128.load8x8_u(from),
    v128.load8x8_u(from, 1),
    v128.load8x8_u(from, 2),
    v128.load8x8_u(from, 3),
    v128.load8x8_u(from, 4),
    v128.load8x8_u(from, 5),
    outer,
    near,
    far,
  );
}

/** A row as the vertical pass sees it. @inline */
function firstPass(at: usize, isFiltered: bool, outer: v128, near: v128, far: v128): v128 {
  if (!isFiltered) return load8(at);
  const lanes = across(at, outer, near, far);
  return i16x8.extend_low_i8x16_u(i8x16.narrow_i16x8_u(lanes, lanes));
}

function filterAcross(
  to: usize,
  from: usize,
  stride: usize,
  width: usize,
  height: i32,
  taps: usize,
  blend: bool,
): void {
  const outer = v128.load16_splat(taps);
  const near = v128.load16_splat(taps, 4);
  const far = v128.load16_splat(taps, 6);
  for (let x: usize = 0; x < width; x += 8) {
    let at = x;
    const end = x + height * stride;
    do put(to + at, across(from + at, outer, near, far), blend);
    while ((at += stride) < end);
  }
}

/** Walks down strips of eight columns with the six rows in registers, so each row is filtered across only once. @inline */
function filterDown(
  to: usize,
  from: usize,
  stride: usize,
  width: usize,
  height: i32,
  tapsX: usize,
  tapsY: usize,
  isBothWays: bool,
  blend: bool,
): void {
  const outerX = v128.load16_splat(tapsX);
  const nearX = v128.load16_splat(tapsX, 4);
  const farX = v128.load16_splat(tapsX, 6);
  const outer = v128.load16_splat(tapsY);
  const near = v128.load16_splat(tapsY, 4);
  const far = v128.load16_splat(tapsY, 6);
  for (let x: usize = 0; x < width; x += 8) {
    let at = from + x - 2 * stride;
    let a = firstPass(at, isBothWays, outerX, nearX, farX);
    let b = firstPass((at += stride), isBothWays, outerX, nearX, farX);
    let c = firstPass((at += stride), isBothWays, outerX, nearX, farX);
    let d = firstPass((at += stride), isBothWays, outerX, nearX, farX);
    let e = firstPass((at += stride), isBothWays, outerX, nearX, farX);
    let out = to + x;
    const end = out + height * stride;
    do {
      const f = firstPass((at += stride), isBothWays, outerX, nearX, farX);
      put(out, sixTaps(a, b, c, d, e, f, outer, near, far), blend);
      a = b;
      b = c;
      c = d;
      d = e;
      e = f;
    } while ((out += stride) < end);
  }
}

function copy(to: usize, from: usize, stride: usize, width: usize, height: i32, blend: bool): void {
  for (let x: usize = 0; x < width; x += 16) {
    let at = x;
    const end = x + height * stride;
    do put16(to + at, v128.load(from + at), blend);
    while ((at += stride) < end);
  }
}

/** Two taps, `step` apart, without leaving bytes: (3a + b + 2) >> 2 is the mean of a and the rounded-down mean of both. */
function linear(
  to: usize,
  from: usize,
  stride: usize,
  width: usize,
  height: i32,
  step: usize,
  fraction: i32,
  blend: bool,
): void {
  const near = fraction == 3 ? from + step : from;
  const far = fraction == 3 ? from : from + step;
  for (let x: usize = 0; x < width; x += 16) {
    let at = x;
    const end = x + height * stride;
    do {
      const a = v128.load(near + at);
      const b = v128.load(far + at);
      put16(to + at, i8x16.avgr_u(a, fraction == 2 ? b : averageDown(a, b)), blend);
    } while ((at += stride) < end);
  }
}

/** Four times the value that lies `quarters` of the way from a to b. @inline */
function between(a: v128, b: v128, quarters: v128): v128 {
  return i16x8.add(i16x8.shl(a, 2), i16x8.mul(i16x8.sub(b, a), quarters));
}

/** Even and odd columns are filtered apart, as the low and the high bytes of 16-bit lanes, which needs no shuffles. */
function bilinear(
  to: usize,
  from: usize,
  stride: usize,
  width: usize,
  height: i32,
  fx: i32,
  fy: i32,
  blend: bool,
): void {
  const across = i16x8.splat(<i16>fx);
  const down = i16x8.splat(<i16>fy);
  const low = i16x8.splat(255);
  for (let x: usize = 0; x < width; x += 16) {
    let at = from + x;
    let out = to + x;
    const end = out + height * stride;
    let evenAbove = between(v128.and(v128.load(at), low), i16x8.shr_u(v128.load(at), 8), across);
    let oddAbove = between(i16x8.shr_u(v128.load(at), 8), i16x8.shr_u(v128.load(at, 1), 8), across);
    do {
      const samples = v128.load((at += stride));
      const evenBelow = between(v128.and(samples, low), i16x8.shr_u(samples, 8), across);
      const oddBelow = between(i16x8.shr_u(samples, 8), i16x8.shr_u(v128.load(at, 1), 8), across);
      const even = i16x8.add(between(evenAbove, evenBelow, down), i16x8.splat(8));
      const odd = i16x8.add(between(oddAbove, oddBelow, down), i16x8.splat(8));
      put16(out, v128.or(i16x8.shr_u(even, 4), v128.andnot(i16x8.shl(odd, 4), low)), blend);
      evenAbove = evenBelow;
      oddAbove = oddBelow;
    } while ((out += stride) < end);
  }
}

export function predictLuma(
  to: usize,
  from: usize,
  stride: usize,
  width: usize,
  height: i32,
  fractions: i32,
  blend: bool,
  taps: usize,
): void {
  const fx = fractions & 3;
  const fy = fractions >> 2;
  const tapsX = taps + 12 * fx;
  const tapsY = taps + 12 * fy;
  if (fractions == 0) copy(to, from, stride, width, height, blend);
  else if (fractions == 15) bilinear(to, from, stride, width, height, 2, 2, blend);
  else if (fy == 0) filterAcross(to, from, stride, width, height, tapsX, blend);
  else if (fx == 0) filterDown(to, from, stride, width, height, tapsX, tapsY, false, blend);
  else filterDown(to, from, stride, width, height, tapsX, tapsY, true, blend);
}

export function predictChroma(
  to: usize,
  from: usize,
  stride: usize,
  width: usize,
  height: i32,
  fractions: i32,
  blend: bool,
): void {
  const fx = fractions & 3;
  const fy = fractions == 15 ? 2 : fractions >> 2;
  for (let plane: usize = 0; plane < stride; plane += stride >> 1) {
    if (fractions == 0) copy(to + plane, from + plane, stride, width, height, blend);
    else if (fy == 0) linear(to + plane, from + plane, stride, width, height, 1, fx, blend);
    else if (fx == 0) linear(to + plane, from + plane, stride, width, height, stride, fy, blend);
    else bilinear(to + plane, from + plane, stride, width, height, fx, fy, blend);
  }
}

/** Loads a byte of every cache line. The result means nothing. */
export function prefetch(at: usize, bytes: usize): i32 {
  let seen = 0;
  for (const end = at + bytes; at < end; at += 128) seen |= load<u8>(at) | load<u8>(at, 64);
  return seen;
}

export function extendRows(at: usize, stride: usize, width: usize, height: i32, border: usize): void {
  for (; height > 0; height--, at += stride) {
    const first = v128.load8_splat(at);
    const last = v128.load8_splat(at + width - 1);
    for (let x: usize = 0; x < border; x += 16) {
      v128.store(at - border + x, first);
      v128.store(at + width + x, last);
    }
  }
}

export function copyBlock(to: usize, toStride: usize, from: usize, fromStride: usize, width: usize, height: i32): void {
  for (; height > 0; height--, to += toStride, from += fromStride) {
    let x: usize = 0;
    for (; x + 16 <= width; x += 16) v128.store(to + x, v128.load(from + x));
    for (; x + 4 <= width; x += 4) store<u32>(to + x, load<u32>(from + x));
    for (; x < width; x += 2) store<u16>(to + x, load<u16>(from + x));
  }
}
