// Small vector moves that several kernels share.

/** Eight samples, widened to 16 bits. @inline */
export function load8(at: usize): v128 {
  return v128.load8x8_u(at);
}

/** Stores eight 16-bit lanes as samples, clipped to 0..255. @inline */
export function store8(at: usize, lanes: v128): void {
  v128.store64_lane(at, i8x16.narrow_i16x8_u(lanes, lanes), 0);
}

/** (a + b) >> 1 of unsigned bytes. @inline */
export function averageDown(a: v128, b: v128): v128 {
  return i8x16.sub(i8x16.avgr_u(a, b), v128.and(v128.xor(a, b), i8x16.splat(1)));
}

/** Adds the products of pairs of 16-bit lanes to 32-bit sums. @inline */
export function addDot(sum: v128, a: v128, b: v128): v128 {
  return i32x4.add(sum, i32x4.dot_i16x8_s(a, b));
}

// A zip interleaves the lanes of that width from the low or the high halves of two vectors.

/** @inline */
export function zipLow8(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
}

/** @inline */
export function zipHigh8(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
}

/** @inline */
export function zipLow16(a: v128, b: v128): v128 {
  return v128.shuffle<u16>(a, b, 0, 8, 1, 9, 2, 10, 3, 11);
}

/** @inline */
export function zipHigh16(a: v128, b: v128): v128 {
  return v128.shuffle<u16>(a, b, 4, 12, 5, 13, 6, 14, 7, 15);
}

/** @inline */
export function zipLow32(a: v128, b: v128): v128 {
  return v128.shuffle<u32>(a, b, 0, 4, 1, 5);
}

/** @inline */
export function zipHigh32(a: v128, b: v128): v128 {
  return v128.shuffle<u32>(a, b, 2, 6, 3, 7);
}

/** @inline */
export function zipLow64(a: v128, b: v128): v128 {
  return v128.shuffle<u64>(a, b, 0, 2);
}

/** @inline */
export function zipHigh64(a: v128, b: v128): v128 {
  return v128.shuffle<u64>(a, b, 1, 3);
}

/** @inline */
function zipRows(at: usize, stride: usize): v128 {
  return zipLow8(v128.load64_zero(at), v128.load64_zero(at + stride));
}

/** @inline */
function storeRows(at: usize, stride: usize, rows: v128): void {
  v128.store64_lane(at, rows, 0);
  v128.store64_lane(at + stride, rows, 1);
}

/** Transposes 8x8 samples. Rows 4..7 of each side start at its `…Lower` address, so they may lie in another plane. @inline */
export function transpose8x8(
  to: usize,
  toLower: usize,
  toStride: usize,
  from: usize,
  fromLower: usize,
  fromStride: usize,
): void {
  const rows01 = zipRows(from, fromStride);
  const rows23 = zipRows(from + 2 * fromStride, fromStride);
  const rows45 = zipRows(fromLower, fromStride);
  const rows67 = zipRows(fromLower + 2 * fromStride, fromStride);
  const upperLeft = zipLow16(rows01, rows23);
  const upperRight = zipHigh16(rows01, rows23);
  const lowerLeft = zipLow16(rows45, rows67);
  const lowerRight = zipHigh16(rows45, rows67);
  storeRows(to, toStride, zipLow32(upperLeft, lowerLeft));
  storeRows(to + 2 * toStride, toStride, zipHigh32(upperLeft, lowerLeft));
  storeRows(toLower, toStride, zipLow32(upperRight, lowerRight));
  storeRows(toLower + 2 * toStride, toStride, zipHigh32(upperRight, lowerRight));
}
