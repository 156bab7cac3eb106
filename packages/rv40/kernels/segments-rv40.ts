// RV40's filter for four segments side by side (format.md, 10.3). A segment is one 32-bit lane.
import { load8, store8 } from '@x/presets/kernels/lanes';
import { FilterWork, Threshold } from '../src/portable/layout';

/** @inline */
function distance(a: v128, b: v128): v128 {
  return v128.or(i8x16.sub_sat_u(a, b), i8x16.sub_sat_u(b, a));
}

/** @inline */
function isAtMost(value: v128, bound: v128): v128 {
  return i8x16.eq(i8x16.min_u(value, bound), value);
}

/** Whether the sum of a - b over each segment is smaller in size than `bound`. @inline */
function isLevel(a: v128, b: v128, bound: v128): v128 {
  const byte = i16x8.splat(255);
  const evens = i16x8.sub(v128.and(a, byte), v128.and(b, byte));
  const pairs = i16x8.add(evens, i16x8.sub(i16x8.shr_u(a, 8), i16x8.shr_u(b, 8)));
  return i32x4.gt_s(bound, i32x4.abs(i32x4.dot_i16x8_s(pairs, i16x8.splat(1))));
}

/** @inline */
function halve(bytes: v128): v128 {
  return i8x16.sub(bytes, i8x16.avgr_u(bytes, i8x16.splat(0)));
}

/**
 * p1' of the gentle filter, which is the mean of p2 and p0 + delta, kept within `bound` of p1. What clipping took from
 * p0 + delta is added to p2 instead, and if that clips too, so does the result. @inline
 */
function pullInner(p2: v128, p1: v128, p0: v128, moved: v128, rise: v128, fall: v128, bound: v128): v128 {
  const outer = i8x16.add_sat_u(p2, i8x16.sub_sat_u(rise, v128.not(p0)));
  const mean = i8x16.avgr_u(moved, i8x16.sub_sat_u(outer, i8x16.sub_sat_u(fall, p0)));
  return i8x16.min_u(i8x16.max_u(mean, i8x16.sub_sat_u(p1, bound)), i8x16.add_sat_u(p1, bound));
}

/** One sample of the smoothing filter, kept within `bound` of `old`. @inline */
function smoothed(ends: v128, middle: v128, rounding: v128, old: v128, bound: v128): v128 {
  const sum = i16x8.add(i16x8.mul(i16x8.add(ends, middle), i16x8.splat(25)), i16x8.add(middle, rounding));
  return i16x8.min_s(i16x8.max_s(i16x8.shr_u(sum, 7), i16x8.sub(old, bound)), i16x8.add(old, bound));
}

/** Smooths one side of eight lines. `step` leads away from the edge, and q0 and q1 are from before any change. @inline */
function smoothSide(at: usize, step: usize, q0: v128, q1: v128, rounding: v128, bound: v128, outerLines: v128): void {
  const p0 = load8(at);
  const p1 = load8(at + step);
  const p2 = load8(at + 2 * step);
  const p3 = load8(at + 3 * step);
  const first = smoothed(i16x8.add(p2, q1), i16x8.add(i16x8.add(p1, p0), q0), rounding, p0, bound);
  const second = smoothed(i16x8.add(p3, q0), i16x8.add(i16x8.add(p2, p1), first), rounding, p1, bound);
  const middle = i16x8.add(i16x8.add(second, p3), p2);
  const sum = i16x8.add(i16x8.mul(i16x8.add(i16x8.add(first, p2), middle), i16x8.splat(25)), middle);
  const third = i16x8.shr_u(i16x8.add(sum, i16x8.splat(64)), 7);
  store8(at, first);
  store8(at + step, second);
  store8(at + 2 * step, v128.bitselect(third, p2, outerLines));
}

/** The roundings of two segments, whose first lines have the numbers in the two low bytes of `lines`. @inline */
function roundings(table: usize, lines: i32): v128 {
  return i16x8.extend_low_i8x16_u(
    v128.load32_lane(table + ((lines >> 8) & 255), v128.load32_zero(table + (lines & 255)), 1),
  );
}

/** Smooths the eight lines in the low half of `bounds`. A bound of 0 leaves its line alone. */
function smooth(at: usize, stride: usize, bounds: v128, lines: i32, isChroma: bool, work: usize): void {
  const bound = i16x8.extend_low_i8x16_u(bounds);
  const outerLines = i16x8.gt_s(bound, i16x8.splat(isChroma ? 255 : 0));
  const p0 = load8(at - stride);
  const p1 = load8(at - 2 * stride);
  smoothSide(
    at - stride,
    -stride,
    load8(at),
    load8(at + stride),
    roundings(work + FilterWork.RoundingP, lines),
    bound,
    outerLines,
  );
  smoothSide(at, stride, p0, p1, roundings(work + FilterWork.RoundingQ, lines), bound, outerLines);
}

