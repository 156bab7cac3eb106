// src/color/plain.ts has the twins, and says what each does.

/** @inline */
function fourBytes(at: usize): v128 {
  return i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(v128.load32_zero(at)));
}

export function mixRows(near: usize, far: usize, farShare: i32, count: i32, line: usize): void {
  const nearWeight = i16x8.splat(<i16>(4 - farShare));
  const farWeight = i16x8.splat(<i16>farShare);
  for (let x = 0; x < count; x += 8) {
    const mixed = i16x8.add(
      i16x8.mul(v128.load8x8_u(near + x), nearWeight),
      i16x8.mul(v128.load8x8_u(far + x), farWeight),
    );
    v128.store(line + 2 * x, mixed);
  }
  store<i16>(line - 2, load<i16>(line));
  store<i16>(line + 2 * count, load<i16>(line + 2 * count - 2));
}

/** The chroma of four pixels, in sixteenths. @inline */
function upsample(at: usize, weights: v128): v128 {
  const around = v128.load64_zero(at - 2);
  return i32x4.dot_i16x8_s(i16x8.shuffle(around, around, 1, 0, 1, 2, 2, 1, 2, 3), weights);
}

/** @inline */
function times(values: v128, matrix: usize, index: i32): v128 {
  return i32x4.mul(values, v128.load32_splat(matrix + 4 * index));
}

/** Adds the offset of a row of the matrix, and drops the fraction. @inline */
function finish(sum: v128, matrix: usize, row: i32): v128 {
  return i32x4.shr_s(i32x4.add(sum, v128.load32_splat(matrix + 16 * row + 12)), 16);
}

export function rgbaRow(luma: usize, cb: usize, cr: usize, cosited: i32, count: i32, matrix: usize, out: usize): void {
  const weights = cosited ? i16x8(4, 0, 2, 2, 4, 0, 2, 2) : i16x8(3, 1, 3, 1, 3, 1, 3, 1);
  const order = i8x16(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
  const opaque = i32x4.splat(255);
  for (let x = 0; x < count; x += 4) {
    const y = times(fourBytes(luma + x), matrix, 0);
    const u = upsample(cb + x, weights);
    const v = upsample(cr + x, weights);
    const red = finish(i32x4.add(y, times(v, matrix, 2)), matrix, 0);
    const green = finish(i32x4.add(i32x4.add(y, times(u, matrix, 5)), times(v, matrix, 6)), matrix, 1);
    const blue = finish(i32x4.add(y, times(u, matrix, 9)), matrix, 2);
    const channels = i8x16.narrow_i16x8_u(i16x8.narrow_i32x4_s(red, green), i16x8.narrow_i32x4_s(blue, opaque));
    v128.store(out + 4 * x, i8x16.swizzle(channels, order));
  }
}

/** One component of four pixels, whose red and blue, and green and alpha, are pairs of words. @inline */
function storeComponent(out: usize, redBlue: v128, greenAlpha: v128, matrix: usize, row: i32): void {
  const low = i32x4.splat(0xffff);
  const redGreen = i32x4.add(
    times(v128.and(redBlue, low), matrix, 4 * row),
    times(v128.and(greenAlpha, low), matrix, 4 * row + 1),
  );
  const sum = finish(i32x4.add(redGreen, times(i32x4.shr_u(redBlue, 16), matrix, 4 * row + 2)), matrix, row);
  const words = i16x8.narrow_i32x4_s(sum, sum);
  v128.store32_lane(out, i8x16.narrow_i16x8_u(words, words), 0);
}

export function lumaRow(rgba: usize, count: i32, matrix: usize, out: usize): void {
  for (let x = 0; x < count; x += 4) {
    const pixels = v128.load(rgba + 4 * x);
    storeComponent(out + x, v128.and(pixels, i16x8.splat(255)), i16x8.shr_u(pixels, 8), matrix, 0);
  }
}

/** Sums the even (`shift` 0) or odd (8) bytes of each 2x2 pixels, for four of those. @inline */
function quadSums(upper: usize, lower: usize, shift: i32): v128 {
  const low = i16x8.splat(255);
  const left = i16x8.add(
    v128.and(i16x8.shr_u(v128.load(upper), shift), low),
    v128.and(i16x8.shr_u(v128.load(lower), shift), low),
  );
  const right = i16x8.add(
    v128.and(i16x8.shr_u(v128.load(upper, 16), shift), low),
    v128.and(i16x8.shr_u(v128.load(lower, 16), shift), low),
  );
  return i16x8.add(i32x4.shuffle(left, right, 0, 2, 4, 6), i32x4.shuffle(left, right, 1, 3, 5, 7));
}

export function chromaRow(upper: usize, lower: usize, count: i32, matrix: usize, cb: usize, cr: usize): void {
  for (let x = 0; x < count; x += 4) {
    const redBlue = quadSums(upper + 8 * x, lower + 8 * x, 0);
    const greenAlpha = quadSums(upper + 8 * x, lower + 8 * x, 8);
    storeComponent(cb + x, redBlue, greenAlpha, matrix, 1);
    storeComponent(cr + x, redBlue, greenAlpha, matrix, 2);
  }
}
