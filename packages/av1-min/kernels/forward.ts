import {
  COEF_STRIDE,
  MATRIX_BITS,
  MATRIX_STRIDE,
  PLAN_COLUMN_MATRIX,
  PLAN_HEIGHT_LOG2,
  PLAN_ROW_MATRIX,
  PLAN_SYMMETRY,
  PLAN_WIDTH_LOG2,
  PRED_SIZE,
  PRED_STRIDE,
} from '../src/portable/layout';
import { field, high32, low32, storeTransposed4 } from './simd';

const ROW = COEF_STRIDE * 4;
const ODD = 32 * MATRIX_STRIDE;

/** Transforms source minus prediction by two matrix products. Coefficients have eight times the orthonormal scale. */
export function forwardTransform(
  coefs: usize,
  src: usize,
  stride: i32,
  pred: usize,
  plan: usize,
  bitDepth: i32,
  work: usize,
): void {
  const width = 1 << field(plan, PLAN_WIDTH_LOG2);
  const height = 1 << field(plan, PLAN_HEIGHT_LOG2);
  const symmetry = field(plan, PLAN_SYMMETRY);
  const rowMatrix = field(plan, PLAN_ROW_MATRIX);
  const columnMatrix = field(plan, PLAN_COLUMN_MATRIX);
  const headroom = 11 - bitDepth;
  const middle = work + PRED_SIZE;
  if (symmetry & 1) {
    subtractFolded(work, src, stride, pred, width, height);
    transformRows(middle, work, rowMatrix, width, height, MATRIX_BITS - headroom, true);
  } else {
    subtract(work, src, stride, pred, width, height);
    transformRows(middle, work, rowMatrix, width, height, MATRIX_BITS - headroom, false);
  }
  if (symmetry & 2) {
    foldRows(middle, width, height);
    transformColumns(coefs, middle, columnMatrix, width, height, MATRIX_BITS + headroom - 3, true);
  } else {
    transformColumns(coefs, middle, columnMatrix, width, height, MATRIX_BITS + headroom - 3, false);
  }
}

/** @inline */
function difference(a: usize, b: usize): v128 {
  return i16x8.sub(v128.load(a), v128.load(b));
}

/** @inline */
function subtract(dst: usize, src: usize, stride: i32, pred: usize, width: i32, height: i32): void {
  for (let y = 0; y < height; y++, dst += PRED_STRIDE, src += stride, pred += PRED_STRIDE) {
    for (let x = 0; x < width << 1; x += 16) v128.store(dst + x, difference(src + x, pred + x));
  }
}

// A DCT's even frequencies see only the sums of mirrored samples, and its odd ones only their differences.

/** Leaves in turn two sums and two differences. @inline */
function subtractFolded(dst: usize, src: usize, stride: i32, pred: usize, width: i32, height: i32): void {
  for (let y = 0; y < height; y++, dst += PRED_STRIDE, src += stride, pred += PRED_STRIDE) {
    for (let x = 0, mirror = (width << 1) - 16; x < width; x += 16, mirror -= 16) {
      const near = difference(src + x, pred + x);
      const reversed = difference(src + mirror, pred + mirror);
      const far = i16x8.shuffle(reversed, reversed, 7, 6, 5, 4, 3, 2, 1, 0);
      v128.store(dst + (x << 1), low32(i16x8.add(near, far), i16x8.sub(near, far)));
      v128.store(dst + (x << 1), high32(i16x8.add(near, far), i16x8.sub(near, far)), 16);
    }
  }
}

/** Leaves the sums in place, and the differences `ODD` bytes on. @inline */
function foldRows(middle: usize, width: i32, height: i32): void {
  let mirror = middle + ((height >> 1) - 1) * MATRIX_STRIDE;
  for (; middle < mirror; middle += MATRIX_STRIDE, mirror -= MATRIX_STRIDE) {
    for (let u = 0; u < min(width, 32) << 2; u += 16) {
      const near = v128.load(middle + u);
      const swapped = v128.load(mirror + u);
      const far = i16x8.shuffle(swapped, swapped, 1, 0, 3, 2, 5, 4, 7, 6);
      v128.store(middle + u, i16x8.add(near, far));
      v128.store(middle + u, i16x8.sub(near, far), ODD);
    }
  }
}

/** @inline */
function accumulate(sum: v128, a: v128, first: v128, b: v128, second: v128): v128 {
  return i32x4.add(i32x4.add(sum, i32x4.dot_i16x8_s(a, first)), i32x4.dot_i16x8_s(b, second));
}

