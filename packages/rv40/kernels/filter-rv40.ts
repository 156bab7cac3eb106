// RV40's loop filter for a row of macroblocks. Twin and contract: src/plain/filter-rv40.ts.
//
// The order of 10.2 is block by block, but most of it is free. No soft bottom segment touches samples that an earlier
// left or top segment changes, so all of those go first, 16 lines at once. Then the left segments go from left to right,
// on columns that are turned into vectors. Only hard top segments must still take turns with them, one block at a time.
import { FilterWork, LUMA_BLOCKS, Macroblock, RECORD_BYTES, Threshold } from '../src/portable/layout';
import { fromColumns, restoreTopLines, toColumns, topLinesOf } from './columns';
import { loadPair, storePair } from './pairs';
import { columnOf, field, linesOf, rowOf } from './records';
import { filterSegments, Smoothing } from './segments-rv40';

/** The number of each segment's first line, a byte each (10.3). */
const LUMA_LINES = 0x0c080400;
const CHROMA_LINES = 0x08000800;
const CHROMA_SMOOTHING = 3 | Smoothing.IsChroma;
/** The first row of blocks in each plane. */
const TOP_BLOCKS = 0x33000f;

/** @inline */
function thresholdsOf(record: usize, work: usize): usize {
  return work + FilterWork.Thresholds + Threshold.Count * field(record, Macroblock.Qp);
}

/** cP or cQ for four blocks of a macroblock. @inline */
function clips(record: usize, marked: i32, thresholds: usize, work: usize): v128 {
  const clip = v128.load8_splat(thresholds + field(record, Macroblock.IsHeavy), Threshold.LightClip);
  return v128.and(clip, linesOf(marked, work));
}

/** Filters a macroblock's soft bottom segments in one plane. `below` is 0 if those at its own bottom are not among them. @inline */
function filterBottoms(at: usize, stride: usize, record: usize, below: usize, isChroma: bool, work: usize): void {
  const thresholds = thresholdsOf(record, work);
  const gathered = work + FilterWork.Gathered;
  const rows = isChroma ? 2 : 4;
  const toV = stride >> 1;
  for (let row = 0; row < rows; row++) {
    const lower = row + 1 < rows ? record : below;
    if (!lower) return;
    at += 4 * stride;
    const markedQ = rowOf(field(lower, Macroblock.Marked), (row + 1) & (rows - 1), isChroma);
    const segments = markedQ | rowOf(field(record, Macroblock.Busy), row, isChroma);
    if (!segments) continue;
    const clipP = clips(record, rowOf(field(record, Macroblock.Marked), row, isChroma), thresholds, work);
    const clipQ = clips(lower, markedQ, thresholds, work);
    if (!isChroma) {
      filterSegments(at, stride, linesOf(segments, work), clipP, clipQ, thresholds, 0, 0, work);
      continue;
    }
    let line = at - 3 * stride;
    for (let i = 0; i < 96; i += 16, line += stride) v128.store(gathered + i, loadPair(line, line + toV));
    filterSegments(gathered + 48, 16, linesOf(segments, work), clipP, clipQ, thresholds, 0, 0, work);
    line = at - 2 * stride;
    for (let i = 16; i < 80; i += 16, line += stride) storePair(line, line + toV, v128.load(gathered + i));
  }
}

/** Filters the hard top segment of a block, or in chroma of a block of U and its partner in V, which lie in `columns`. */
function filterTop(
  at: usize,
  stride: usize,
  columns: usize,
  record: usize,
  above: usize,
  block: i32,
  smoothing: i32,
  work: usize,
): void {
  const isChroma = (smoothing & Smoothing.IsChroma) != 0;
  const last = isChroma ? 1 : 3;
  const markedQ = topSegment(field(record, Macroblock.Marked), 0, block, isChroma);
  const segments = markedQ | topSegment(field(above, Macroblock.Busy), last, block, isChroma);
  if (!segments) return;
  const thresholds = thresholdsOf(record, work);
  const clipP = clips(above, topSegment(field(above, Macroblock.Marked), last, block, isChroma), thresholds, work);
  const clipQ = clips(record, markedQ, thresholds, work);
  const gathered = work + FilterWork.Gathered;
  // In luma both lanes come from the same place, and the first is stored last.
  const toV = isChroma ? stride >> 1 : 0;
  let line = at - 4 * stride;
  for (let i = 0; i < 64; i += 16, line += stride) {
    v128.store(gathered + i, v128.load32_lane(line + toV, v128.load32_zero(line), 1));
  }
  topLinesOf(columns, gathered + 64);
  const lines = (isChroma ? 8 * block : 4 * block) * 0x0101;
  filterSegments(gathered + 64, 16, linesOf(segments, work), clipP, clipQ, thresholds, smoothing, lines, work);
  restoreTopLines(columns, gathered + 64);
  line = at - 3 * stride;
  for (let i = 16; i < 64; i += 16, line += stride) {
    store<u32>(line + toV, load<u32>(gathered + i, 4));
    store<u32>(line, load<u32>(gathered + i));
  }
}

