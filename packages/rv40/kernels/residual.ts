// The inverse transforms (format.md, 6.5). Twins and contracts: src/plain/residual.ts.
import { addDot, zipHigh16, zipHigh32, zipLow16, zipLow32, zipLow8 } from '@x/presets/kernels/lanes';
import { BLOCK_BYTES } from '../src/portable/layout';

/** Two taps in every 32-bit lane. @inline */
function taps(first: i32, second: i32): v128 {
  return i32x4.splat((first & 0xffff) | (second << 16));
}

/** Two lines of four samples, widened. @inline */
function loadLines(at: usize, stride: usize): v128 {
  return i16x8.extend_low_i8x16_u(zipLow32(v128.load32_zero(at), v128.load32_zero(at + stride)));
}

/** @inline */
function scaled(a: v128, b: v128): v128 {
  return i16x8.narrow_i32x4_s(i32x4.shr_s(a, 10), i32x4.shr_s(b, 10));
}

export function addBlocks(luma: usize, chroma: usize, stride: usize, block: usize, pattern: i32): void {
  do {
    const bit = ctz(pattern);
    const inLuma = luma + 4 * ((bit >> 2) * stride + (bit & 3));
    const inChroma = chroma + 4 * (bit & 1) + (4 * (bit & 2) + ((bit >> 2) & 1)) * (stride >> 1);
    const upper = select<usize>(inLuma, inChroma, bit < 16);
    const lower = upper + 2 * stride;
    // Down the columns. The order of the coefficients puts each pair that a pass multiplies into one lane.
    let outerEven = i32x4.dot_i16x8_s(v128.load(block), taps(13, 13));
    let innerEven = i32x4.dot_i16x8_s(v128.load(block), taps(13, -13));
    let outerOdd = i32x4.dot_i16x8_s(v128.load(block, 16), taps(17, 7));
    let innerOdd = i32x4.dot_i16x8_s(v128.load(block, 16), taps(7, -17));
    const lines01 = i16x8.narrow_i32x4_s(i32x4.add(outerEven, outerOdd), i32x4.add(innerEven, innerOdd));
    const lines23 = i16x8.narrow_i32x4_s(i32x4.sub(innerEven, innerOdd), i32x4.sub(outerEven, outerOdd));
    // Along the lines, which gives columns.
    const evens = v128.shuffle<u32>(lines01, lines23, 0, 2, 4, 6);
    const odds = v128.shuffle<u32>(lines01, lines23, 1, 3, 5, 7);
    outerEven = i32x4.add(i32x4.dot_i16x8_s(evens, taps(13, 13)), i32x4.splat(512));
    innerEven = i32x4.add(i32x4.dot_i16x8_s(evens, taps(13, -13)), i32x4.splat(512));
    outerOdd = i32x4.dot_i16x8_s(odds, taps(17, 7));
    innerOdd = i32x4.dot_i16x8_s(odds, taps(7, -17));
    const columns02 = scaled(i32x4.add(outerEven, outerOdd), i32x4.sub(innerEven, innerOdd));
    const columns13 = scaled(i32x4.add(innerEven, innerOdd), i32x4.sub(outerEven, outerOdd));
    const left = zipLow16(columns02, columns13);
    const right = zipHigh16(columns02, columns13);
    const upperSums = i16x8.add(loadLines(upper, stride), zipLow32(left, right));
    const samples = i8x16.narrow_i16x8_u(upperSums, i16x8.add(loadLines(lower, stride), zipHigh32(left, right)));
    v128.store32_lane(upper, samples, 0);
    v128.store32_lane(upper + stride, samples, 1);
    v128.store32_lane(lower, samples, 2);
    v128.store32_lane(lower + stride, samples, 3);
    block += BLOCK_BYTES;
  } while ((pattern &= pattern - 1));
}

/** The residual of eight blocks that have nothing but these coefficients. @inline */
function constants(dcs: v128): v128 {
  // (169 K + 512) >> 10 is a rounded product of 15 fractional bits.
  return i16x8.q15mulr_sat_s(dcs, i16x8.splat(169 << 5));
}

/** One line of a DC block's result, from the taps of that line. Its first pass does not fit 16 bits. @inline */
function dcLine(dcBlock: usize, evenTaps: v128, oddTaps: v128): v128 {
  const sums = addDot(i32x4.dot_i16x8_s(v128.load(dcBlock), evenTaps), v128.load(dcBlock, 16), oddTaps);
  // The basis is three times that of an ordinary block.
  const u0 = i32x4.mul(v128.shuffle<u32>(sums, sums, 0, 0, 0, 0), i32x4.splat(39));
  const u2 = i32x4.mul(v128.shuffle<u32>(sums, sums, 1, 1, 1, 1), i32x4(39, -39, -39, 39));
  const u1 = i32x4.mul(v128.shuffle<u32>(sums, sums, 2, 2, 2, 2), i32x4(51, 21, -21, -51));
  const u3 = i32x4.mul(v128.shuffle<u32>(sums, sums, 3, 3, 3, 3), i32x4(21, -51, 51, -21));
  return i32x4.shr_s(i32x4.add(i32x4.add(u0, u1), i32x4.add(u2, u3)), 11);
}

export function spreadDcBlock(to: usize, stride: usize, dcBlock: usize, pattern: i32): void {
  const line0 = dcLine(dcBlock, taps(13, 13), taps(17, 7));
  const upperLines = i16x8.narrow_i32x4_s(line0, dcLine(dcBlock, taps(13, -13), taps(7, -17)));
  const line2 = dcLine(dcBlock, taps(13, -13), taps(-7, 17));
  const lowerLines = i16x8.narrow_i32x4_s(line2, dcLine(dcBlock, taps(13, 13), taps(-17, -7)));
  v128.store(dcBlock, upperLines);
  v128.store(dcBlock, lowerLines, 16);
  const bits = i16x8(1, 2, 4, 8, 16, 32, 64, 128);
  const zero = i16x8.splat(0);
  const upper = v128.and(constants(upperLines), i16x8.eq(v128.and(i16x8.splat(<i16>pattern), bits), zero));
  const lower = v128.and(constants(lowerLines), i16x8.eq(v128.and(i16x8.splat(<i16>(pattern >> 8)), bits), zero));
  for (let block = dcBlock; pattern; pattern &= pattern - 1) {
    store<i16>((block += BLOCK_BYTES), load<i16>(dcBlock + 2 * ctz(pattern)));
  }
  let rises = i8x16.narrow_i16x8_u(upper, lower);
  let falls = i8x16.narrow_i16x8_u(i16x8.neg(upper), i16x8.neg(lower));
  while (v128.any_true(v128.or(rises, falls))) {
    const rise = zipLow16(zipLow8(rises, rises), zipLow8(rises, rises));
    const fall = zipLow16(zipLow8(falls, falls), zipLow8(falls, falls));
    for (let y = 0; y < 4; y++, to += stride)
      v128.store(to, i8x16.sub_sat_u(i8x16.add_sat_u(v128.load(to), rise), fall));
    rises = v128.shuffle<u32>(rises, zero, 1, 2, 3, 4);
    falls = v128.shuffle<u32>(falls, zero, 1, 2, 3, 4);
  }
}