/** Leaves each two rows interleaved, as the dot products of the second pass need them. @inline */
function transformRows(
  dst: usize,
  residual: usize,
  matrix: usize,
  width: i32,
  height: i32,
  shift: i32,
  folded: bool,
): void {
  const rounding = i32x4.splat(1 << (shift - 1));
  const kept = min(width, 32) << 2;
  const lowHalf = i32x4.splat(0xffff);
  for (let y = 0; y < height; y += 4, residual += 4 * PRED_STRIDE, dst += 2 * MATRIX_STRIDE) {
    for (let u = 0; u < kept; u += 16) {
      let s0 = rounding;
      let s1 = rounding;
      let s2 = rounding;
      let s3 = rounding;
      let basis = matrix + u;
      let at = residual;
      const end = residual + (width << 1);
      do {
        const first = v128.load(basis);
        const second = v128.load(basis, MATRIX_STRIDE);
        if (folded) {
          s0 = accumulate(s0, v128.load64_splat(at), first, v128.load64_splat(at, 8), second);
          s1 = accumulate(s1, v128.load64_splat(at, 128), first, v128.load64_splat(at, 136), second);
          s2 = accumulate(s2, v128.load64_splat(at, 256), first, v128.load64_splat(at, 264), second);
          s3 = accumulate(s3, v128.load64_splat(at, 384), first, v128.load64_splat(at, 392), second);
        } else {
          s0 = accumulate(s0, v128.load32_splat(at), first, v128.load32_splat(at, 4), second);
          s1 = accumulate(s1, v128.load32_splat(at, 128), first, v128.load32_splat(at, 132), second);
          s2 = accumulate(s2, v128.load32_splat(at, 256), first, v128.load32_splat(at, 260), second);
          s3 = accumulate(s3, v128.load32_splat(at, 384), first, v128.load32_splat(at, 388), second);
        }
        basis += 2 * MATRIX_STRIDE;
        at += folded ? 16 : 8;
      } while (at < end);
      v128.store(dst + u, v128.bitselect(i32x4.shr_s(s0, shift), i32x4.shl(s1, 16 - shift), lowHalf));
      v128.store(dst + u, v128.bitselect(i32x4.shr_s(s2, shift), i32x4.shl(s3, 16 - shift), lowHalf), MATRIX_STRIDE);
    }
  }
}

/** @inline */
function transformColumns(
  dst: usize,
  middle: usize,
  matrix: usize,
  width: i32,
  height: i32,
  shift: i32,
  folded: bool,
): void {
  const rounding = i32x4.splat(1 << (shift - 1));
  const kept = min(width, 32) << 2;
  const pairs = folded ? height >> 2 : height >> 1;
  for (let v = 0; v < min(height, 32); v += 4, matrix += 16, dst += 4 * ROW) {
    for (let u = 0; u < kept; u += 16) {
      let s0 = rounding;
      let s1 = rounding;
      let s2 = rounding;
      let s3 = rounding;
      let rows = middle + u;
      let at = matrix;
      const end = matrix + pairs * MATRIX_STRIDE;
      do {
        const first = v128.load(rows);
        const second = v128.load(rows, MATRIX_STRIDE);
        const oddFirst = folded ? v128.load(rows, ODD) : first;
        const oddSecond = folded ? v128.load(rows, ODD + MATRIX_STRIDE) : second;
        s0 = accumulate(s0, v128.load32_splat(at), first, v128.load32_splat(at, 128), second);
        s1 = accumulate(s1, v128.load32_splat(at, 4), oddFirst, v128.load32_splat(at, 132), oddSecond);
        s2 = accumulate(s2, v128.load32_splat(at, 8), first, v128.load32_splat(at, 136), second);
        s3 = accumulate(s3, v128.load32_splat(at, 12), oddFirst, v128.load32_splat(at, 140), oddSecond);
        rows += 2 * MATRIX_STRIDE;
        at += 2 * MATRIX_STRIDE;
      } while (at < end);
      v128.store(dst + u, i32x4.shr_s(s0, shift));
      v128.store(dst + u, i32x4.shr_s(s1, shift), ROW);
      v128.store(dst + u, i32x4.shr_s(s2, shift), 2 * ROW);
      v128.store(dst + u, i32x4.shr_s(s3, shift), 3 * ROW);
    }
  }
}

/** The 4x4 transform of lossless frames: the decoder's Walsh-Hadamard steps, undone in reverse order. */
export function forwardWalshHadamard(coefs: usize, src: usize, stride: i32, pred: usize): void {
  for (let y = 0; y < 4; y++) {
    const residual = i32x4.sub(v128.load16x4_u(src + y * stride), v128.load16x4_u(pred + y * PRED_STRIDE));
    v128.store(coefs + y * ROW, residual);
  }
  for (let pass = 0; pass < 2; pass++) {
    const a = i32x4.add(v128.load(coefs), v128.load(coefs, ROW));
    const d = i32x4.sub(v128.load(coefs, 3 * ROW), v128.load(coefs, 2 * ROW));
    const e = i32x4.shr_s(i32x4.sub(a, d), 1);
    const b = i32x4.sub(e, v128.load(coefs, ROW));
    const c = i32x4.sub(e, v128.load(coefs, 2 * ROW));
    storeTransposed4(coefs, coefs + ROW, coefs + 2 * ROW, coefs + 3 * ROW, i32x4.sub(a, c), c, i32x4.add(d, b), b);
  }
}
