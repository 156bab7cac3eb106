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
import { addProducts, field, high32, low32, splat16, storeTransposed4 } from './simd';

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
  // With this gain, the first pass leaves its results in the high halves of its sums.
  const gain = splat16(1 << (16 - MATRIX_BITS + headroom));
  if (symmetry & 1) {
    subtractFolded(work, src, stride, pred, width, height, gain);
    transformFoldedRows(middle, work, rowMatrix, width, height);
  } else {
    subtract(work, src, stride, pred, width, height, gain);
    transformWholeRows(middle, work, rowMatrix, width, height);
  }
  const shift = MATRIX_BITS + headroom - 3;
  const kept = min(width, 32) << 2;
  if (symmetry & 2) {
    foldRows(middle, kept, height);
    transformFoldedColumns(coefs, middle, columnMatrix, kept, height, shift);
  } else {
    transformWholeColumns(coefs, middle, columnMatrix, kept, height, shift);
  }
}

/** @inline */
function difference(a: usize, b: usize, gain: v128): v128 {
  return i16x8.mul(i16x8.sub(v128.load(a), v128.load(b)), gain);
}

/** @inline */
function subtract(dst: usize, src: usize, stride: i32, pred: usize, width: i32, height: i32, gain: v128): void {
  for (let x = 0; x < width << 1; x += 16) {
    for (let at = x, from = src + x; at < height * PRED_STRIDE; at += PRED_STRIDE, from += stride) {
      v128.store(dst + at, difference(from, pred + at, gain));
    }
  }
}

// A DCT's even frequencies see only the sums of mirrored samples, and its odd ones only their differences.

/** Leaves in turn two sums and two differences. @inline */
function subtractFolded(dst: usize, src: usize, stride: i32, pred: usize, width: i32, height: i32, gain: v128): void {
  for (let x = 0, mirror = (width << 1) - 16; x < width; x += 16, mirror -= 16) {
    for (let row = 0, from = src; row < height * PRED_STRIDE; row += PRED_STRIDE, from += stride) {
      const near = difference(from + x, pred + row + x, gain);
      const reversed = difference(from + mirror, pred + row + mirror, gain);
      const far = swapPairs(i32x4.shuffle(reversed, reversed, 3, 2, 1, 0));
      const to = dst + row + (x << 1);
      v128.store(to, low32(i16x8.add(near, far), i16x8.sub(near, far)));
      v128.store(to, high32(i16x8.add(near, far), i16x8.sub(near, far)), 16);
    }
  }
}

/** @inline */
function swapPairs(v: v128): v128 {
  return i16x8.shuffle(v, v, 1, 0, 3, 2, 5, 4, 7, 6);
}

/** Leaves the sums in place, and the differences `ODD` bytes on. @inline */
function foldRows(middle: usize, kept: i32, height: i32): void {
  let mirror = middle + ((height >> 1) - 1) * MATRIX_STRIDE;
  for (; middle < mirror; middle += MATRIX_STRIDE, mirror -= MATRIX_STRIDE) {
    for (let u = 0; u < kept; u += 16) {
      const near = v128.load(middle + u);
      const far = swapPairs(v128.load(mirror + u));
      v128.store(middle + u, i16x8.add(near, far));
      v128.store(middle + u, i16x8.sub(near, far), ODD);
    }
  }
}

// Each variant has a function of its own. Inlined side by side, they would be merged into one loop that tests the flag.

function transformWholeRows(dst: usize, residual: usize, matrix: usize, width: i32, height: i32): void {
  transformRows(dst, residual, matrix, width, height, false);
}

function transformFoldedRows(dst: usize, residual: usize, matrix: usize, width: i32, height: i32): void {
  transformRows(dst, residual, matrix, width, height, true);
}

function transformWholeColumns(dst: usize, middle: usize, matrix: usize, kept: i32, height: i32, shift: i32): void {
  for (let v = 0; v < min(height, 32); v += 4) {
    fourFrequencies(dst + v * ROW, middle, matrix + 4 * v, kept, height >> 1, shift, 1);
  }
}

function transformFoldedColumns(dst: usize, middle: usize, matrix: usize, kept: i32, height: i32, shift: i32): void {
  // 0, 2, 4 and 6, then 1, 3, 5 and 7, then the same from 8 on.
  for (let v = 0; v < min(height, 32); v += v & 1 ? 7 : 1) {
    fourFrequencies(dst + v * ROW, middle + (v & 1) * ODD, matrix + 4 * v, kept, height >> 2, shift, 2);
  }
}

