// The deblocking filter (format.md, 10), eight lines at a time. Twin, contract and layouts: src/plain/deblock.ts.
import { Block } from '../src/portable/layout';
import { load8, transpose8x8 } from '@x/presets/kernels/lanes';

const STEP_SCALES: usize = 96;
const FLATNESS: usize = 128;
const TRANSPOSED: usize = 160;

/** Eight lanes along an edge: all luma, or four of U and four of V, `gap` bytes further on. @inline */
function loadLine(at: usize, gap: usize): v128 {
  return gap ? i16x8.extend_low_i8x16_u(v128.load32_lane(at + gap, v128.load32_zero(at), 1)) : load8(at);
}

/** @inline */
function storeLine(at: usize, gap: usize, lanes: v128): void {
  const samples = i8x16.narrow_i16x8_u(lanes, lanes);
  if (gap) {
    v128.store32_lane(at, samples, 0);
    v128.store32_lane(at + gap, samples, 1);
  } else v128.store64_lane(at, samples, 0);
}

/** @inline */
function limit(value: v128, bound: v128): v128 {
  return i16x8.max_s(i16x8.min_s(value, bound), i16x8.neg(bound));
}

/** Whether each lane's segment is flat: by the sum of four luma lines, or the first of two chroma lines. @inline */
function isFlat(slopes: v128, flatness: v128, isLuma: bool): v128 {
  if (!isLuma) return i16x8.lt_s(i16x8.abs(v128.shuffle<u16>(slopes, slopes, 0, 0, 2, 2, 4, 4, 6, 6)), flatness);
  const pairs = i16x8.add(slopes, v128.shuffle<u32>(slopes, slopes, 1, 0, 3, 2));
  const sums = i16x8.add(pairs, v128.shuffle<u16>(pairs, pairs, 1, 0, 3, 2, 5, 4, 7, 6));
  return i16x8.lt_s(i16x8.abs(sums), i16x8.shl(flatness, 2));
}

/** The new p1, or with the sign of `delta` turned, the new q1. @inline */
function filterOuter(s0: v128, s1: v128, s2: v128, delta: v128, bound: v128, flatness: v128, isOn: v128): v128 {
  const slope = i16x8.sub(s1, s2);
  const change = limit(i16x8.shr_s(i16x8.sub(i16x8.add(i16x8.sub(s1, s0), slope), delta), 1), bound);
  return i16x8.sub(s1, v128.and(change, v128.andnot(isOn, i16x8.gt_s(i16x8.abs(slope), flatness))));
}

