import { CDEF_BLOCK_SIZE, CDEF_DAMPING_SHIFT, CDEF_LUMA } from '../src/portable/layout';
import { high64, low64, splat16, sum32, wideSum32 } from './simd';

/** @inline */
function offsetOf(block: usize, stride: i32, size: i32): i32 {
  return (i32(load<u16>(block, 2)) * stride + (i32(load<u16>(block)) << 1)) * size;
}

/** Fills in the direction and strength scale of each listed block. */
export function cdefDirections(blocks: usize, count: i32, luma: usize, stride: i32, bitDepth: i32, work: usize): void {
  const pairs = work + 128;
  const costs = work + 256;
  for (let block = blocks; block < blocks + count * CDEF_BLOCK_SIZE; block += CDEF_BLOCK_SIZE) {
    const at = luma + offsetOf(block, stride, 8);
    let columns = i16x8.splat(0);
    let rowCost = 0;
    for (let y = 0; y < 8; y++) {
      const row = i16x8.sub(i16x8.shr_u(v128.load(at + y * stride), bitDepth - 8), i16x8.splat(128));
      const halved = i32x4.dot_i16x8_s(row, i16x8.splat(1));
      v128.store(work + (y << 4), row);
      v128.store(pairs + (y << 4), i16x8.narrow_i32x4_s(halved, i32x4.splat(0)));
      columns = i16x8.add(columns, row);
      const total = sum32(halved);
      rowCost += total * total;
    }
    store<i32>(costs, lineCost(work, 0, 2, true));
    store<i32>(costs, lineCost(pairs, 0, 2, false), 4);
    store<i32>(costs, rowCost * 105, 8);
    store<i32>(costs, lineCost(pairs, 14, -2, false), 12);
    store<i32>(costs, lineCost(work, 14, -2, true), 16);
    store<i32>(costs, lineCost(work, 7, -1, false), 20);
    store<i32>(costs, sum32(i32x4.dot_i16x8_s(columns, columns)) * 105, 24);
    store<i32>(costs, lineCost(work, 0, 1, false), 28);
    let best = 0;
    for (let i = 4; i < 32; i += 4) if (load<i32>(costs + i) > load<i32>(costs + best)) best = i;
    const variance = (load<i32>(costs + best) - load<i32>(costs + (best ^ 16))) >> 10;
    store<u8>(block, best >> 2, 4);
    store<u8>(block, variance ? 4 + min(31 - clz((variance >> 6) | 1), 12) : 0, 5);
  }
}

/** Adds up eight rows, each moved right by `shift` half samples that grow by `slope`, and weighs the squares. */
function lineCost(rows: usize, shift: i32, slope: i32, diagonal: bool): i32 {
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  let low = i16x8.splat(0);
  let high = low;
  for (let y = 0; y < 8; y++, shift += slope) {
    const row = v128.load(rows + (y << 4));
    const picks = i8x16.sub(lanes, i8x16.splat(i8(shift & ~1)));
    low = i16x8.add(low, i8x16.swizzle(row, picks));
    high = i16x8.add(high, i8x16.swizzle(row, i8x16.add(picks, i8x16.splat(16))));
  }
  let sum = i32x4.mul(
    i32x4.extmul_low_i16x8_s(low, low),
    diagonal ? i32x4(840, 420, 280, 210) : i32x4(420, 210, 140, 105),
  );
  sum = i32x4.add(
    sum,
    i32x4.mul(i32x4.extmul_high_i16x8_s(low, low), diagonal ? i32x4(168, 140, 120, 105) : i32x4.splat(105)),
  );
  sum = i32x4.add(
    sum,
    i32x4.mul(i32x4.extmul_low_i16x8_s(high, high), diagonal ? i32x4(120, 140, 168, 210) : i32x4(140, 210, 420, 0)),
  );
  return sum32(i32x4.add(sum, i32x4.mul(i32x4.extmul_high_i16x8_s(high, high), i32x4(280, 420, 840, 0))));
}

/** Eight samples: a row of a large block or two rows of a small one. @inline */
function fetch(at: usize, stride: i32, small: bool): v128 {
  return small ? low64(v128.load64_zero(at), v128.load64_zero(at + stride)) : v128.load(at);
}

/** @inline */
function constrain(sample: v128, centre: v128, strength: v128, shift: i32): v128 {
  const difference = i16x8.sub(sample, centre);
  const limit = i16x8.sub_sat_u(strength, i16x8.shr_u(i16x8.abs(difference), shift));
  return i16x8.min_s(i16x8.max_s(difference, i16x8.neg(limit)), limit);
}

/** How far two samples pull the centre. @inline */
function pull(a: v128, b: v128, centre: v128, strength: v128, shift: i32): v128 {
  return i16x8.add(constrain(a, centre, strength, shift), constrain(b, centre, strength, shift));
}

// Each size has a function of its own. Inlined side by side, they would be merged into one loop that tests the flag.

function filterSmallBlock(
  dst: usize,
  src: usize,
  stride: i32,
  offsets: usize,
  primary: i32,
  secondary: i32,
  damping: i32,
  odd: i32,
): void {
  filterBlock(dst, src, stride, offsets, primary, secondary, damping, odd, true);
}