/** Two rows of results, interleaved as the dot products of the second pass need them. @inline */
function highHalves(upper: v128, lower: v128): v128 {
  return i16x8.shuffle(i32x4.shr_u(upper, 16), lower, 0, 9, 2, 11, 4, 13, 6, 15);
}

/** Works on four rows and eight frequencies at a time, which is what the registers hold. @inline */
function transformRows(dst: usize, residual: usize, matrix: usize, width: i32, height: i32, folded: bool): void {
  const kept = min(width, 32) << 2;
  for (let y = 0; y < height; y += 4, residual += 4 * PRED_STRIDE, dst += 2 * MATRIX_STRIDE) {
    for (let u = 0; u < kept; u += 32) {
      let a0 = i32x4.splat(1 << 15);
      // prettier-ignore
      let a1 = a0, a2 = a0, a3 = a0, b0 = a0, b1 = a0, b2 = a0, b3 = a0;
      let basis = matrix + u;
      let at = residual;
      const end = residual + (width << 1);
      do {
        const a = v128.load(basis);
        const b = v128.load(basis, 16);
        const r0 = folded ? v128.load64_splat(at) : v128.load32_splat(at);
        a0 = addProducts(a0, r0, a);
        b0 = addProducts(b0, r0, b);
        const r1 = folded ? v128.load64_splat(at, PRED_STRIDE) : v128.load32_splat(at, PRED_STRIDE);
        a1 = addProducts(a1, r1, a);
        b1 = addProducts(b1, r1, b);
        const r2 = folded ? v128.load64_splat(at, 2 * PRED_STRIDE) : v128.load32_splat(at, 2 * PRED_STRIDE);
        a2 = addProducts(a2, r2, a);
        b2 = addProducts(b2, r2, b);
        const r3 = folded ? v128.load64_splat(at, 3 * PRED_STRIDE) : v128.load32_splat(at, 3 * PRED_STRIDE);
        a3 = addProducts(a3, r3, a);
        b3 = addProducts(b3, r3, b);
        basis += MATRIX_STRIDE;
        at += folded ? 8 : 4;
      } while (at < end);
      v128.store(dst + u, highHalves(a0, a1));
      v128.store(dst + u, highHalves(b0, b1), 16);
      v128.store(dst + u, highHalves(a2, a3), MATRIX_STRIDE);
      v128.store(dst + u, highHalves(b2, b3), MATRIX_STRIDE + 16);
    }
  }
}

/** Makes four rows of coefficients, `spacing` apart, from `pairs` pairs of rows that are `kept` bytes long. @inline */
function fourFrequencies(
  dst: usize,
  middle: usize,
  matrix: usize,
  kept: i32,
  pairs: i32,
  shift: i32,
  spacing: i32,
): void {
  const rounding = i32x4.splat(1 << (shift - 1));
  const end = matrix + pairs * MATRIX_STRIDE;
  for (let u = 0; u < kept; u += 32) {
    // prettier-ignore
    let a0 = rounding, a1 = a0, a2 = a0, a3 = a0, b0 = a0, b1 = a0, b2 = a0, b3 = a0;
    let rows = middle + u;
    let at = matrix;
    do {
      const a = v128.load(rows);
      const b = v128.load(rows, 16);
      const f0 = v128.load32_splat(at);
      a0 = addProducts(a0, f0, a);
      b0 = addProducts(b0, f0, b);
      const f1 = spacing == 1 ? v128.load32_splat(at, 4) : v128.load32_splat(at, 8);
      a1 = addProducts(a1, f1, a);
      b1 = addProducts(b1, f1, b);
      const f2 = spacing == 1 ? v128.load32_splat(at, 8) : v128.load32_splat(at, 16);
      a2 = addProducts(a2, f2, a);
      b2 = addProducts(b2, f2, b);
      const f3 = spacing == 1 ? v128.load32_splat(at, 12) : v128.load32_splat(at, 24);
      a3 = addProducts(a3, f3, a);
      b3 = addProducts(b3, f3, b);
      rows += MATRIX_STRIDE;
      at += MATRIX_STRIDE;
    } while (at < end);
    storeColumn(dst + u, spacing * ROW, shift, a0, a1, a2, a3);
    if (kept > 16) storeColumn(dst + u + 16, spacing * ROW, shift, b0, b1, b2, b3);
  }
}

/** @inline */
function storeColumn(dst: usize, stride: i32, shift: i32, a: v128, b: v128, c: v128, d: v128): void {
  v128.store(dst, i32x4.shr_s(a, shift));
  v128.store(dst + stride, i32x4.shr_s(b, shift));
  v128.store(dst + 2 * stride, i32x4.shr_s(c, shift));
  v128.store(dst + 3 * stride, i32x4.shr_s(d, shift));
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
