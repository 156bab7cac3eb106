import { DEBLOCK_CHROMA, DEBLOCK_EDGE, DEBLOCK_HORIZONTAL, DEBLOCK_LEVEL_MASK } from '../src/portable/layout';
import { distance, splat16, transpose8 } from './simd';

/**
 * Filters all the vertical edges of a plane, or all the horizontal ones. `map` has one byte for each 4x4 unit.
 * `settings` is the level, with `DEBLOCK_CHROMA` and `DEBLOCK_HORIZONTAL`.
 */
export function deblockPlane(
  plane: usize,
  stride: i32,
  map: usize,
  mapStride: i32,
  columns: i32,
  rows: i32,
  settings: i32,
  bitDepth: i32,
  work: usize,
): void {
  if (settings & DEBLOCK_HORIZONTAL) {
    for (let row = 1; row < rows; row++) {
      for (let column = 0; column < columns; column += 2) {
        column += unitsBeforeEdge(load<u64>(map + row * mapStride + column)) & ~1;
        if (column >= columns) break;
        const unit = map + row * mapStride + column;
        const first = filterSize(unit, mapStride);
        const second = column + 1 < columns ? filterSize(unit + 1, mapStride) : 0;
        if (first | second)
          filterEdge(plane + 4 * row * stride + (column << 3), stride, first, second, settings, bitDepth - 8, work);
      }
    }
    return;
  }
  const turned = work + 384;
  for (let row = 0; row < rows; row += 2) {
    for (let column = 1; column < columns; column++) {
      const next = map + row * mapStride + column;
      column += unitsBeforeEdge(load<u64>(next) | load<u64>(next + mapStride));
      if (column >= columns) break;
      const unit = map + row * mapStride + column;
      const first = filterSize(unit, 1);
      const second = row + 1 < rows ? filterSize(unit + mapStride, 1) : 0;
      if ((first | second) == 0) continue;
      const at = plane + 4 * row * stride + (column << 3);
      const reach = max(first, second) == 3 ? 8 : 4;
      for (let x = -reach; x < reach; x += 8) transpose8(turned + x * 16, 16, at + x * 2, stride);
      if (!filterEdge(turned, 16, first, second, settings, bitDepth - 8, work)) continue;
      for (let x = -reach; x < reach; x += 8) transpose8(at + x * 2, stride, turned + x * 16, 16);
    }
  }
}

/** How many of eight units of a map come before the first with an edge. @inline */
function unitsBeforeEdge(units: u64): i32 {
  return i32(ctz(units & (u64(DEBLOCK_EDGE) * 0x0101010101010101))) >> 3;
}

/** @inline */
function filterSize(unit: usize, back: i32): i32 {
  const own = i32(load<u8>(unit));
  return own & DEBLOCK_EDGE ? min(own & 3, i32(load<u8>(unit - back)) & 3) : 0;
}

/** The larger distance from the reference samples of the two samples `index` away from the edge. @inline */
function spread(at: usize, step: i32, index: i32, p: v128, q: v128): v128 {
  return i16x8.max_s(distance(v128.load(at - (index + 1) * step), p), distance(v128.load(at + index * step), q));
}

/** Filters eight samples along an edge: four at each of two sizes. Returns whether anything changed. */
function filterEdge(at: usize, step: i32, first: i32, second: i32, settings: i32, shift: i32, work: usize): bool {
  const level = settings & DEBLOCK_LEVEL_MASK;
  const sizes = i64x2.shuffle(splat16(first), splat16(second), 0, 2);
  const p1 = v128.load(at - 2 * step);
  const p0 = v128.load(at - step);
  const q0 = v128.load(at);
  const q1 = v128.load(at + step);
  const inner = i16x8.max_s(distance(p1, p0), distance(q1, q0));
  const wide = i16x8.gt_s(sizes, i16x8.splat(1));
  let outer = spread(at, step, 2, p1, q1);
  let bumps = i16x8.max_s(inner, spread(at, step, 2, p0, q0));
  if (!(settings & DEBLOCK_CHROMA)) {
    outer = i16x8.max_s(outer, spread(at, step, 3, v128.load(at - 3 * step), v128.load(at + 2 * step)));
    bumps = i16x8.max_s(bumps, spread(at, step, 3, p0, q0));
  }
  const jump = i16x8.add(i16x8.shl(distance(p0, q0), 1), i16x8.shr_u(distance(p1, q1), 1));
  const rough = i16x8.gt_s(i16x8.max_s(inner, v128.and(outer, wide)), splat16(level << shift));
  const real = i16x8.gt_s(jump, splat16((3 * level + 4) << shift));
  const filtered = v128.andnot(i16x8.gt_s(sizes, i16x8.splat(0)), v128.or(rough, real));
  if (!v128.any_true(filtered)) return false;

  const one = splat16(1 << shift);
  let flat = v128.andnot(v128.and(filtered, wide), i16x8.gt_s(bumps, one));
  const narrow = v128.andnot(filtered, flat);
  if (v128.any_true(narrow)) narrowFilter(at, step, narrow, i16x8.gt_s(inner, splat16((level >> 4) << shift)), shift);
  if (!v128.any_true(flat)) return true;
  if (settings & DEBLOCK_CHROMA) {
    wideFilter(at, step, flat, 2, 1, 3, work);
    return true;
  }
  if (max(first, second) == 3) {
    const far = i16x8.max_s(
      i16x8.max_s(spread(at, step, 4, p0, q0), spread(at, step, 5, p0, q0)),
      spread(at, step, 6, p0, q0),
    );
    const flatter = v128.andnot(v128.and(flat, i16x8.eq(sizes, i16x8.splat(3))), i16x8.gt_s(far, one));
    if (v128.any_true(flatter)) wideFilter(at, step, flatter, 6, 1, 4, work);
    flat = v128.andnot(flat, flatter);
  }
  if (v128.any_true(flat)) wideFilter(at, step, flat, 3, 0, 3, work);
  return true;
}

