// What one source predicts. The layout of a source is in src/plain/prediction.ts.
import { filterAcross, filterDown, filterSquareCentre } from './lattice';

const FLAT = 0;
export const ONE_TAP = 1;
export const MEAN = 2;

/**
 * Eight samples as 16-bit lanes: from one row, or four each from two rows of a narrow tile.
 * @inline
 */
function loadEight(at: usize, stride: usize, narrow: bool): v128 {
  if (narrow) return i16x8.extend_low_i8x16_u(v128.load32_lane(at + stride, v128.load32_zero(at), 1));
  return v128.load8x8_u(at);
}

/** @inline */
function storeRow(to: usize, low: v128, high: v128, size: i32, shift: i32): void {
  v128.store(to, shift ? i16x8.shl(low, shift) : low);
  if (size == 16) v128.store(to, shift ? i16x8.shl(high, shift) : high, 16);
}

/** @inline */
function weigh(a: usize, b: usize, stride: usize, weightA: v128, weightB: v128, narrow: bool): v128 {
  return i16x8.add(i16x8.mul(loadEight(a, stride, narrow), weightA), i16x8.mul(loadEight(b, stride, narrow), weightB));
}

/**
 * What one source predicts for a tile, shifted left by `shift`. A narrow tile has two rows in each output row.
 * @inline
 */
export function fetchTile(
  to: usize,
  toStride: usize,
  source: usize,
  position: usize,
  stride: usize,
  size: i32,
  shift: i32,
): void {
  const narrow = size < 8;
  const down = narrow ? 2 * stride : stride;
  const last = to + toStride * (narrow ? size >> 1 : size);
  const kind = load<i32>(source, 24);
  let a = load<u32>(source) + position;
  let b = load<u32>(source, 4) + position;
  if (kind == ONE_TAP) {
    for (; to < last; to += toStride, a += down) {
      storeRow(to, loadEight(a, stride, narrow), v128.load8x8_u(a, 8), size, shift);
    }
  } else if (kind == MEAN) {
    for (; to < last; to += toStride, a += down, b += down) {
      const low = i16x8.avgr_u(loadEight(a, stride, narrow), loadEight(b, stride, narrow));
      storeRow(to, low, size == 16 ? i16x8.avgr_u(v128.load8x8_u(a, 8), v128.load8x8_u(b, 8)) : low, size, shift);
    }
  } else if (kind == FLAT) {
    const colour = v128.load16_splat(source, 16);
    for (; to < last; to += toStride) storeRow(to, colour, colour, size, shift);
  } else {
    let c = load<u32>(source, 8) + position;
    let d = load<u32>(source, 12) + position;
    const wa = v128.load16_splat(source, 16);
    const wb = v128.load16_splat(source, 18);
    const wc = v128.load16_splat(source, 20);
    const wd = v128.load16_splat(source, 22);
    const round = i16x8.splat(32);
    for (; to < last; to += toStride, a += down, b += down, c += down, d += down) {
      const low = i16x8.add(weigh(a, b, stride, wa, wb, narrow), weigh(c, d, stride, wc, wd, narrow));
      let high = low;
      if (size == 16) high = i16x8.add(weigh(a + 8, b + 8, 0, wa, wb, false), weigh(c + 8, d + 8, 0, wc, wd, false));
      storeRow(to, i16x8.shr_u(i16x8.add(low, round), 6), i16x8.shr_u(i16x8.add(high, round), 6), size, shift);
    }
  }
}

/** Filters the square that a tap reads into `to`, and returns the address that the tap then has. @inline */
function filterTap(to: usize, tap: usize, plane: i32, position: usize, stride: i32, size: i32): usize {
  if (!plane) return tap;
  if (plane == 1) filterAcross(to, tap + position, stride, size, size);
  else if (plane == 2) filterDown(to, tap + position, stride, size, size);
  else filterSquareCentre(to, tap + position, stride, size);
  return to - position;
}

/** Makes a source that names half-pel planes read its points from 32 columns at `points` instead. @inline */
export function filterSource(source: usize, points: usize, position: usize, stride: i32, size: i32): void {
  if (!load<u32>(source, 28)) return;
  const first = filterTap(points, load<u32>(source), load<u8>(source, 28), position, stride, size);
  let second = first;
  if (load<i32>(source, 24) == MEAN)
    second = filterTap(points + 16, load<u32>(source, 4), load<u8>(source, 29), position, stride, size);
  store<u32>(source, first);
  store<u32>(source, second, 4);
}