/** Filters the horizontal edge above `at`, between patches `p` and `q`. Returns whether any line was filtered. @inline */
function filterEdge(
  at: usize,
  stride: usize,
  gap: usize,
  isLuma: bool,
  segments: i32,
  p: i32,
  q: i32,
  work: usize,
): bool {
  const p1 = loadLine(at - 2 * stride, gap);
  const p0 = loadLine(at - stride, gap);
  const q0 = loadLine(at, gap);
  const q1 = loadLine(at + stride, gap);
  const flatness = i16x8.splat(load<u8>(work + (q & Block.Qp), FLATNESS));
  const isFlatP = isFlat(i16x8.sub(p1, p0), flatness, isLuma);
  const isFlatQ = isFlat(i16x8.sub(q1, q0), flatness, isLuma);
  const areBothFlat = v128.and(isFlatP, isFlatQ);
  const step = i16x8.sub(q0, p0);
  const scaled = i16x8.mul(i16x8.abs(step), i16x8.splat(load<u8>(work + (q & Block.Qp), STEP_SCALES)));
  const gate = i16x8.add(i16x8.splat(512), i16x8.shl(areBothFlat, 7));
  let isOn = v128.and(v128.or(isFlatP, isFlatQ), v128.andnot(i16x8.lt_s(scaled, gate), i16x8.eq(q0, p0)));
  if (segments != 3) isOn = v128.and(isOn, segments == 1 ? i64x2(-1, 0) : i64x2(0, -1));
  if (!v128.any_true(isOn)) return false;

  const clipP = i16x8.splat(load<u8>(work + (p & (Block.Strength | Block.Qp))));
  const clipQ = i16x8.splat(
    load<u8>(work + ((p | q) & Block.Strength ? q & (Block.Strength | Block.Qp) : (q & Block.Qp) | Block.Weak)),
  );
  const four = i16x8.splat(4);
  const clips = i16x8.add(i16x8.add(clipP, clipQ), four);
  const bound = v128.bitselect(i16x8.sub(i16x8.shr_s(clips, 1), areBothFlat), i16x8.shr_s(clips, 2), areBothFlat);
  const wide = v128.and(i16x8.sub(p1, q1), areBothFlat);
  const raw = i16x8.shr_s(i16x8.add(i16x8.add(i16x8.shl(step, 2), four), wide), 3);
  const delta = v128.and(limit(raw, bound), isOn);
  storeLine(at - stride, gap, i16x8.add(p0, delta));
  storeLine(at, gap, i16x8.sub(q0, delta));
  if (isLuma) {
    const boundP = v128.bitselect(clipP, i16x8.shr_s(clipP, 1), areBothFlat);
    const boundQ = v128.bitselect(clipQ, i16x8.shr_s(clipQ, 1), areBothFlat);
    const p2 = load8(at - 3 * stride);
    const q2 = load8(at + 2 * stride);
    storeLine(at - 2 * stride, 0, filterOuter(p0, p1, p2, delta, boundP, flatness, v128.and(isOn, isFlatP)));
    storeLine(at + stride, 0, filterOuter(q0, q1, q2, i16x8.neg(delta), boundQ, flatness, v128.and(isOn, isFlatQ)));
  }
  return true;
}

/** @inline */
function filterLeftEdge(
  at: usize,
  lower: usize,
  stride: usize,
  isLuma: bool,
  segments: i32,
  p: i32,
  q: i32,
  work: usize,
): void {
  const turned = work + TRANSPOSED;
  transpose8x8(turned, turned + 32, 8, at - 4, lower - 4, stride);
  if (filterEdge(turned + 32, 8, 0, isLuma, segments, p, q, work)) {
    transpose8x8(at - 4, lower - 4, stride, turned, turned + 32, 8);
  }
}

export function deblock(
  luma: usize,
  chroma: usize,
  stride: usize,
  blocks: usize,
  columns: usize,
  rows: i32,
  work: usize,
): void {
  const planeGap = stride >> 1;
  for (; rows > 0; rows--, blocks += 2 * columns) {
    for (let x: usize = 1; x < columns; x++) {
      const q = <i32>load<u16>(blocks + 2 * x);
      const segments = (q >> Block.LeftShift) & 3;
      if (!segments) continue;
      const p = <i32>load<u16>(blocks + 2 * x - 2);
      if (luma) filterLeftEdge(luma + 8 * x, luma + 8 * x + 4 * stride, stride, true, segments, p, q, work);
      if (chroma && (p | q) & Block.Strong)
        filterLeftEdge(chroma + 4 * x, chroma + 4 * x + planeGap, stride, false, 3, p, q, work);
    }
    for (let x: usize = 0; x < columns; x++) {
      const q = <i32>load<u16>(blocks + 2 * x);
      const segments = q >> Block.TopShift;
      if (!segments) continue;
      const p = <i32>load<u16>(blocks + 2 * (x - columns));
      if (luma) filterEdge(luma + 8 * x, stride, 0, true, segments, p, q, work);
      if (chroma && (p | q) & Block.Strong) filterEdge(chroma + 4 * x, stride, planeGap, false, 3, p, q, work);
    }
    if (luma) luma += 8 * stride;
    if (chroma) chroma += 4 * stride;
  }
}