/** How a hard edge is smoothed. A soft one has 0. */
export const enum Smoothing {
  /** The low bits: how many times F the outer samples may differ. */
  Evenness = 7,
  IsChroma = 8,
}

/**
 * Filters the segments in the byte mask `active`. Their q0 samples are the 16 bytes at `at`, and `stride` leads across the
 * edge. `lines` has the number of each segment's first line, a byte each.
 */
export function filterSegments(
  at: usize,
  stride: usize,
  active: v128,
  clipP: v128,
  clipQ: v128,
  thresholds: usize,
  smoothing: i32,
  lines: i32,
  work: usize,
): void {
  const p1 = v128.load(at - 2 * stride);
  const p0 = v128.load(at - stride);
  const q0 = v128.load(at);
  const q1 = v128.load(at + stride);
  const f = <i32>load<u8>(thresholds, Threshold.Flatness);
  const flatP = isLevel(p1, p0, i32x4.splat(4 * f));
  const flatQ = isLevel(q1, q0, i32x4.splat(4 * f));
  const both = v128.and(flatP, flatQ);
  const step = distance(p0, q0);
  active = v128.andnot(v128.and(active, v128.or(flatP, flatQ)), i8x16.eq(p0, q0));
  const p2 = v128.load(at - 3 * stride);
  const q2 = v128.load(at + 2 * stride);
  // With both sides flat this is m, and with one it is m + 1.
  const m = i8x16.avgr_u(i8x16.add(clipP, clipQ), i8x16.splat(5));

  let bounds = i8x16.splat(0);
  if (smoothing) {
    const evenness = i32x4.splat(f * (smoothing & Smoothing.Evenness));
    const isSmooth = v128.and(both, v128.and(isLevel(p1, p2, evenness), isLevel(q1, q2, evenness)));
    const passes = isAtMost(step, v128.load8_splat(thresholds, Threshold.SmoothingGate));
    bounds = v128.or(m, isAtMost(step, v128.load8_splat(thresholds, Threshold.FreeGate)));
    bounds = v128.and(bounds, v128.and(v128.and(active, isSmooth), passes));
    active = v128.andnot(active, isSmooth);
  }

  if (!smoothing || v128.any_true(active)) {
    const gateIfBoth = v128.load8_splat(thresholds, Threshold.GateIfBothFlat);
    const gate = v128.bitselect(gateIfBoth, v128.load8_splat(thresholds, Threshold.GateIfOneFlat), both);
    active = v128.and(active, isAtMost(step, gate));
    // `eq(m, m)` is -1, without loading a constant.
    const bound = v128.and(v128.bitselect(m, halve(i8x16.add(m, i8x16.eq(m, m))), both), active);
    // `raw` + 161, from means of bytes. With one flat side, p1 - q1 counts as 0, which gives that side's formula.
    const quarter = i8x16.avgr_u(i8x16.avgr_u(v128.and(p1, both), v128.not(v128.and(q1, both))), i8x16.splat(3));
    const parity = v128.and(v128.xor(p0, q0), i8x16.splat(1));
    const raw = i8x16.add_sat_u(i8x16.avgr_u(q0, v128.not(p0)), i8x16.avgr_u(quarter, parity));
    const rise = i8x16.min_u(i8x16.sub_sat_u(raw, i8x16.splat(<i8>161)), bound);
    const fall = i8x16.min_u(i8x16.sub_sat_u(i8x16.splat(<i8>161), raw), bound);
    const movedP = i8x16.add_sat_u(i8x16.sub_sat_u(p0, fall), rise);
    const movedQ = i8x16.add_sat_u(i8x16.sub_sat_u(q0, rise), fall);
    const flatness = v128.load8_splat(thresholds, Threshold.Flatness);
    const innerP = v128.and(v128.and(active, flatP), isAtMost(distance(p1, p2), flatness));
    const innerQ = v128.and(v128.and(active, flatQ), isAtMost(distance(q1, q2), flatness));
    const boundP = v128.and(v128.bitselect(clipP, halve(clipP), both), innerP);
    const boundQ = v128.and(v128.bitselect(clipQ, halve(clipQ), both), innerQ);
    v128.store(at - 2 * stride, pullInner(p2, p1, p0, movedP, rise, fall, boundP));
    v128.store(at - stride, movedP);
    v128.store(at, movedQ);
    v128.store(at + stride, pullInner(q2, q1, q0, movedQ, fall, rise, boundQ));
  }

  if (!smoothing) return;
  const isChroma = (smoothing & Smoothing.IsChroma) != 0;
  if (i64x2.extract_lane(bounds, 0)) smooth(at, stride, bounds, lines, isChroma, work);
  if (!i64x2.extract_lane(bounds, 1)) return;
  smooth(at + 8, stride, v128.shuffle<u64>(bounds, bounds, 1, 1), lines >> 16, isChroma, work);
}
