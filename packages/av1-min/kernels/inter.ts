import { COMPOUND_BIAS, PRED_STRIDE } from '../src/portable/layout';
import { hadamard8 } from './distortion';
import { clip, high32, high64, low32, low64, splat16, sum32, transpose8, wideSum32 } from './simd';

/** The rounded mean of two finished predictions: a quick stand-in for a compound one. The height is a multiple of 4. */
export function average(dst: usize, a: usize, b: usize, width: i32, height: i32): void {
  for (let x = 0; x < width << 1; x += 16) {
    for (let at = x; at < height * PRED_STRIDE; at += 4 * PRED_STRIDE) {
      const to = dst + at;
      const p = a + at;
      const q = b + at;
      v128.store(to, i16x8.avgr_u(v128.load(p), v128.load(q)));
      v128.store(to, i16x8.avgr_u(v128.load(p, PRED_STRIDE), v128.load(q, PRED_STRIDE)), PRED_STRIDE);
      v128.store(to, i16x8.avgr_u(v128.load(p, 2 * PRED_STRIDE), v128.load(q, 2 * PRED_STRIDE)), 2 * PRED_STRIDE);
      v128.store(to, i16x8.avgr_u(v128.load(p, 3 * PRED_STRIDE), v128.load(q, 3 * PRED_STRIDE)), 3 * PRED_STRIDE);
    }
  }
}

/** Stores twice the SATD of each 8x8 samples, eight to a row, and returns their sum. See the plain twin. */
export function satdCells(
  cells: usize,
  src: usize,
  stride: i32,
  pred: usize,
  other: usize,
  width: i32,
  height: i32,
): i32 {
  let total = 0;
  for (let y = 0; y < height; y += 8, cells += 32, src += 8 * stride) {
    for (let x = 0; x < width << 1; x += 16) {
      const at = y * PRED_STRIDE + x;
      const cell = other ? pairCell(src + x, stride, pred + at, other + at) : singleCell(src + x, stride, pred + at);
      store<i32>(cells + (x >> 2), cell);
      total += cell;
    }
  }
  return total;
}

function singleCell(src: usize, stride: i32, pred: usize): i32 {
  return sum32(hadamard8(src, stride, pred, 0, false));
}

function pairCell(src: usize, stride: i32, pred: usize, other: usize): i32 {
  return sum32(hadamard8(src, stride, pred, other, true));
}

/** Finishes a compound prediction. The height is even. */
export function combine(dst: usize, a: usize, b: usize, width: i32, height: i32, maximum: i32): void {
  const limit = splat16(maximum);
  for (let x = 0; x < width << 1; x += 16) {
    for (let at = x; at < height * PRED_STRIDE; at += 2 * PRED_STRIDE) {
      v128.store(dst + at, combined(v128.load(a + at), v128.load(b + at), limit));
      v128.store(
        dst + at,
        combined(v128.load(a + at, PRED_STRIDE), v128.load(b + at, PRED_STRIDE), limit),
        PRED_STRIDE,
      );
    }
  }
}

/** A sum that saturates would have been clipped anyway. @inline */
function combined(a: v128, b: v128, limit: v128): v128 {
  return clip(i16x8.shr_s(i16x8.add_sat_s(i16x8.add_sat_s(a, b), splat16(2 * COMPOUND_BIAS + 16)), 5), limit);
}

/** Blends a neighbour's prediction into `dst`. The mask of 64ths runs down the rows, or else along them. */
export function blendOverlap(dst: usize, other: usize, width: i32, height: i32, mask: usize, downwards: i32): void {
  for (let x = 0; x < width; x += 8) {
    const inside = i16x8.gt_s(splat16(width - x), i16x8(0, 1, 2, 3, 4, 5, 6, 7));
    for (let y = 0; y < height; y++) {
      const own = downwards ? i16x8.splat(load<u8>(mask + y)) : v128.load8x8_u(mask + x);
      const share = v128.and(i16x8.shl(i16x8.sub(i16x8.splat(64), own), 9), inside);
      const at = y * PRED_STRIDE + (x << 1);
      const samples = v128.load(dst + at);
      v128.store(dst + at, i16x8.add(samples, i16x8.q15mulr_sat_s(i16x8.sub(v128.load(other + at), samples), share)));
    }
  }
}

