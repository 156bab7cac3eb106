// Lane shuffles and reductions that the kernels share.

/** Interleaves the low four 16-bit lanes. @inline */
export function low16(a: v128, b: v128): v128 {
  return i16x8.shuffle(a, b, 0, 8, 1, 9, 2, 10, 3, 11);
}

/** Interleaves the high four 16-bit lanes. @inline */
export function high16(a: v128, b: v128): v128 {
  return i16x8.shuffle(a, b, 4, 12, 5, 13, 6, 14, 7, 15);
}

/** Interleaves the low two 32-bit lanes. @inline */
export function low32(a: v128, b: v128): v128 {
  return i32x4.shuffle(a, b, 0, 4, 1, 5);
}

/** Interleaves the high two 32-bit lanes. @inline */
export function high32(a: v128, b: v128): v128 {
  return i32x4.shuffle(a, b, 2, 6, 3, 7);
}

/** Joins the low halves. @inline */
export function low64(a: v128, b: v128): v128 {
  return i64x2.shuffle(a, b, 0, 2);
}

/** Joins the high halves. @inline */
export function high64(a: v128, b: v128): v128 {
  return i64x2.shuffle(a, b, 1, 3);
}

/** Adds to each 32-bit lane the products of its two pairs of 16-bit lanes. @inline */
export function addProducts(sum: v128, a: v128, b: v128): v128 {
  return i32x4.add(sum, i32x4.dot_i16x8_s(a, b));
}

/** The sum of four 32-bit lanes. @inline */
export function sum32(v: v128): i32 {
  const pairs = i32x4.add(v, high64(v, v));
  return i32x4.extract_lane(pairs, 0) + i32x4.extract_lane(pairs, 1);
}

/** The sum of four signed 32-bit lanes, which may itself exceed 32 bits. @inline */
export function wideSum32(v: v128): f64 {
  const pairs = i64x2.add(i64x2.extend_low_i32x4_s(v), i64x2.extend_high_i32x4_s(v));
  return f64(i64x2.extract_lane(pairs, 0) + i64x2.extract_lane(pairs, 1));
}

/** Limits samples to 0..maximum. @inline */
export function clip(v: v128, maximum: v128): v128 {
  return i16x8.min_s(i16x8.max_s(v, i16x8.splat(0)), maximum);
}

/** The distance between samples. @inline */
export function distance(a: v128, b: v128): v128 {
  return i16x8.abs(i16x8.sub(a, b));
}

/** Transposes 8x8 samples. */
export function transpose8(dst: usize, dstStride: i32, src: usize, srcStride: i32): void {
  const r0 = v128.load(src);
  const r1 = v128.load(src + srcStride);
  const r2 = v128.load(src + 2 * srcStride);
  const r3 = v128.load(src + 3 * srcStride);
  const r4 = v128.load(src + 4 * srcStride);
  const r5 = v128.load(src + 5 * srcStride);
  const r6 = v128.load(src + 6 * srcStride);
  const r7 = v128.load(src + 7 * srcStride);
  storeColumns(dst, dstStride, low16(r0, r1), low16(r2, r3), low16(r4, r5), low16(r6, r7));
  storeColumns(dst + 4 * dstStride, dstStride, high16(r0, r1), high16(r2, r3), high16(r4, r5), high16(r6, r7));
}

/** @inline */
function storeColumns(dst: usize, stride: i32, a: v128, b: v128, c: v128, d: v128): void {
  const top01 = low32(a, b);
  const top23 = high32(a, b);
  const bottom01 = low32(c, d);
  const bottom23 = high32(c, d);
  v128.store(dst, low64(top01, bottom01));
  v128.store(dst + stride, high64(top01, bottom01));
  v128.store(dst + 2 * stride, low64(top23, bottom23));
  v128.store(dst + 3 * stride, high64(top23, bottom23));
}

/** Transposes 4x4 32-bit values into four rows. @inline */
export function storeTransposed4(d0: usize, d1: usize, d2: usize, d3: usize, a: v128, b: v128, c: v128, d: v128): void {
  const ab01 = low32(a, b);
  const ab23 = high32(a, b);
  const cd01 = low32(c, d);
  const cd23 = high32(c, d);
  v128.store(d0, low64(ab01, cd01));
  v128.store(d1, high64(ab01, cd01));
  v128.store(d2, low64(ab23, cd23));
  v128.store(d3, high64(ab23, cd23));
}

/** Eight 16-bit lanes of one value. @inline */
export function splat16(value: i32): v128 {
  return i16x8.splat(i16(value));
}

/** A 32-bit field of a record. @inline */
export function field(record: usize, offset: usize): i32 {
  return load<i32>(record + offset);
}
