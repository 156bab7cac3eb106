import { PRED_STRIDE } from '../src/portable/layout';
import { high16, low16, sum32, wideSum32 } from './simd';

/** Sum of squared differences. The width is a multiple of 4, and the area at most 4096 samples. */
export function sse(a: usize, aStride: i32, b: usize, bStride: i32, width: i32, height: i32): f64 {
  let sum = i32x4.splat(0);
  if ((width & 7) | (height & 3)) {
    for (let y = 0; y < height; y++, a += aStride, b += bStride) {
      for (let x = 0; x < width << 1; x += 8) sum = i32x4.add(sum, squares(difference4(a + x, b + x)));
    }
    return wideSum32(sum);
  }
  for (let y = 0; y < height; y += 4, a += 4 * aStride, b += 4 * bStride) {
    for (let p = a, q = b; p < a + (width << 1); p += 16, q += 16) {
      const upper = i32x4.add(squaredError(p, q), squaredError(p + aStride, q + bStride));
      const third = squaredError(p + 2 * aStride, q + 2 * bStride);
      sum = i32x4.add(sum, i32x4.add(upper, i32x4.add(third, squaredError(p + 3 * aStride, q + 3 * bStride))));
    }
  }
  return wideSum32(sum);
}

/** @inline */
function squares(v: v128): v128 {
  return i32x4.dot_i16x8_s(v, v);
}

/** @inline */
function squaredError(a: usize, b: usize): v128 {
  return squares(i16x8.sub(v128.load(a), v128.load(b)));
}

/** Sum of absolute Hadamard coefficients of source minus prediction, at twice the orthonormal scale. */
export function satd(src: usize, stride: i32, pred: usize, width: i32, height: i32): i32 {
  let sum = i32x4.splat(0);
  if ((width | height) & 4) {
    for (let y = 0; y < height; y += 4, src += 4 * stride, pred += 4 * PRED_STRIDE) {
      for (let x = 0; x < width << 1; x += 8) sum = i32x4.add(sum, hadamard4(src + x, stride, pred + x));
    }
    return sum32(sum);
  }
  for (let y = 0; y < height; y += 8, src += 8 * stride, pred += 8 * PRED_STRIDE) {
    for (let x = 0; x < width << 1; x += 16) sum = i32x4.add(sum, hadamard8(src + x, stride, pred + x, 0, false));
  }
  return sum32(sum) >> 1;
}

/** Copies samples. The width is a multiple of 4. */
export function copyBlock(dst: usize, dstStride: i32, src: usize, srcStride: i32, width: i32, height: i32): void {
  const whole = (width & ~7) << 1;
  for (let y = 0; y < height; y++, dst += dstStride, src += srcStride) {
    for (let x = 0; x < whole; x += 16) v128.store(dst + x, v128.load(src + x));
    if (width & 4) store<u64>(dst + whole, load<u64>(src + whole));
  }
}

/** @inline */
function difference4(a: usize, b: usize): v128 {
  return i16x8.sub(v128.load64_zero(a), v128.load64_zero(b));
}

/** @inline */
function difference8(src: usize, stride: i32, pred: usize, other: usize, paired: bool, row: i32): v128 {
  const first = v128.load(pred + row * PRED_STRIDE);
  const predicted = paired ? i16x8.avgr_u(first, v128.load(other + row * PRED_STRIDE)) : first;
  return i16x8.sub(v128.load(src + row * stride), predicted);
}

/** Two horizontal stages of two rows, and half the magnitudes: |a + b| + |a - b| is twice the larger. @inline */
function finish(a: v128, b: v128): v128 {
  const low = low16(a, b);
  const high = high16(a, b);
  const sum = i16x8.add(low, high);
  const difference = i16x8.sub(low, high);
  const larger = i16x8.max_s(i16x8.abs(low16(sum, difference)), i16x8.abs(high16(sum, difference)));
  return i32x4.dot_i16x8_s(larger, i16x8.splat(1));
}

/** @inline */
function hadamard4(src: usize, stride: i32, pred: usize): v128 {
  const r0 = difference4(src, pred);
  const r1 = difference4(src + stride, pred + PRED_STRIDE);
  const r2 = difference4(src + 2 * stride, pred + 2 * PRED_STRIDE);
  const r3 = difference4(src + 3 * stride, pred + 3 * PRED_STRIDE);
  const top = low16(i16x8.add(r0, r1), i16x8.sub(r0, r1));
  const bottom = low16(i16x8.add(r2, r3), i16x8.sub(r2, r3));
  return finish(i16x8.add(top, bottom), i16x8.sub(top, bottom));
}

/** The last vertical stage and all three horizontal ones. @inline */
function rowPair(top: v128, bottom: v128): v128 {
  const a = i16x8.add(top, bottom);
  const b = i16x8.sub(top, bottom);
  const low = low16(a, b);
  const high = high16(a, b);
  return finish(i16x8.add(low, high), i16x8.sub(low, high));
}

/** @inline */
function fourRows(a: v128, b: v128, c: v128, d: v128): v128 {
  return i32x4.add(rowPair(i16x8.add(a, b), i16x8.add(c, d)), rowPair(i16x8.sub(a, b), i16x8.sub(c, d)));
}

/** Twice the SATD of 8x8 samples, in four parts. If `paired`, the prediction is the mean of two. @inline */
export function hadamard8(src: usize, stride: i32, pred: usize, other: usize, paired: bool): v128 {
  const r0 = difference8(src, stride, pred, other, paired, 0);
  const r1 = difference8(src, stride, pred, other, paired, 1);
  const r2 = difference8(src, stride, pred, other, paired, 2);
  const r3 = difference8(src, stride, pred, other, paired, 3);
  const r4 = difference8(src, stride, pred, other, paired, 4);
  const r5 = difference8(src, stride, pred, other, paired, 5);
  const r6 = difference8(src, stride, pred, other, paired, 6);
  const r7 = difference8(src, stride, pred, other, paired, 7);
  return i32x4.add(
    fourRows(i16x8.add(r0, r1), i16x8.add(r2, r3), i16x8.add(r4, r5), i16x8.add(r6, r7)),
    fourRows(i16x8.sub(r0, r1), i16x8.sub(r2, r3), i16x8.sub(r4, r5), i16x8.sub(r6, r7)),
  );
}

/** Sums the products of the gradients of a block: xx - yy, and 2xy. See the plain twin. */
export function grain(sums: usize, src: usize, stride: i32, width: i32, height: i32): void {
  const mask = width == 4 ? i64x2(-1, 0) : i64x2(-1, -1);
  let difference = i32x4.splat(0);
  let product = difference;
  for (let x = 0; x < width << 1; x += 16) {
    let at = src + x;
    let aboveLeft = v128.load(at - stride - 2);
    let above = v128.load(at - stride);
    for (let y = 0; y < height; y++, at += stride) {
      const left = v128.load(at - 2);
      const here = v128.load(at);
      const falling = v128.and(i16x8.sub(here, aboveLeft), mask);
      const rising = v128.and(i16x8.sub(above, left), mask);
      difference = i32x4.add(difference, i32x4.dot_i16x8_s(falling, rising));
      product = i32x4.add(product, i32x4.dot_i16x8_s(i16x8.add(falling, rising), i16x8.sub(falling, rising)));
      aboveLeft = left;
      above = here;
    }
  }
  store<f64>(sums, 2 * wideSum32(difference));
  store<f64>(sums, wideSum32(product), 8);
}