function filterLargeBlock(
  dst: usize,
  src: usize,
  stride: i32,
  offsets: usize,
  primary: i32,
  secondary: i32,
  damping: i32,
  odd: i32,
): void {
  filterBlock(dst, src, stride, offsets, primary, secondary, damping, odd, false);
}

/** @inline */
function filterBlock(
  dst: usize,
  src: usize,
  stride: i32,
  offsets: usize,
  primary: i32,
  secondary: i32,
  damping: i32,
  odd: i32,
  small: bool,
): void {
  const primaryShift = max(0, damping - 31 + clz(primary));
  const secondaryShift = max(0, damping - 31 + clz(secondary));
  const step = small ? 2 * stride : stride;
  const end = dst + (small ? 2 : 8) * step;
  do {
    const centre = fetch(src, stride, small);
    let sum = i16x8.splat(0);
    let low = centre;
    let high = centre;
    if (primary) {
      const strength = splat16(primary);
      const a = fetch(src + load<i32>(offsets, 16), stride, small);
      const b = fetch(src - load<i32>(offsets, 16), stride, small);
      const c = fetch(src + load<i32>(offsets, 20), stride, small);
      const d = fetch(src - load<i32>(offsets, 20), stride, small);
      const near = pull(a, b, centre, strength, primaryShift);
      const far = pull(c, d, centre, strength, primaryShift);
      // The taps are 3 and 3, or 4 and 2.
      sum = i16x8.add(i16x8.shl(i16x8.add(near, far), 1), i16x8.add(near, odd ? far : near));
      low = i16x8.min_u(low, i16x8.min_u(i16x8.min_u(a, b), i16x8.min_u(c, d)));
      high = i16x8.max_s(high, i16x8.max_s(i16x8.max_s(a, b), i16x8.max_s(c, d)));
    }
    if (secondary) {
      const strength = splat16(secondary);
      let part = i16x8.splat(0);
      let k = 0;
      do {
        const before = load<i32>(offsets + k);
        const after = load<i32>(offsets + k, 32);
        const a = fetch(src + before, stride, small);
        const b = fetch(src - before, stride, small);
        const c = fetch(src + after, stride, small);
        const d = fetch(src - after, stride, small);
        const both = i16x8.add(
          pull(a, b, centre, strength, secondaryShift),
          pull(c, d, centre, strength, secondaryShift),
        );
        part = i16x8.add(i16x8.add(part, part), both);
        low = i16x8.min_u(low, i16x8.min_u(i16x8.min_u(a, b), i16x8.min_u(c, d)));
        high = i16x8.max_s(high, i16x8.max_s(i16x8.max_s(a, b), i16x8.max_s(c, d)));
      } while ((k += 4) < 8);
      sum = i16x8.add(sum, part);
    }
    const change = i16x8.shr_s(i16x8.add(i16x8.add(sum, i16x8.splat(8)), i16x8.shr_s(sum, 15)), 4);
    const samples = i16x8.min_s(i16x8.max_s(i16x8.add(centre, change), low), high);
    if (small) {
      v128.store64_lane(dst, samples, 0);
      v128.store64_lane(dst + stride, high64(samples, samples), 0);
    } else {
      v128.store(dst, samples);
    }
    src += step;
  } while ((dst += step) < end);
}

/** Filters the listed blocks of one plane. See the plain twin for `offsets` and `strengths`. */
export function cdefFilter(
  blocks: usize,
  count: i32,
  dst: usize,
  src: usize,
  stride: i32,
  size: i32,
  offsets: usize,
  strengths: i32,
  bitDepth: i32,
): void {
  const shift = bitDepth - 8;
  const primary = ((strengths >> 2) & 15) << shift;
  const secondary = ((strengths & 3) == 3 ? 4 : strengths & 3) << shift;
  const damping = ((strengths >> CDEF_DAMPING_SHIFT) & 7) + shift;
  for (let block = blocks; block < blocks + count * CDEF_BLOCK_SIZE; block += CDEF_BLOCK_SIZE) {
    const at = offsetOf(block, stride, size);
    const taps = offsets + (primary ? i32(load<u8>(block, 4)) << 3 : 0);
    const scaled = strengths & CDEF_LUMA ? (primary * i32(load<u8>(block, 5)) + 8) >> 4 : primary;
    const odd = (scaled >> shift) & 1;
    if (size == 4) filterSmallBlock(dst + at, src + at, stride, taps, scaled, secondary, damping, odd);
    else filterLargeBlock(dst + at, src + at, stride, taps, scaled, secondary, damping, odd);
  }
}

/** Sum of squared differences over at most 64 listed blocks. */
export function cdefError(blocks: usize, count: i32, a: usize, b: usize, stride: i32, size: i32): f64 {
  const mask = size == 4 ? i64x2(-1, 0) : i64x2(-1, -1);
  let sum = i32x4.splat(0);
  for (let block = blocks; block < blocks + count * CDEF_BLOCK_SIZE; block += CDEF_BLOCK_SIZE) {
    for (let y = 0, at = offsetOf(block, stride, size); y < size; y++, at += stride) {
      const d = v128.and(i16x8.sub(v128.load(a + at), v128.load(b + at)), mask);
      sum = i32x4.add(sum, i32x4.dot_i16x8_s(d, d));
    }
  }
  return wideSum32(sum);
}