/** Sums the products of a prediction's gradients and its error. See the plain twin. */
export function motionGradient(
  sums: usize,
  src: usize,
  stride: i32,
  pred: usize,
  moving: usize,
  width: i32,
  height: i32,
  span: i32,
): void {
  let xx = i32x4.splat(0);
  let xy = xx;
  let yy = xx;
  let xe = xx;
  let ye = xx;
  const rowStep = height > 16 ? 2 : 1;
  for (let x = 0; x < width; x += 8) {
    const columns = i16x8.add(splat16((x & (span - 1)) - 1), i16x8(0, 1, 2, 3, 4, 5, 6, 7));
    const inside = i16x8.lt_u(columns, splat16(span - 2));
    let at = PRED_STRIDE + (x << 1);
    let from = src + stride + (x << 1);
    do {
      const aboveLeft = moving + at - PRED_STRIDE - 2;
      const across = v128.and(
        i16x8.sub(v128.load(aboveLeft, PRED_STRIDE + 4), v128.load(aboveLeft, PRED_STRIDE)),
        inside,
      );
      const down = v128.and(i16x8.sub(v128.load(aboveLeft, 2 * PRED_STRIDE + 2), v128.load(aboveLeft, 2)), inside);
      const error = i16x8.sub(v128.load(from), v128.load(pred + at));
      xx = i32x4.add(xx, i32x4.dot_i16x8_s(across, across));
      xy = i32x4.add(xy, i32x4.dot_i16x8_s(across, down));
      yy = i32x4.add(yy, i32x4.dot_i16x8_s(down, down));
      xe = i32x4.add(xe, i32x4.dot_i16x8_s(across, error));
      ye = i32x4.add(ye, i32x4.dot_i16x8_s(down, error));
      from += rowStep * stride;
    } while ((at += rowStep * PRED_STRIDE) < (height - 1) * PRED_STRIDE);
  }
  store<f64>(sums, wideSum32(xx));
  store<f64>(sums, wideSum32(xy), 8);
  store<f64>(sums, wideSum32(yy), 16);
  store<f64>(sums, wideSum32(xe), 24);
  store<f64>(sums, wideSum32(ye), 32);
}

/** @inline */
function warpTap(samples: usize, filters: usize, phase: i32): v128 {
  return i32x4.dot_i16x8_s(v128.load(samples), v128.load(filters + ((phase >> 10) << 4)));
}

/** Four eight-tap filters, each at its own phase, on windows `step` bytes apart. @inline */
function warpFour(samples: usize, step: i32, filters: usize, phase: i32, phaseStep: i32): v128 {
  const a = warpTap(samples, filters, phase);
  const b = warpTap(samples + step, filters, phase + phaseStep);
  const c = warpTap(samples + 2 * step, filters, phase + 2 * phaseStep);
  const d = warpTap(samples + 3 * step, filters, phase + 3 * phaseStep);
  const ab = i32x4.add(low32(a, b), high32(a, b));
  const cd = i32x4.add(low32(c, d), high32(c, d));
  return i32x4.add(low64(ab, cd), high64(ab, cd));
}

/** Warps 8x8 samples around `src`. `shear` holds alpha, beta, gamma and delta; the phases have 16 fractional bits. */
export function warpBlock(
  dst: usize,
  src: usize,
  stride: i32,
  phaseX: i32,
  phaseY: i32,
  shear: usize,
  filters: usize,
  maximum: i32,
  work: usize,
): void {
  const alpha = load<i32>(shear);
  const beta = load<i32>(shear, 4);
  const gamma = load<i32>(shear, 8);
  const delta = load<i32>(shear, 12);
  const origin = (64 << 10) + 512;
  for (let y = 0; y < 15; y++) {
    const at = src + (y - 7) * stride - 14;
    const phase = origin + phaseX + beta * (y - 7);
    const left = i32x4.shr_s(i32x4.add(warpFour(at, 2, filters, phase - 4 * alpha, alpha), i32x4.splat(4)), 3);
    const right = i32x4.shr_s(i32x4.add(warpFour(at + 8, 2, filters, phase, alpha), i32x4.splat(4)), 3);
    v128.store(work + (y << 4), i16x8.narrow_i32x4_s(left, right));
  }
  const columns = work + 256;
  transpose8(columns, 32, work, 16);
  transpose8(columns + 16, 32, work + 128, 16);
  const rounding = i32x4.splat(1024);
  for (let y = 0; y < 8; y++, dst += PRED_STRIDE) {
    const at = columns + (y << 1);
    const phase = origin + phaseY + delta * (y - 4);
    const left = i32x4.shr_s(i32x4.add(warpFour(at, 32, filters, phase - 4 * gamma, gamma), rounding), 11);
    const right = i32x4.shr_s(i32x4.add(warpFour(at + 128, 32, filters, phase, gamma), rounding), 11);
    v128.store(dst, clip(i16x8.narrow_i32x4_s(left, right), splat16(maximum)));
  }
}
