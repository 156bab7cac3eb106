// src/scale/plain.ts has the twins, and says what each does.

export function filterDown(
  rows: usize,
  stride: i32,
  count: i32,
  bitDepth: i32,
  weights: usize,
  taps: i32,
  line: usize,
): void {
  const wide = bitDepth > 8;
  const shift = bitDepth - 2;
  for (let x = 0; x < count; x += 8) {
    let low = i32x4.splat(1 << (shift - 1));
    let high = low;
    for (let k = 0, at = rows + (wide ? 2 * x : x); k < taps; k += 2, at += 2 * stride) {
      if (wide) {
        for (let row = 0; row < 2; row++) {
          const weight = i32x4.splat(load<i16>(weights + 2 * (k + row)));
          low = i32x4.add(low, i32x4.mul(v128.load16x4_u(at + row * stride), weight));
          high = i32x4.add(high, i32x4.mul(v128.load16x4_u(at + row * stride, 8), weight));
        }
      } else {
        const pair = v128.load32_splat(weights + 2 * k);
        const upper = v128.load8x8_u(at);
        const lower = v128.load8x8_u(at + stride);
        low = i32x4.add(low, i32x4.dot_i16x8_s(i16x8.shuffle(upper, lower, 0, 8, 1, 9, 2, 10, 3, 11), pair));
        high = i32x4.add(high, i32x4.dot_i16x8_s(i16x8.shuffle(upper, lower, 4, 12, 5, 13, 6, 14, 7, 15), pair));
      }
    }
    v128.store(line + 4 * x, i32x4.shr_s(low, shift));
    v128.store(line + 4 * x, i32x4.shr_s(high, shift), 16);
  }
}

/** Four partial sums of one output sample. @inline */
function partialSums(line: usize, weights: usize, taps: i32): v128 {
  let sums = i32x4.splat(0);
  for (let k = 0; k < taps; k += 4)
    sums = i32x4.add(sums, i32x4.mul(v128.load(line + 4 * k), v128.load16x4_s(weights + 2 * k)));
  return sums;
}

/** The sums of neighbouring lanes of `a`, and then of `b`. @inline */
function addPairs(a: v128, b: v128): v128 {
  return i32x4.add(i32x4.shuffle(a, b, 0, 2, 4, 6), i32x4.shuffle(a, b, 1, 3, 5, 7));
}

/** @inline */
function storeFour(sums: v128, bitDepth: i32, out: usize, index: i32): void {
  const shift = 30 - bitDepth;
  const rounded = i32x4.shr_s(i32x4.add(sums, i32x4.splat(1 << (shift - 1))), shift);
  const peak: i32 = (1 << bitDepth) - 1;
  const words = i16x8.min_u(i16x8.narrow_i32x4_u(rounded, rounded), i16x8.splat(<i16>peak));
  if (bitDepth > 8) v128.store64_lane(out + 2 * index, words, 0);
  else v128.store32_lane(out + index, i8x16.narrow_i16x8_u(words, words), 0);
}

export function filterAcross(
  line: usize,
  firsts: usize,
  count: i32,
  bitDepth: i32,
  weights: usize,
  taps: i32,
  out: usize,
): void {
  for (let x = 0; x < count; x += 4, firsts += 16, weights += 8 * taps) {
    const a = partialSums(line + 4 * load<i32>(firsts), weights, taps);
    const b = partialSums(line + 4 * load<i32>(firsts, 4), weights + 2 * taps, taps);
    const c = partialSums(line + 4 * load<i32>(firsts, 8), weights + 4 * taps, taps);
    const d = partialSums(line + 4 * load<i32>(firsts, 12), weights + 6 * taps, taps);
    storeFour(addPairs(addPairs(a, b), addPairs(c, d)), bitDepth, out, x);
  }
}

export function filterAcrossRgba(
  line: usize,
  firsts: usize,
  count: i32,
  bitDepth: i32,
  weights: usize,
  taps: i32,
  out: usize,
): void {
  for (let x = 0; x < count; x++, weights += 2 * taps) {
    const at = line + 16 * load<i32>(firsts + 4 * x);
    let sums = i32x4.splat(0);
    for (let k = 0; k < taps; k++)
      sums = i32x4.add(sums, i32x4.mul(v128.load(at + 16 * k), i32x4.splat(load<i16>(weights + 2 * k))));
    storeFour(sums, bitDepth, out, 4 * x);
  }
}
