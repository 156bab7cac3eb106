// Motion search. A prediction is the mean of two lattice planes. The twins are in src/plain/matching.ts.

/** @inline */
function mean(a: usize, b: usize): v128 {
  return i8x16.avgr_u(v128.load(a), v128.load(b));
}

/** @inline */
function total(sums: v128): i32 {
  const halves = i32x4.add(sums, i32x4.shuffle(sums, sums, 2, 3, 0, 1));
  return i32x4.extract_lane(halves, 0) + i32x4.extract_lane(halves, 1);
}

export function meanSad(source: usize, a: usize, b: usize, stride: i32): i32 {
  let lanes = i16x8.splat(0);
  let highBytes = lanes;
  for (let at = 0; at < 16 * stride; at += stride) {
    const samples = v128.load(source + at);
    const predicted = mean(a + at, b + at);
    const distances = v128.or(i8x16.sub_sat_u(samples, predicted), i8x16.sub_sat_u(predicted, samples));
    lanes = i16x8.add(lanes, distances);
    highBytes = i16x8.add(highBytes, i16x8.shr_u(distances, 8));
  }
  const sums = i16x8.add(i16x8.sub(lanes, i16x8.shl(highBytes, 8)), highBytes);
  return total(i32x4.dot_i16x8_s(sums, i16x8.splat(1)));
}

/** @inline */
function squaredErrors(errors: usize, weights: usize, predicted: v128, zero: v128): v128 {
  const first = i8x16.shuffle(predicted, zero, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
  const second = i8x16.shuffle(predicted, zero, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
  const low = i16x8.shr_s(i16x8.sub(v128.load(errors), i16x8.mul(first, v128.load(weights))), 4);
  const high = i16x8.shr_s(i16x8.sub(v128.load(errors, 16), i16x8.mul(second, v128.load(weights, 16))), 4);
  return i32x4.add(i32x4.dot_i16x8_s(low, low), i32x4.dot_i16x8_s(high, high));
}

export function windowError(
  errors: usize,
  errorStride: i32,
  weights: usize,
  a: usize,
  b: usize,
  stride: i32,
  size: i32,
): i32 {
  const zero = i32x4.splat(0);
  let sums = zero;
  for (const end = weights + 64 * size; weights < end; weights += 64, errors += errorStride, a += stride, b += stride) {
    sums = i32x4.add(sums, squaredErrors(errors, weights, mean(a, b), zero));
    if (size > 16) sums = i32x4.add(sums, squaredErrors(errors + 32, weights + 32, mean(a + 16, b + 16), zero));
  }
  return total(sums);
}

export function addWindow(
  errors: usize,
  errorStride: i32,
  weights: usize,
  a: usize,
  b: usize,
  stride: i32,
  size: i32,
  sign: i32,
): void {
  for (const end = weights + 64 * size; weights < end; weights += 64, errors += errorStride, a += stride, b += stride) {
    for (let x = 0; x < size; x += 16) {
      const predicted = mean(a + x, b + x);
      const low = i16x8.mul(i16x8.extend_low_i8x16_u(predicted), v128.load(weights + 2 * x));
      const high = i16x8.mul(i16x8.extend_high_i8x16_u(predicted), v128.load(weights + 2 * x, 16));
      const at = errors + 2 * x;
      v128.store(at, sign > 0 ? i16x8.add(v128.load(at), low) : i16x8.sub(v128.load(at), low));
      v128.store(at, sign > 0 ? i16x8.add(v128.load(at, 16), high) : i16x8.sub(v128.load(at, 16), high), 16);
    }
  }
}

export function startErrors(errors: usize, source: usize, width: i32): void {
  const half = i16x8.splat(8);
  for (let x = 0; x < width; x += 8)
    v128.store(errors + 2 * x, i16x8.add(i16x8.shl(v128.load8x8_u(source + x), 6), half));
  v128.store(errors + 2 * width, i16x8.splat(0));
}
