// RV30's loop filter for a row of macroblocks (format.md, 10.4). Twin and contract: src/plain/filter-rv30.ts.
import { FilterWork, Macroblock, RECORD_BYTES, Threshold } from '../src/portable/layout';
import { loadPair, storePair } from './pairs';
import { field, linesOf, rowOf } from './records';

/** @inline */
function clipOf(record: usize, work: usize): v128 {
  return v128.load8_splat(
    work + FilterWork.Thresholds + Threshold.Count * field(record, Macroblock.Qp),
    Threshold.Rv30Clip,
  );
}

/** c for four segments, as bytes. @inline */
function clips(markedP: i32, clipP: v128, markedQ: i32, clipQ: v128, work: usize): v128 {
  return v128.bitselect(clipQ, v128.and(clipP, linesOf(markedP, work)), linesOf(markedQ, work));
}

/** Filters the left segments of a row of four blocks. Each 32-bit lane holds p1, p0, q0 and q1 of one of them. @inline */
function filterLefts(at: usize, toSecond: usize, stride: usize, clip: v128): void {
  const bound = i32x4.shr_u(clip, 24);
  for (let line = 0; line < 4; line++, at += stride) {
    const samples = loadPair(at - 2, at - 2 + toSecond);
    const p1AndQ0 = i32x4.dot_i16x8_s(v128.and(samples, i16x8.splat(255)), i32x4.splat(0x00040001));
    const delta = i32x4.shr_s(
      i32x4.sub(p1AndQ0, i32x4.dot_i16x8_s(i16x8.shr_u(samples, 8), i32x4.splat(0x00010004))),
      3,
    );
    const rise = i32x4.min_s(i32x4.max_s(delta, i32x4.splat(0)), bound);
    const fall = i32x4.min_s(i32x4.max_s(i32x4.neg(delta), i32x4.splat(0)), bound);
    const raised = i8x16.add_sat_u(samples, v128.or(i32x4.shl(rise, 8), i32x4.shl(fall, 16)));
    storePair(at - 2, at - 2 + toSecond, i8x16.sub_sat_u(raised, v128.or(i32x4.shl(fall, 8), i32x4.shl(rise, 16))));
  }
}

/** @inline */
function filterTops(at: usize, toSecond: usize, stride: usize, bound: v128): void {
  const p1 = loadPair(at - 2 * stride, at - 2 * stride + toSecond);
  const p0 = loadPair(at - stride, at - stride + toSecond);
  const q0 = loadPair(at, at + toSecond);
  const q1 = loadPair(at + stride, at + stride + toSecond);
  // delta + 160, from means of bytes: (q0 - p0) >> 1, and half of its last bit plus (p1 - q1) >> 2.
  const quarter = i8x16.shr_u(i8x16.avgr_u(p1, v128.not(q1)), 1);
  const rest = i8x16.shr_u(i8x16.add(quarter, v128.and(v128.xor(p0, q0), i8x16.splat(1))), 1);
  const delta = i8x16.add_sat_u(i8x16.avgr_u(q0, v128.not(p0)), rest);
  const rise = i8x16.min_u(i8x16.sub_sat_u(delta, i8x16.splat(<i8>160)), bound);
  const fall = i8x16.min_u(i8x16.sub_sat_u(i8x16.splat(<i8>160), delta), bound);
  storePair(at - stride, at - stride + toSecond, i8x16.add_sat_u(i8x16.sub_sat_u(p0, fall), rise));
  storePair(at, at + toSecond, i8x16.add_sat_u(i8x16.sub_sat_u(q0, rise), fall));
}

function filterPlane(
  at: usize,
  stride: usize,
  count: i32,
  records: usize,
  above: usize,
  isChroma: bool,
  work: usize,
): void {
  const blocks = isChroma ? 2 : 4;
  const toSecond = isChroma ? stride >> 1 : 8;
  // The segments of a row that lie on the macroblock's left side.
  const outer = isChroma ? 0b0101 : 0b0001;
  for (let column = 0; column < count; column++) {
    const record = records + column * RECORD_BYTES;
    const left = column ? record - RECORD_BYTES : record;
    const clipP = v128.bitselect(clipOf(left, work), clipOf(record, work), linesOf(outer, work));
    const inPicture = column ? 15 : ~outer;
    for (let row = 0; row < blocks; row++) {
      const own = rowOf(field(record, Macroblock.Marked), row, isChroma);
      const beyond = rowOf(field(left, Macroblock.Marked), row, isChroma) >> (blocks - 1);
      const markedP = ((own << 1) & 15 & ~outer) | (beyond & outer);
      if (!(own | markedP)) continue;
      const clip = clips(markedP & inPicture, clipP, own & inPicture, clipOf(record, work), work);
      filterLefts(at + 4 * (row * stride + blocks * column), toSecond, stride, clip);
    }
  }
  for (let column = 0; column < count; column++) {
    const record = records + column * RECORD_BYTES;
    for (let row = above ? 0 : 1; row < blocks; row++) {
      const upper = row ? record : above + column * RECORD_BYTES;
      const markedP = rowOf(field(upper, Macroblock.Marked), (row - 1) & (blocks - 1), isChroma);
      let markedQ = rowOf(field(record, Macroblock.Marked), row, isChroma);
      // V goes by the marks of U here.
      if (isChroma) markedQ = (markedQ & 3) * 0b0101;
      if (!(markedP | markedQ)) continue;
      const clip = clips(markedP, clipOf(upper, work), markedQ, clipOf(record, work), work);
      filterTops(at + 4 * (row * stride + blocks * column), toSecond, stride, clip);
    }
  }
}

export function filterRv30(
  luma: usize,
  chroma: usize,
  stride: usize,
  count: i32,
  records: usize,
  above: usize,
  work: usize,
): void {
  filterPlane(luma, stride, count, records, above, false, work);
  filterPlane(chroma, stride, count, records, above, true, work);
}
