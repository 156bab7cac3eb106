// Inverse transforms (format.md, 9.2). Twin, contract and the layout of `work`: src/plain/inverse-transform.ts.
//
// Both passes are dot products of coefficient pairs with basis pairs, frequencies (0, 2) and (1, 3) of each group.
// The even and the odd sum then give a position and its mirror image, and absent groups cost nothing.
import { addDot, load8, store8, zipHigh16, zipLow16 } from '@x/presets/kernels/lanes';

const PAIRS_4: usize = 0;
const PAIRS_8: usize = 32;
const PAIRS_16: usize = 160;
/** The first pass: a row of 32 bytes per y, each group's columns in the order 0, 2, 1, 3. */
const COLUMNS: usize = 672;

/** @inline */
function groupAt(groups: usize, mask: i32, index: i32): usize {
  return groups + 32 * popcnt(mask & ((1 << index) - 1));
}

/** @inline */
function inPairOrder(columns: v128): v128 {
  return v128.shuffle<u32>(columns, columns, 0, 2, 1, 3);
}

/** Rows 0 and 2, or 1 and 3, of a group, interleaved; zero if the group is absent. @inline */
function rowPairs(groups: usize, mask: i32, index: i32, isOdd: bool): v128 {
  const at = groupAt(groups, mask, index);
  const upper = v128.load(at);
  const lower = v128.load(at, 16);
  // Masking what an absent group's address holds is cheaper than a branch that cannot be predicted.
  const isPresent = i32x4.splat(-((mask >> index) & 1));
  return v128.and(inPairOrder(isOdd ? zipHigh16(upper, lower) : zipLow16(upper, lower)), isPresent);
}

/** @inline */
function reverse32(lanes: v128): v128 {
  return v128.shuffle<u32>(lanes, lanes, 3, 2, 1, 0);
}

/** First pass for one column of groups. Returns the largest magnitude in each lane. @inline */
function transformColumns(work: usize, pairs: usize, groups: usize, mask: i32, column: i32, size: i32): v128 {
  const across = size >> 2;
  const shift = size == 4 ? 5 : 7;
  const lowerMask = size == 4 ? 0 : (mask >> column) & (size == 8 ? 0x4 : 0x1110);
  const even0 = rowPairs(groups, mask, column, false);
  const odd0 = rowPairs(groups, mask, column, true);
  const zero = i32x4.splat(0);
  const isTall = size == 16 && lowerMask > 0x10;
  const even1 = size > 4 ? rowPairs(groups, mask, column + across, false) : zero;
  const odd1 = size > 4 ? rowPairs(groups, mask, column + across, true) : zero;
  const even2 = isTall ? rowPairs(groups, mask, column + 8, false) : zero;
  const odd2 = isTall ? rowPairs(groups, mask, column + 8, true) : zero;
  const even3 = isTall ? rowPairs(groups, mask, column + 12, false) : zero;
  const odd3 = isTall ? rowPairs(groups, mask, column + 12, true) : zero;
  const out = work + COLUMNS + 8 * column;
  let largest = zero;
  let y = 0;
  do {
    const basis = pairs + 4 * y;
    let even = addDot(i32x4.splat(1 << (shift - 1)), even0, v128.load32_splat(basis));
    let odd = i32x4.dot_i16x8_s(odd0, v128.load32_splat(basis + 4 * size));
    if (lowerMask) {
      even = addDot(even, even1, v128.load32_splat(basis + 8 * size));
      odd = addDot(odd, odd1, v128.load32_splat(basis + 12 * size));
      if (isTall) {
        even = addDot(addDot(even, even2, v128.load32_splat(basis, 256)), even3, v128.load32_splat(basis, 384));
        odd = addDot(addDot(odd, odd2, v128.load32_splat(basis, 320)), odd3, v128.load32_splat(basis, 448));
      }
    }
    const rows = i16x8.narrow_i32x4_s(
      i32x4.shr_s(i32x4.add(even, odd), shift),
      i32x4.shr_s(i32x4.sub(even, odd), shift),
    );
    v128.store64_lane(out + 32 * y, rows, 0);
    v128.store64_lane(out + 32 * (size - 1 - y), rows, 1);
    if (size < 16) largest = i16x8.max_u(largest, i16x8.abs(rows));
  } while (++y < size >> 1);
  return largest;
}

/** @inline */
function isSaturated(largest: v128): bool {
  return v128.any_true(i16x8.ge_u(largest, i16x8.splat(32767)));
}

/** @inline */
function basisAt(pairs: usize, size: i32, frequency: i32, position: i32): i32 {
  return load<i16>(pairs + 4 * size * (2 * (frequency >> 2) + (frequency & 1)) + 4 * position + (frequency & 2));
}

/** The two small transforms do not saturate, so a first pass beyond 16 bits, which no real picture has, is redone here. */
function addWideResidual(
  to: usize,
  stride: usize,
  groups: usize,
  mask: i32,
  size: i32,
  pairs: usize,
  row: usize,
): void {
  const shift = size == 4 ? 5 : 7;
  for (let y = 0; y < size; y++, to += stride) {
    for (let u = 0; u < size; u++) {
      let sum = 1 << (shift - 1);
      for (let v = 0; v < size; v++) {
        const index = (v >> 2) * 2 + (u >> 2);
        if (!((mask >> index) & 1)) continue;
        sum += basisAt(pairs, size, v, y) * load<i16>(groupAt(groups, mask, index) + 8 * (v & 3) + 2 * (u & 3));
      }
      store<i32>(row + 4 * u, sum >> shift);
    }
    for (let x = 0; x < size; x++) {
      let sum = 1 << (shift - 1);
      for (let u = 0; u < size; u++) sum += basisAt(pairs, size, u, x) * load<i32>(row + 4 * u);
      store<u8>(to + x, min(max(<i32>load<u8>(to + x) + (sum >> shift), 0), 255));
    }
  }
}

