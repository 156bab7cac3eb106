import { COMPOUND_BIAS } from '../src/portable/layout';
import { addProducts, clip, high16, low16, splat16 } from './simd';

/** Between the passes, each of eight samples is interleaved with the one above it, ready for a dot product with two taps. */
const PAIRED_ROW = 32;

/**
 * Separable eight-tap filtering, for motion compensation and Wiener restoration. A filter address of 0 leaves that
 * direction alone. A `maximum` of 0 asks for a compound prediction. Writes whole groups of eight samples;
 * with `sparse` at 1, they come from every second group.
 */
export function convolve(
  dst: usize,
  dstStride: i32,
  src: usize,
  srcStride: i32,
  width: i32,
  height: i32,
  filterX: usize,
  filterY: usize,
  maximum: i32,
  sparse: i32,
  work: usize,
): void {
  const end = (width + 7) >> 3;
  if (filterY == 0) {
    for (let strip = 0; strip < end; strip++, dst += 16, src += 16 << sparse) {
      if (filterX == 0) copyStrip(dst, dstStride, src, srcStride, height, maximum);
      else if (isLong(filterX)) filterLongRowsAlone(dst, dstStride, src - 6, srcStride, height, filterX, maximum);
      else filterRowsAlone(dst, dstStride, src - 4, srcStride, height, filterX + 2, maximum);
    }
    return;
  }
  const reach = isLong(filterY) ? 3 : 2;
  const rows = height + 2 * reach + 1;
  src -= reach * srcStride;
  for (let strip = 0; strip < end; strip++, dst += 16, src += 16 << sparse) {
    if (filterX == 0) widenRows(work, src, srcStride, rows);
    else if (isLong(filterX)) filterLongRows(work, src - 6, srcStride, rows, filterX);
    else filterRows(work, src - 4, srcStride, rows, filterX + 2);
    if (reach == 3) filterLongColumns(dst, dstStride, work, height, filterY, maximum);
    else if (maximum) filterColumns(dst, dstStride, work, height, filterY + 2, maximum);
    else filterCompoundColumns(dst, dstStride, work, height, filterY + 2);
  }
}

/** Most filters have only six taps. @inline */
function isLong(filter: usize): bool {
  return (load<u16>(filter) | load<u16>(filter, 14)) != 0;
}

// Each variant has a function of its own. Inlined side by side, they would be merged into one loop that tests the flags.

function filterRowsAlone(
  dst: usize,
  dstStride: i32,
  src: usize,
  stride: i32,
  rows: i32,
  filter: usize,
  maximum: i32,
): void {
  horizontalPass(dst, dstStride, src, stride, rows, filter, maximum, false, true);
}

function filterLongRowsAlone(
  dst: usize,
  dstStride: i32,
  src: usize,
  stride: i32,
  rows: i32,
  filter: usize,
  maximum: i32,
): void {
  horizontalPass(dst, dstStride, src, stride, rows, filter, maximum, true, true);
}

function filterRows(dst: usize, src: usize, stride: i32, rows: i32, filter: usize): void {
  horizontalPass(dst, PAIRED_ROW, src, stride, rows, filter, 0, false, false);
}

function filterLongRows(dst: usize, src: usize, stride: i32, rows: i32, filter: usize): void {
  horizontalPass(dst, PAIRED_ROW, src, stride, rows, filter, 0, true, false);
}

function filterColumns(dst: usize, stride: i32, rows: usize, height: i32, filter: usize, maximum: i32): void {
  verticalPass(dst, stride, rows, height, filter, maximum, false, false);
}

function filterCompoundColumns(dst: usize, stride: i32, rows: usize, height: i32, filter: usize): void {
  verticalPass(dst, stride, rows, height, filter, 0, false, true);
}

function filterLongColumns(dst: usize, stride: i32, rows: usize, height: i32, filter: usize, maximum: i32): void {
  verticalPass(dst, stride, rows, height, filter, maximum, true, maximum == 0);
}

