// The half-pel planes. These hold sums in 16 bits, so they take only filters whose coefficients add up to 32 and whose
// magnitudes add up to at most 64. The twins, in src/plain/lattice.ts, take any.

/** The middle of the range of a horizontal sum. Without it, two sums together still fit 16 bits. */
const MIDDLE = 255 * 32;

/** @inline */
function pair(a: usize, b: usize): v128 {
  return i16x8.add(v128.load8x8_u(a), v128.load8x8_u(b));
}

/** @inline */
function filterSum(at: usize, step: usize, h0: v128, h1: v128, h2: v128, h3: v128, eightTaps: bool): v128 {
  const inner = i16x8.add(i16x8.mul(pair(at, at + step), h0), i16x8.mul(pair(at - step, at + 2 * step), h1));
  const sum = i16x8.add(inner, i16x8.mul(pair(at - 2 * step, at + 3 * step), h2));
  return eightTaps ? i16x8.add(sum, i16x8.mul(pair(at - 3 * step, at + 4 * step), h3)) : sum;
}

/** @inline */
function filterRows(
  to: usize,
  from: usize,
  stride: usize,
  width: usize,
  height: i32,
  step: usize,
  filter: usize,
  eightTaps: bool,
): void {
  const h0 = v128.load16_splat(filter);
  const h1 = v128.load16_splat(filter, 2);
  const h2 = v128.load16_splat(filter, 4);
  const h3 = v128.load16_splat(filter, 6);
  const round = i16x8.splat(32);
  for (let y = 0; y < height; y++, to += stride, from += stride) {
    for (let x: usize = 0; x < width; x += 16) {
      const low = i16x8.add(filterSum(from + x, step, h0, h1, h2, h3, eightTaps), round);
      const high = i16x8.add(filterSum(from + x + 8, step, h0, h1, h2, h3, eightTaps), round);
      v128.store(to + x, i8x16.narrow_i16x8_u(i16x8.shr_s(low, 6), i16x8.shr_s(high, 6)));
    }
  }
}

export function filterHalf(
  to: usize,
  from: usize,
  stride: i32,
  width: i32,
  height: i32,
  step: i32,
  filter: usize,
): void {
  if (load<i16>(filter, 6)) filterRows(to, from, stride, width, height, step, filter, true);
  else if (step == 1) filterRows(to, from, stride, width, height, 1, filter, false);
  else filterRows(to, from, stride, width, height, step, filter, false);
}

/** @inline */
function sumsAt(column: usize, first: i32, second: i32): v128 {
  return i16x8.add(v128.load(column + 16 * first), v128.load(column + 16 * second));
}

export function filterCentre(
  centre: usize,
  right: usize,
  from: usize,
  stride: i32,
  width: i32,
  height: i32,
  filter: usize,
  scratch: usize,
): void {
  const h0 = v128.load16_splat(filter);
  const h1 = v128.load16_splat(filter, 2);
  const h2 = v128.load16_splat(filter, 4);
  const h3 = v128.load16_splat(filter, 6);
  const h01 = v128.load32_splat(filter);
  const h23 = v128.load32_splat(filter, 4);
  const eightTaps = load<i16>(filter, 6) != 0;
  const middle = i16x8.splat(<i16>MIDDLE);
  const round = i16x8.splat(<i16>(MIDDLE + 32));
  const roundTwice = i32x4.splat(64 * MIDDLE + 2048);
  const last = scratch + 16 * height;
  for (let x = 0; x < width; x += 8) {
    let at = from + x - 3 * stride;
    for (let sums = scratch; sums < last + 16 * 7; sums += 16, at += stride) {
      v128.store(sums, i16x8.sub(filterSum(at, 1, h0, h1, h2, h3, eightTaps), middle));
    }
    let out: usize = x;
    for (let sums = scratch; sums < last; sums += 16, out += stride) {
      const a = sumsAt(sums, 3, 4);
      const b = sumsAt(sums, 2, 5);
      const c = sumsAt(sums, 1, 6);
      const d = sumsAt(sums, 0, 7);
      const low = i32x4.add(
        i32x4.dot_i16x8_s(i16x8.shuffle(a, b, 0, 8, 1, 9, 2, 10, 3, 11), h01),
        i32x4.dot_i16x8_s(i16x8.shuffle(c, d, 0, 8, 1, 9, 2, 10, 3, 11), h23),
      );
      const high = i32x4.add(
        i32x4.dot_i16x8_s(i16x8.shuffle(a, b, 4, 12, 5, 13, 6, 14, 7, 15), h01),
        i32x4.dot_i16x8_s(i16x8.shuffle(c, d, 4, 12, 5, 13, 6, 14, 7, 15), h23),
      );
      const both = i8x16.narrow_i16x8_u(
        i16x8.narrow_i32x4_s(i32x4.shr_s(i32x4.add(low, roundTwice), 12), i32x4.shr_s(i32x4.add(high, roundTwice), 12)),
        i16x8.shr_s(i16x8.add(v128.load(sums, 48), round), 6),
      );
      v128.store64_lane(centre + out, both, 0);
      v128.store64_lane(right + out, both, 1);
    }
  }
}