function addResidual4(to: usize, stride: usize, groups: usize, work: usize): void {
  if (isSaturated(transformColumns(work, work + PAIRS_4, groups, 1, 0, 4))) {
    addWideResidual(to, stride, groups, 1, 4, work + PAIRS_4, work + COLUMNS);
    return;
  }
  const evenBasis = v128.load(work, PAIRS_4);
  const oddBasis = v128.load(work, PAIRS_4 + 16);
  for (let row = work; row < work + 128; row += 32, to += stride) {
    const even = addDot(i32x4.splat(16), v128.load32_splat(row, COLUMNS), evenBasis);
    const sums = i32x4.shr_s(addDot(even, v128.load32_splat(row, COLUMNS + 4), oddBasis), 5);
    const lanes = i16x8.add_sat_s(i16x8.narrow_i32x4_s(sums, sums), i16x8.extend_low_i8x16_u(v128.load32_zero(to)));
    v128.store32_lane(to, i8x16.narrow_i16x8_u(lanes, lanes), 0);
  }
}

function addResidual8(to: usize, stride: usize, groups: usize, mask: i32, work: usize): void {
  const isWide = (mask & 0xa) != 0;
  let largest = transformColumns(work, work + PAIRS_8, groups, mask, 0, 8);
  if (isWide) largest = i16x8.max_u(largest, transformColumns(work, work + PAIRS_8, groups, mask, 1, 8));
  if (isSaturated(largest)) {
    addWideResidual(to, stride, groups, mask, 8, work + PAIRS_8, work + COLUMNS);
    return;
  }
  for (let row = work; row < work + 256; row += 32, to += stride) {
    let even = addDot(i32x4.splat(64), v128.load32_splat(row, COLUMNS), v128.load(work, PAIRS_8));
    let odd = i32x4.dot_i16x8_s(v128.load32_splat(row, COLUMNS + 4), v128.load(work, PAIRS_8 + 32));
    if (isWide) {
      even = addDot(even, v128.load32_splat(row, COLUMNS + 8), v128.load(work, PAIRS_8 + 64));
      odd = addDot(odd, v128.load32_splat(row, COLUMNS + 12), v128.load(work, PAIRS_8 + 96));
    }
    const left = i32x4.shr_s(i32x4.add(even, odd), 7);
    const right = reverse32(i32x4.shr_s(i32x4.sub(even, odd), 7));
    store8(to, i16x8.add_sat_s(i16x8.narrow_i32x4_s(left, right), load8(to)));
  }
}

function addResidual16(to: usize, stride: usize, groups: usize, mask: i32, work: usize): void {
  const columns = 32 - clz((mask | (mask >> 4) | (mask >> 8) | (mask >> 12)) & 15);
  for (let column = 0; column < columns; column++) transformColumns(work, work + PAIRS_16, groups, mask, column, 16);
  // Every block has a first column of groups, and most have no other, so its basis stays in registers.
  const evenOuterBasis = v128.load(work, PAIRS_16);
  const evenInnerBasis = v128.load(work, PAIRS_16 + 16);
  const oddOuterBasis = v128.load(work, PAIRS_16 + 64);
  const oddInnerBasis = v128.load(work, PAIRS_16 + 80);
  let row = work;
  do {
    const firstEven = v128.load32_splat(row, COLUMNS);
    const firstOdd = v128.load32_splat(row, COLUMNS + 4);
    let evenOuter = addDot(i32x4.splat(64), firstEven, evenOuterBasis);
    let evenInner = addDot(i32x4.splat(64), firstEven, evenInnerBasis);
    let oddOuter = i32x4.dot_i16x8_s(firstOdd, oddOuterBasis);
    let oddInner = i32x4.dot_i16x8_s(firstOdd, oddInnerBasis);
    for (let at = row + 8, basis = work + 128; at < row + 8 * columns; at += 8, basis += 128) {
      const even = v128.load32_splat(at, COLUMNS);
      const odd = v128.load32_splat(at, COLUMNS + 4);
      evenOuter = addDot(evenOuter, even, v128.load(basis, PAIRS_16));
      evenInner = addDot(evenInner, even, v128.load(basis, PAIRS_16 + 16));
      oddOuter = addDot(oddOuter, odd, v128.load(basis, PAIRS_16 + 64));
      oddInner = addDot(oddInner, odd, v128.load(basis, PAIRS_16 + 80));
    }
    const left = i16x8.narrow_i32x4_s(
      i32x4.shr_s(i32x4.add(evenOuter, oddOuter), 7),
      i32x4.shr_s(i32x4.add(evenInner, oddInner), 7),
    );
    const right = i16x8.narrow_i32x4_s(
      reverse32(i32x4.shr_s(i32x4.sub(evenInner, oddInner), 7)),
      reverse32(i32x4.shr_s(i32x4.sub(evenOuter, oddOuter), 7)),
    );
    v128.store(to, i8x16.narrow_i16x8_u(i16x8.add_sat_s(left, load8(to)), i16x8.add_sat_s(right, load8(to + 8))));
    to += stride;
  } while ((row += 32) < work + 512);
}

export function addResidual(to: usize, stride: usize, groups: usize, mask: i32, size: i32, work: usize): void {
  if (size == 16) addResidual16(to, stride, groups, mask, work);
  else if (size == 8) addResidual8(to, stride, groups, mask, work);
  else addResidual4(to, stride, groups, work);
}
