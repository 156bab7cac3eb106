// The forward transform. Twin, contract and the layout of `work`: src/plain/forward-transform.ts.
//
// The residual is folded into sums and differences of mirrored samples, both ways, which halves each pass.
import { addDot, zipHigh32, zipLow16, zipLow32, zipLow64 } from '@x/presets/kernels/lanes';

const PAIRS_4: usize = 0;
const PAIRS_8: usize = 16;
const PAIRS_16: usize = 80;
/** Rows of 32 bytes: the sums of a row, then its differences. */
const FOLDED: usize = 336;
const COLUMNS: usize = 848;

/** @inline */
function residual8(source: usize, prediction: usize): v128 {
  return i16x8.sub(v128.load8x8_u(source), v128.load8x8_u(prediction));
}

/** @inline */
function narrow(a: v128, b: v128, shift: i32): v128 {
  return i16x8.narrow_i32x4_s(i32x4.shr_s(a, shift), i32x4.shr_s(b, shift));
}

/** Keeps the lanes whose magnitude is above the threshold. @inline */
function reaching(coefficients: v128, threshold: v128): v128 {
  return i16x8.gt_s(i16x8.abs(coefficients), threshold);
}

/** The first pass on four columns. @inline */
function transformColumns(to: usize, from: usize, pairs: usize, size: i32): void {
  const last = from + 32 * (size - 1);
  const sums0 = foldPair(from, last, false);
  const gaps0 = foldPair(from, last, true);
  const sums1 = foldPair(from + 64, last - 64, false);
  const gaps1 = foldPair(from + 64, last - 64, true);
  const sums2 = foldPair(from + 128, last - 128, false);
  const gaps2 = foldPair(from + 128, last - 128, true);
  const sums3 = foldPair(from + 192, last - 192, false);
  const gaps3 = foldPair(from + 192, last - 192, true);
  const half = i32x4.splat(1 << 10);
  for (let k = 0; k < size >> 1; k++, pairs += 4, to += 64) {
    let even = addDot(half, sums0, v128.load32_splat(pairs));
    let odd = addDot(half, gaps0, v128.load32_splat(pairs + 2 * size));
    if (size > 4) {
      even = addDot(even, sums1, v128.load32_splat(pairs + 4 * size));
      odd = addDot(odd, gaps1, v128.load32_splat(pairs + 6 * size));
    }
    if (size > 8) {
      even = addDot(addDot(even, sums2, v128.load32_splat(pairs, 128)), sums3, v128.load32_splat(pairs, 192));
      odd = addDot(addDot(odd, gaps2, v128.load32_splat(pairs, 160)), gaps3, v128.load32_splat(pairs, 224));
    }
    const rows = narrow(even, odd, 11);
    v128.store64_lane(to, rows, 0);
    v128.store64_lane(to + 32, rows, 1);
  }
}

/** Two rows folded with their mirror rows, interleaved. @inline */
function foldPair(upper: usize, lower: usize, isGap: bool): v128 {
  const a = zipLow16(v128.load64_zero(upper), v128.load64_zero(upper + 32));
  const b = zipLow16(v128.load64_zero(lower), v128.load64_zero(lower - 32));
  return isGap ? i16x8.sub(a, b) : i16x8.add(a, b);
}

function transform4(to: usize, source: usize, prediction: usize, stride: usize, threshold: v128, work: usize): i32 {
  for (let row = work; row < work + 128; row += 32, source += stride, prediction += stride) {
    const samples = residual8(source, prediction);
    const mirrored = v128.shuffle<u16>(samples, samples, 3, 2, 1, 0, 4, 5, 6, 7);
    v128.store64_lane(row + FOLDED, zipLow32(i16x8.add(samples, mirrored), i16x8.sub(samples, mirrored)), 0);
  }
  transformColumns(work + COLUMNS, work + FOLDED, work + PAIRS_4, 4);
  const pairs = v128.load(work, PAIRS_4);
  const byFrequency = v128.shuffle<u32>(pairs, pairs, 0, 2, 1, 3);
  const half = i32x4.splat(1 << 14);
  let found = i32x4.splat(0);
  for (let row = work; row < work + 128; row += 64, to += 16) {
    const upper = addDot(half, v128.load64_splat(row, COLUMNS), byFrequency);
    const rows = narrow(upper, addDot(half, v128.load64_splat(row, COLUMNS + 32), byFrequency), 15);
    v128.store(to, rows);
    found = v128.or(found, reaching(rows, threshold));
  }
  return <i32>v128.any_true(found);
}

/** Stores a row of two neighbouring groups, from its even and odd frequencies, and returns `reaching`. @inline */
function storeRow(to: usize, even: v128, odd: v128, threshold: v128): v128 {
  const row = narrow(zipLow32(even, odd), zipHigh32(even, odd), 15);
  v128.store64_lane(to, row, 0);
  v128.store64_lane(to + 32, row, 1);
  return reaching(row, threshold);
}

