import { COMPOUND_BIAS } from '../src/portable/layout';
import { clip, high16, low16, splat16 } from './simd';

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
  const reach = filterY == 0 ? 0 : isLong(filterY) ? 3 : 2;
  const rows = filterY == 0 ? height : height + 2 * reach + 1;
  for (let x = 0; x < width << 1; x += 16) {
    const from = src + (x << sparse) - reach * srcStride;
    if (filterX == 0 && filterY == 0) {
      copyStrip(dst + x, dstStride, from, srcStride, height, maximum);
      continue;
    }
    if (filterX == 0) widenRows(work, from, srcStride, rows);
    else if (isLong(filterX)) filterRows(work, from - 6, srcStride, rows, filterX, true);
    else filterRows(work, from - 4, srcStride, rows, filterX + 2, false);
    if (reach == 3) filterColumns(dst + x, dstStride, work, height, filterY, maximum, 4);
    else if (reach == 2) filterColumns(dst + x, dstStride, work, height, filterY + 2, maximum, 3);
    else filterColumns(dst + x, dstStride, work, height, 0, maximum, 0);
  }
}

/** Most filters have only six taps. @inline */
function isLong(filter: usize): bool {
  return (load<u16>(filter) | load<u16>(filter, 14)) != 0;
}

/** @inline */
function copyStrip(dst: usize, dstStride: i32, src: usize, srcStride: i32, height: i32, maximum: i32): void {
  for (let y = 0; y < height; y++, dst += dstStride, src += srcStride) {
    const samples = v128.load(src);
    v128.store(dst, maximum ? samples : i16x8.sub(i16x8.shl(samples, 4), splat16(COMPOUND_BIAS)));
  }
}

// Between the passes, each sample is interleaved with the one above it, ready for a dot product with two taps.

/** @inline */
function storePaired(dst: usize, above: v128, row: v128): void {
  v128.store(dst, low16(above, row));
  v128.store(dst, high16(above, row), 16);
}

/** @inline */
function widenRows(dst: usize, src: usize, stride: i32, rows: i32): void {
  let above = i32x4.splat(0);
  for (let y = 0; y < rows; y++, src += stride, dst += 32) {
    const row = i16x8.shl(v128.load(src), 4);
    storePaired(dst, above, row);
    above = row;
  }
}

/** @inline */
function tap(sum: v128, pairs: v128, taps: v128): v128 {
  return i32x4.add(sum, i32x4.dot_i16x8_s(pairs, taps));
}

/** @inline */
function filterRows(dst: usize, src: usize, stride: i32, rows: i32, filter: usize, long: bool): void {
  const t0 = v128.load32_splat(filter);
  const t1 = v128.load32_splat(filter, 4);
  const t2 = v128.load32_splat(filter, 8);
  const t3 = v128.load32_splat(filter, 12);
  const rounding = i32x4.splat(4);
  let above = rounding;
  for (let y = 0; y < rows; y++, src += stride, dst += 32) {
    let even = tap(tap(tap(rounding, v128.load(src), t0), v128.load(src, 4), t1), v128.load(src, 8), t2);
    let odd = tap(tap(tap(rounding, v128.load(src, 2), t0), v128.load(src, 6), t1), v128.load(src, 10), t2);
    if (long) {
      even = tap(even, v128.load(src, 12), t3);
      odd = tap(odd, v128.load(src, 14), t3);
    }
    const row = i16x8.shuffle(i32x4.shr_s(even, 3), i32x4.shl(odd, 13), 0, 9, 2, 11, 4, 13, 6, 15);
    storePaired(dst, above, row);
    above = row;
  }
}

/** @inline */
function filterColumns(
  dst: usize,
  stride: i32,
  rows: usize,
  height: i32,
  filter: usize,
  maximum: i32,
  pairs: i32,
): void {
  const t0 = pairs ? v128.load32_splat(filter) : i32x4.splat(128 << 16);
  const t1 = v128.load32_splat(filter, 4);
  const t2 = v128.load32_splat(filter, 8);
  const t3 = v128.load32_splat(filter, 12);
  const rounding = i32x4.splat(maximum ? 1024 : 64 - (COMPOUND_BIAS << 7));
  const limit = splat16(maximum);
  if (pairs) rows += 32;
  for (let y = 0; y < height; y++, rows += 32, dst += stride) {
    let left = tap(rounding, v128.load(rows), t0);
    let right = tap(rounding, v128.load(rows, 16), t0);
    if (pairs) {
      left = tap(tap(left, v128.load(rows, 64), t1), v128.load(rows, 128), t2);
      right = tap(tap(right, v128.load(rows, 80), t1), v128.load(rows, 144), t2);
    }
    if (pairs == 4) {
      left = tap(left, v128.load(rows, 192), t3);
      right = tap(right, v128.load(rows, 208), t3);
    }
    if (maximum) v128.store(dst, clip(i16x8.narrow_i32x4_s(i32x4.shr_s(left, 11), i32x4.shr_s(right, 11)), limit));
    else v128.store(dst, i16x8.narrow_i32x4_s(i32x4.shr_s(left, 7), i32x4.shr_s(right, 7)));
  }
}