/** The bit of one block, and in chroma that of V above it. @inline */
function topSegment(blocks: i32, row: i32, block: i32, isChroma: bool): i32 {
  const shifted = blocks >> (isChroma ? 16 + 2 * row + block : 4 * row + block);
  return (shifted & 1) | (isChroma ? (shifted >> 3) & 2 : 0);
}

/** Filters the left and the hard top segments of a whole row, in luma or in both chroma planes. @inline */
function filterSides(
  plane: usize,
  stride: usize,
  count: i32,
  record: usize,
  above: usize,
  smoothing: i32,
  isChroma: bool,
  work: usize,
): void {
  const blocks = isChroma ? 2 : 4;
  const inPlane = isChroma ? ~LUMA_BLOCKS : LUMA_BLOCKS;
  const lower = plane + (isChroma ? stride >> 1 : 8 * stride);
  const columns = work + FilterWork.Columns;
  // The columns from `start` up to `end` are in vectors. Both are multiples of 8.
  let start = 0;
  let end = 0;
  for (let x = 0; x < 4 * blocks * count; record += RECORD_BYTES) {
    const left = x ? record - RECORD_BYTES : record;
    const upper = above + (x / (4 * blocks)) * RECORD_BYTES;
    const isHeavy = field(record, Macroblock.IsHeavy);
    const isTopHard = above != 0 && (isHeavy | field(upper, Macroblock.IsHeavy)) != 0;
    const marked = field(record, Macroblock.Marked);
    const busyOnLeft = columnOf(field(left, Macroblock.Busy), blocks - 1, isChroma);
    if (!((marked & inPlane) | busyOnLeft | i32(isTopHard))) {
      x += 4 * blocks;
      continue;
    }
    const thresholds = thresholdsOf(record, work);
    for (let block = 0; block < blocks; block++, x += 4) {
      const before = block ? record : left;
      const previous = (block - 1) & (blocks - 1);
      const markedQ = columnOf(marked, block, isChroma);
      const segments = x ? markedQ | columnOf(field(before, Macroblock.Busy), previous, isChroma) : 0;
      if (!(segments | i32(isTopHard))) continue;
      const needed = (segments ? x - 4 : x) & ~7;
      for (; start < end && start < needed; start += 8)
        fromColumns(columns + 16 * start, plane + start, lower + start, stride);
      if (needed > end) start = end = needed;
      for (; end <= x; end += 8) toColumns(columns + 16 * end, plane + end, lower + end, stride);
      const at = columns + 16 * x;
      const isLeftHard = block == 0 && (isHeavy | field(left, Macroblock.IsHeavy)) != 0;
      if (isTopHard && isLeftHard) filterTop(plane + x, stride, at, record, upper, block, smoothing, work);
      if (segments) {
        const clipP = clips(before, columnOf(field(before, Macroblock.Marked), previous, isChroma), thresholds, work);
        const clipQ = clips(record, markedQ, thresholds, work);
        const lines = isChroma ? CHROMA_LINES : LUMA_LINES;
        filterSegments(
          at,
          16,
          linesOf(segments, work),
          clipP,
          clipQ,
          thresholds,
          isLeftHard ? smoothing : 0,
          lines,
          work,
        );
      }
      if (isTopHard && !isLeftHard) filterTop(plane + x, stride, at, record, upper, block, smoothing, work);
    }
  }
  for (; start < end; start += 8) fromColumns(columns + 16 * start, plane + start, lower + start, stride);
}

export function filterRv40(
  luma: usize,
  chroma: usize,
  stride: usize,
  count: i32,
  records: usize,
  above: usize,
  below: usize,
  evenness: i32,
  work: usize,
): void {
  for (let column = 0; column < count; column++) {
    const record = records + column * RECORD_BYTES;
    let lower = below ? below + column * RECORD_BYTES : 0;
    if (lower && field(record, Macroblock.IsHeavy) | field(lower, Macroblock.IsHeavy)) lower = 0;
    const marked = field(record, Macroblock.Marked) | (lower ? field(lower, Macroblock.Marked) & TOP_BLOCKS : 0);
    if (marked & LUMA_BLOCKS) filterBottoms(luma + 16 * column, stride, record, lower, false, work);
    if (marked >> 16) filterBottoms(chroma + 8 * column, stride, record, lower, true, work);
  }
  filterSides(luma, stride, count, records, above, evenness, false, work);
  filterSides(chroma, stride, count, records, above, CHROMA_SMOOTHING, true, work);
}