/** A bit for each half of the lanes that has any set. @inline */
function groupBits(found: v128): i32 {
  const lanes = i16x8.bitmask(found);
  return (<i32>((lanes & 15) != 0)) | ((<i32>(lanes > 15)) << 1);
}

function transform8(to: usize, source: usize, prediction: usize, stride: usize, threshold: v128, work: usize): i32 {
  for (let row = work; row < work + 256; row += 32, source += stride, prediction += stride) {
    const samples = residual8(source, prediction);
    const mirrored = v128.shuffle<u16>(samples, samples, 7, 6, 5, 4, 3, 2, 1, 0);
    v128.store(row, zipLow64(i16x8.add(samples, mirrored), i16x8.sub(samples, mirrored)), FOLDED);
  }
  for (let x = work; x < work + 16; x += 8) transformColumns(x + COLUMNS, x + FOLDED, work + PAIRS_8, 8);
  const half = i32x4.splat(1 << 14);
  let mask = 0;
  for (let group = 0, row = work; group < 4; group += 2, to += 32) {
    let found = i32x4.splat(0);
    for (let y = 0; y < 4; y++, row += 32, to += 8) {
      let even = addDot(half, v128.load32_splat(row, COLUMNS), v128.load(work, PAIRS_8));
      let odd = addDot(half, v128.load32_splat(row, COLUMNS + 8), v128.load(work, PAIRS_8 + 16));
      even = addDot(even, v128.load32_splat(row, COLUMNS + 4), v128.load(work, PAIRS_8 + 32));
      odd = addDot(odd, v128.load32_splat(row, COLUMNS + 12), v128.load(work, PAIRS_8 + 48));
      found = v128.or(found, storeRow(to, even, odd, threshold));
    }
    mask |= groupBits(found) << group;
  }
  return mask;
}

/** Four frequencies of one parity, from a row's eight sums or differences. @inline */
function dotRow(row: usize, pairs: usize): v128 {
  let sum = addDot(i32x4.splat(1 << 14), v128.load32_splat(row), v128.load(pairs));
  sum = addDot(sum, v128.load32_splat(row, 4), v128.load(pairs, 64));
  sum = addDot(sum, v128.load32_splat(row, 8), v128.load(pairs, 128));
  return addDot(sum, v128.load32_splat(row, 12), v128.load(pairs, 192));
}

function transform16(to: usize, source: usize, prediction: usize, stride: usize, threshold: v128, work: usize): i32 {
  for (let row = work; row < work + 512; row += 32, source += stride, prediction += stride) {
    const left = residual8(source, prediction);
    const right = residual8(source + 8, prediction + 8);
    const mirrored = v128.shuffle<u16>(right, right, 7, 6, 5, 4, 3, 2, 1, 0);
    v128.store(row, i16x8.add(left, mirrored), FOLDED);
    v128.store(row, i16x8.sub(left, mirrored), FOLDED + 16);
  }
  for (let x = work; x < work + 32; x += 8) transformColumns(x + COLUMNS, x + FOLDED, work + PAIRS_16, 16);
  const pairs = work + PAIRS_16;
  let mask = 0;
  for (let group = 0, row = work + COLUMNS; group < 16; group += 4, to += 96) {
    let foundLeft = i32x4.splat(0);
    let foundRight = foundLeft;
    for (let y = 0; y < 4; y++, row += 32, to += 8) {
      foundLeft = v128.or(foundLeft, storeRow(to, dotRow(row, pairs), dotRow(row + 16, pairs + 32), threshold));
      foundRight = v128.or(
        foundRight,
        storeRow(to + 64, dotRow(row, pairs + 16), dotRow(row + 16, pairs + 48), threshold),
      );
    }
    mask |= (groupBits(foundLeft) | (groupBits(foundRight) << 2)) << group;
  }
  return mask;
}

export function transform(
  to: usize,
  source: usize,
  prediction: usize,
  stride: usize,
  size: i32,
  threshold: i32,
  work: usize,
): i32 {
  const lanes = i16x8.splat(<i16>threshold);
  if (size == 16) return transform16(to, source, prediction, stride, lanes, work);
  if (size == 8) return transform8(to, source, prediction, stride, lanes, work);
  return transform4(to, source, prediction, stride, lanes, work);
}

/** @inline */
export function findLarge(group: usize, threshold: i32): i32 {
  const lanes = i16x8.splat(<i16>threshold);
  return i8x16.bitmask(i8x16.narrow_i16x8_s(reaching(v128.load(group), lanes), reaching(v128.load(group, 16), lanes)));
}

export function energy(coefficients: usize, count: i32): i32 {
  let sums = i32x4.splat(0);
  const end = coefficients + 2 * count;
  do sums = addDot(sums, v128.load(coefficients), v128.load(coefficients));
  while ((coefficients += 16) < end);
  sums = i32x4.add(sums, v128.shuffle<u32>(sums, sums, 2, 3, 0, 1));
  return i32x4.extract_lane(sums, 0) + i32x4.extract_lane(sums, 1);
}