/** @inline */
function limit(v: v128, low: v128, high: v128): v128 {
  return i16x8.min_s(i16x8.max_s(v, low), high);
}

/** @inline */
function narrowFilter(at: usize, step: i32, mask: v128, highVariance: v128, shift: i32): void {
  const low = splat16(-128 << shift);
  const high = v128.not(low);
  const zero = i16x8.splat(0);
  const maximum = i16x8.sub(high, low);
  const p1 = v128.load(at - 2 * step);
  const p0 = v128.load(at - step);
  const q0 = v128.load(at);
  const q1 = v128.load(at + step);
  const outer = v128.and(limit(i16x8.sub(p1, q1), low, high), highVariance);
  const base = v128.and(limit(i16x8.add(outer, i16x8.mul(i16x8.sub(q0, p0), i16x8.splat(3))), low, high), mask);
  const forQ = i16x8.shr_s(i16x8.min_s(i16x8.add(base, i16x8.splat(4)), high), 3);
  const forP = i16x8.shr_s(i16x8.min_s(i16x8.add(base, i16x8.splat(3)), high), 3);
  const half = v128.andnot(i16x8.shr_s(i16x8.add(forQ, i16x8.splat(1)), 1), highVariance);
  v128.store(at - 2 * step, limit(i16x8.add(p1, half), zero, maximum));
  v128.store(at - step, limit(i16x8.add(p0, forP), zero, maximum));
  v128.store(at, limit(i16x8.sub(q0, forQ), zero, maximum));
  v128.store(at + step, limit(i16x8.sub(q1, half), zero, maximum));
}

/** The low-pass filter as a running sum, with `n` and `n2` as in section 7.14.6.4. @inline */
function wideFilter(at: usize, step: i32, mask: v128, n: i32, n2: i32, log2: i32, work: usize): void {
  const first = v128.load(at - (n + 1) * step);
  let sum = i16x8.add(i16x8.mul(first, splat16(n)), splat16(1 << (log2 - 1)));
  for (let i = -n; i <= 0; i++) sum = i16x8.add(sum, v128.load(at + i * step));
  for (let i = -n - n2; i <= -n + n2; i++) sum = i16x8.add(sum, v128.load(at + i * step));
  for (let i = -n; i < n; i++) {
    v128.store(work + ((i + n) << 4), i16x8.shr_u(sum, log2));
    const entering = i16x8.add(v128.load(at + min(i + 1 + n, n) * step), v128.load(at + min(i + 1 + n2, n) * step));
    const leaving = i16x8.add(v128.load(at + max(i - n, -n - 1) * step), v128.load(at + (i - n2) * step));
    sum = i16x8.add(sum, i16x8.sub(entering, leaving));
  }
  for (let i = -n; i < n; i++) {
    v128.store(at + i * step, v128.bitselect(v128.load(work + ((i + n) << 4)), v128.load(at + i * step), mask));
  }
}

/** Fills a block's part of the maps of vertical and horizontal edges. See the plain twin. */
export function markEdges(
  vertical: usize,
  horizontal: usize,
  stride: i32,
  columns: i32,
  rows: i32,
  columnStep: i32,
  rowStep: i32,
  across: i32,
  down: i32,
): void {
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const inside = i8x16.lt_s(lanes, i8x16.splat(i8(columns)));
  const leading = i8x16.eq(v128.and(lanes, i8x16.splat(i8(columnStep - 1))), i8x16.splat(0));
  const edges = v128.or(i8x16.splat(i8(across)), v128.and(leading, i8x16.splat(i8(DEBLOCK_EDGE))));
  for (let row = 0; row < rows; row++, vertical += stride, horizontal += stride) {
    const edge = i8x16.splat(i8(row & (rowStep - 1) ? down : down | DEBLOCK_EDGE));
    v128.store(vertical, v128.bitselect(edges, v128.load(vertical), inside));
    v128.store(horizontal, v128.bitselect(edge, v128.load(horizontal), inside));
  }
}