/** @inline */
function copyStrip(dst: usize, dstStride: i32, src: usize, srcStride: i32, height: i32, maximum: i32): void {
  const gain = splat16(maximum ? 1 : 16);
  const bias = splat16(maximum ? 0 : COMPOUND_BIAS);
  for (const end = dst + height * dstStride; dst < end; dst += dstStride, src += srcStride) {
    v128.store(dst, i16x8.sub(i16x8.mul(v128.load(src), gain), bias));
  }
}

/** @inline */
function storePaired(dst: usize, above: v128, row: v128): void {
  v128.store(dst, low16(above, row));
  v128.store(dst, high16(above, row), 16);
}

/** @inline */
function widenRows(dst: usize, src: usize, stride: i32, rows: i32): void {
  let above = i32x4.splat(0);
  for (const end = dst + rows * PAIRED_ROW; dst < end; src += stride, dst += PAIRED_ROW) {
    const row = i16x8.shl(v128.load(src), 4);
    storePaired(dst, above, row);
    above = row;
  }
}

/** Leaves paired rows or, if no vertical pass follows and it is `alone`, the result. @inline */
function horizontalPass(
  dst: usize,
  dstStride: i32,
  src: usize,
  stride: i32,
  rows: i32,
  filter: usize,
  maximum: i32,
  long: bool,
  alone: bool,
): void {
  const t0 = v128.load32_splat(filter);
  const t1 = v128.load32_splat(filter + 4);
  const t2 = v128.load32_splat(filter + 8);
  const t3 = long ? v128.load32_splat(filter + 12) : t2;
  const rounding = i32x4.splat(alone ? (maximum ? 4 + 64 : 4 - (COMPOUND_BIAS << 3)) : 4);
  const limit = splat16(maximum);
  const end = dst + rows * dstStride;
  let above = rounding;
  do {
    let even = addProducts(rounding, v128.load(src), t0);
    let odd = addProducts(rounding, v128.load(src, 2), t0);
    even = addProducts(addProducts(even, v128.load(src, 4), t1), v128.load(src, 8), t2);
    odd = addProducts(addProducts(odd, v128.load(src, 6), t1), v128.load(src, 10), t2);
    if (long) {
      even = addProducts(even, v128.load(src, 12), t3);
      odd = addProducts(odd, v128.load(src, 14), t3);
    }
    const row = i16x8.shuffle(i32x4.shr_s(even, 3), i32x4.shl(odd, 13), 0, 9, 2, 11, 4, 13, 6, 15);
    if (!alone) storePaired(dst, above, row);
    else if (maximum) v128.store(dst, clip(i16x8.shr_s(row, 4), limit));
    else v128.store(dst, row);
    above = row;
    src += stride;
  } while ((dst += dstStride) < end);
}

/** @inline */
function verticalPass(
  dst: usize,
  stride: i32,
  rows: usize,
  height: i32,
  filter: usize,
  maximum: i32,
  long: bool,
  compound: bool,
): void {
  const t0 = v128.load32_splat(filter);
  const t1 = v128.load32_splat(filter + 4);
  const t2 = v128.load32_splat(filter + 8);
  const t3 = long ? v128.load32_splat(filter + 12) : t2;
  const rounding = i32x4.splat(compound ? 64 - (COMPOUND_BIAS << 7) : 1024);
  const limit = splat16(maximum);
  const end = dst + height * stride;
  do {
    rows += PAIRED_ROW;
    let left = addProducts(rounding, v128.load(rows), t0);
    let right = addProducts(rounding, v128.load(rows, 16), t0);
    left = addProducts(addProducts(left, v128.load(rows, 64), t1), v128.load(rows, 128), t2);
    right = addProducts(addProducts(right, v128.load(rows, 80), t1), v128.load(rows, 144), t2);
    if (long) {
      left = addProducts(left, v128.load(rows, 192), t3);
      right = addProducts(right, v128.load(rows, 208), t3);
    }
    if (compound) v128.store(dst, i16x8.narrow_i32x4_s(i32x4.shr_s(left, 7), i32x4.shr_s(right, 7)));
    else v128.store(dst, i16x8.min_u(i16x8.narrow_i32x4_u(i32x4.shr_s(left, 11), i32x4.shr_s(right, 11)), limit));
  } while ((dst += stride) < end);
}
