// src/color/plain.ts has the twins, and says what each does.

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

/** The chroma of eight pixels, in sixteenths. @inline */
function upsample(at: usize, nearWeights: v128, farWeights: v128): v128 {
  const around = v128.load(at - 2);
  return i16x8.add(
    i16x8.mul(i16x8.shuffle(around, around, 1, 1, 2, 2, 3, 3, 4, 4), nearWeights),
    i16x8.mul(i16x8.shuffle(around, around, 0, 2, 1, 3, 2, 4, 3, 5), farWeights),
  );
}

/** Two of the matrix's weights in each lane, for a dot product. @inline */
function weightPair(matrix: usize, first: i32, second: i32): v128 {
  return i32x4.splat(load<u16>(matrix + 4 * first) | (load<i32>(matrix + 4 * second) << 16));
}

/** Adds an offset to two halves of eight sums, and drops their fractions. @inline */
function narrow(low: v128, high: v128, offset: v128): v128 {
  return i16x8.narrow_i32x4_s(i32x4.shr_s(i32x4.add(low, offset), 16), i32x4.shr_s(i32x4.add(high, offset), 16));
}

export function rgbaRow(luma: usize, cb: usize, cr: usize, cosited: i32, count: i32, matrix: usize, out: usize): void {
  const farWeights = i32x4.splat(cosited ? 0x20000 : 0x10001);
  const nearWeights = i16x8.sub(i16x8.splat(4), farWeights);
  const toRed = weightPair(matrix, 0, 2);
  const toGreen = weightPair(matrix, 4, 5);
  const crToGreen = i32x4.splat(load<i32>(matrix + 24) << 16);
  const toBlue = weightPair(matrix, 8, 9);
  const redOffset = v128.load32_splat(matrix + 12);
  const greenOffset = v128.load32_splat(matrix + 28);
  const blueOffset = v128.load32_splat(matrix + 44);
  for (let x = 0; x < count; x += 8) {
    const y = i16x8.shl(v128.load8x8_u(luma + x), 4);
    const u = upsample(cb + x, nearWeights, farWeights);
    const v = upsample(cr + x, nearWeights, farWeights);
    const yuLow = i16x8.shuffle(y, u, 0, 8, 1, 9, 2, 10, 3, 11);
    const yuHigh = i16x8.shuffle(y, u, 4, 12, 5, 13, 6, 14, 7, 15);
    const yvLow = i16x8.shuffle(y, v, 0, 8, 1, 9, 2, 10, 3, 11);
    const yvHigh = i16x8.shuffle(y, v, 4, 12, 5, 13, 6, 14, 7, 15);
    const red = narrow(i32x4.dot_i16x8_s(yvLow, toRed), i32x4.dot_i16x8_s(yvHigh, toRed), redOffset);
    const green = narrow(
      i32x4.add(i32x4.dot_i16x8_s(yuLow, toGreen), i32x4.dot_i16x8_s(yvLow, crToGreen)),
      i32x4.add(i32x4.dot_i16x8_s(yuHigh, toGreen), i32x4.dot_i16x8_s(yvHigh, crToGreen)),
      greenOffset,
    );
    const blue = narrow(i32x4.dot_i16x8_s(yuLow, toBlue), i32x4.dot_i16x8_s(yuHigh, toBlue), blueOffset);
    const redBlue = i8x16.narrow_i16x8_u(red, blue);
    const greenAlpha = i8x16.narrow_i16x8_u(green, i16x8.splat(255));
    const rg = i8x16.shuffle(redBlue, greenAlpha, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
    const ba = i8x16.shuffle(redBlue, greenAlpha, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
    v128.store(out + 4 * x, i16x8.shuffle(rg, ba, 0, 8, 1, 9, 2, 10, 3, 11));
    v128.store(out + 4 * x, i16x8.shuffle(rg, ba, 4, 12, 5, 13, 6, 14, 7, 15), 16);
  }
}

/** @inline */
function times(values: v128, matrix: usize, index: i32): v128 {
  return i32x4.mul(values, v128.load32_splat(matrix + 4 * index));
}

/** Adds the offset of a row of the matrix, and drops the fraction. @inline */
function finish(sum: v128, matrix: usize, row: i32): v128 {
  return i32x4.shr_s(i32x4.add(sum, v128.load32_splat(matrix + 16 * row + 12)), 16);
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
