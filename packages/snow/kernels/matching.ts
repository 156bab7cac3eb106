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

/** Eight predicted samples, weighted. @inline */
function weighted(weights: usize, a: usize, b: usize, x: usize): v128 {
  const samples = v128.load8x8_u(a + x);
  return i16x8.mul(i16x8.avgr_u(samples, v128.load8x8_u(b + x)), v128.load(weights + 2 * x));
}

/** @inline */
function squares(errors: v128): v128 {
  const quarters = i16x8.shr_s(errors, 4);
  return i32x4.dot_i16x8_s(quarters, quarters);
}

/** @inline */
function errorOfRows(target: usize, weights: usize, a: usize, b: usize, stride: i32, size: i32, rows: i32): i32 {
  let sums = i32x4.splat(0);
  for (const end = weights + 64 * rows; weights < end; weights += 64, target += 64, a += stride, b += stride) {
    const first = squares(i16x8.sub(v128.load(target), weighted(weights, a, b, 0)));
    const second = squares(i16x8.sub(v128.load(target, 16), weighted(weights, a, b, 8)));
    sums = i32x4.add(sums, i32x4.add(first, second));
    if (size > 16) sums = i32x4.add(sums, squares(i16x8.sub(v128.load(target, 32), weighted(weights, a, b, 16))));
    if (size > 24) sums = i32x4.add(sums, squares(i16x8.sub(v128.load(target, 48), weighted(weights, a, b, 24))));
  }
  return total(sums);
}

export function windowError(target: usize, weights: usize, a: usize, b: usize, stride: i32, size: i32, rows: i32): i32 {
  if (a == b && size == 32) return errorOfOnePlane(target, weights, a, stride, 32, rows);
  if (a == b && size == 24) return errorOfOnePlane(target, weights, a, stride, 24, rows);
  return errorOfRows(target, weights, a, b, stride, size, rows);
}

/** Sixteen errors less a prediction from one plane. @inline */
function placeSixteen(errors: usize, target: usize, weights: usize, a: usize): void {
  v128.store(errors, i16x8.sub(v128.load(target), i16x8.mul(v128.load8x8_u(a), v128.load(weights))));
  v128.store(errors, i16x8.sub(v128.load(target, 16), i16x8.mul(v128.load8x8_u(a, 8), v128.load(weights, 16))), 16);
}

/** Sixteen errors plus a prediction from one plane. Returns their squares. @inline */
function liftSixteen(target: usize, errors: usize, weights: usize, a: usize): v128 {
  const low = v128.load(errors);
  const high = v128.load(errors, 16);
  v128.store(target, i16x8.add(low, i16x8.mul(v128.load8x8_u(a), v128.load(weights))));
  v128.store(target, i16x8.add(high, i16x8.mul(v128.load8x8_u(a, 8), v128.load(weights, 16))), 16);
  return i32x4.add(squares(low), squares(high));
}

/** `windowError` for the usual case: one plane. @inline */
function errorOfOnePlane(target: usize, weights: usize, a: usize, stride: i32, size: i32, rows: i32): i32 {
  let sums = i32x4.splat(0);
  for (const end = weights + 64 * rows; weights < end; weights += 64, target += 64, a += stride) {
    const first = squares(i16x8.sub(v128.load(target), i16x8.mul(v128.load8x8_u(a), v128.load(weights))));
    const second = squares(i16x8.sub(v128.load(target, 16), i16x8.mul(v128.load8x8_u(a, 8), v128.load(weights, 16))));
    const third = squares(i16x8.sub(v128.load(target, 32), i16x8.mul(v128.load8x8_u(a, 16), v128.load(weights, 32))));
    sums = i32x4.add(sums, i32x4.add(i32x4.add(first, second), third));
    if (size == 32) {
      const fourth = i16x8.sub(v128.load(target, 48), i16x8.mul(v128.load8x8_u(a, 24), v128.load(weights, 48)));
      sums = i32x4.add(sums, squares(fourth));
    }
  }
  return total(sums);
}

/** @inline */
function liftEight(target: usize, errors: usize, weights: usize, a: usize, b: usize, x: usize): v128 {
  const error = v128.load(errors + 2 * x);
  v128.store(target + 2 * x, i16x8.add(error, weighted(weights, a, b, x)));
  return squares(error);
}

export function liftWindow(
  target: usize,
  errors: usize,
  errorStride: i32,
  weights: usize,
  a: usize,
  b: usize,
  stride: i32,
  size: i32,
  rows: i32,
): i32 {
  let sums = i32x4.splat(0);
  if (a == b && size == 32) {
    for (
      const end = weights + 64 * rows;
      weights < end;
      target += 64, weights += 64, errors += errorStride, a += stride
    ) {
      sums = i32x4.add(sums, liftSixteen(target, errors, weights, a));
      sums = i32x4.add(sums, liftSixteen(target + 32, errors + 32, weights + 32, a + 16));
    }
    return total(sums);
  }
  for (let y = 0; y < rows; y++, target += 64, weights += 64, errors += errorStride, a += stride, b += stride) {
    sums = i32x4.add(
      sums,
      i32x4.add(liftEight(target, errors, weights, a, b, 0), liftEight(target, errors, weights, a, b, 8)),
    );
    if (size > 16) sums = i32x4.add(sums, liftEight(target, errors, weights, a, b, 16));
    if (size > 24) sums = i32x4.add(sums, liftEight(target, errors, weights, a, b, 24));
  }
  return total(sums);
}

export function placeWindow(
  errors: usize,
  errorStride: i32,
  target: usize,
  targetStride: i32,
  weights: usize,
  a: usize,
  b: usize,
  stride: i32,
  size: i32,
  rows: i32,
): void {
  if (a == b && size == 32) {
    for (const end = weights + 64 * rows; weights < end; weights += 64, a += stride) {
      placeSixteen(errors, target, weights, a);
      placeSixteen(errors + 32, target + 32, weights + 32, a + 16);
      target += targetStride;
      errors += errorStride;
    }
    return;
  }
  for (
    let y = 0;
    y < rows;
    y++, target += targetStride, weights += 64, errors += errorStride, a += stride, b += stride
  ) {
    v128.store(errors, i16x8.sub(v128.load(target), weighted(weights, a, b, 0)));
    v128.store(errors, i16x8.sub(v128.load(target, 16), weighted(weights, a, b, 8)), 16);
    if (size > 16) v128.store(errors, i16x8.sub(v128.load(target, 32), weighted(weights, a, b, 16)), 32);
    if (size > 24) v128.store(errors, i16x8.sub(v128.load(target, 48), weighted(weights, a, b, 24)), 48);
  }
}

export function startErrors(errors: usize, source: usize, width: i32): void {
  const half = i16x8.splat(8);
  for (let x = 0; x < width; x += 8)
    v128.store(errors + 2 * x, i16x8.add(i16x8.shl(v128.load8x8_u(source + x), 6), half));
  v128.store(errors + 2 * width, i16x8.splat(0));
}
