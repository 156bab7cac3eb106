import {
  PLAN_CLASS,
  PLAN_HEIGHT_LOG2,
  PLAN_SCAN,
  PLAN_WIDTH_LOG2,
  RATE_BASE,
  RATE_BASE_EOB,
  RATE_EOB_EXTRA,
  RATE_RANGE,
  SCAN_POSITION_MASK,
  TOKEN_LITERAL,
} from '../src/portable/layout';
import { COEFF_BASE, COEFF_BASE_EOB, COEFF_BR, DC_SIGN, EOB_EXTRA } from '../src/syntax/tables/cdf-offsets';
import { baseContext, lastContext, rangeContext, spread } from './level-contexts';
import { field } from './simd';

/** Records the levels of a transform block as tokens, and returns where those end. See the plain twin. */
export function recordLevels(
  tokens: usize,
  cdfs: usize,
  sums: usize,
  levels: usize,
  eob: i32,
  plan: usize,
  set: i32,
  dcContext: i32,
): usize {
  const scan: usize = load<u32>(plan, PLAN_SCAN);
  const txClass = field(plan, PLAN_CLASS);
  const eighth = 1 << (min(field(plan, PLAN_WIDTH_LOG2), 5) + min(field(plan, PLAN_HEIGHT_LOG2), 5) - 3);
  const bases = rowOf(cdfs, COEFF_BASE, 42 * set, 4);
  const ranges = rangesOf(cdfs, set);
  for (let i = eob - 1; i >= 0; i--) {
    const entry = load<i32>(scan + (i << 2));
    const at = sums + ((entry & SCAN_POSITION_MASK) << 1);
    const sum = i32(load<u16>(at));
    const level = abs(i32(load<i16>(levels + (i << 1))));
    store<u16>(at, 0);
    if (i == eob - 1)
      tokens = symbol(tokens, rowOf(cdfs, COEFF_BASE_EOB, 4 * set + lastContext(i, eighth), 3), 3, min(level, 3) - 1);
    else tokens = symbol(tokens, rowOf(bases, 0, baseContext(entry, sum), 4), 4, min(level, 3));
    if (level == 0) continue;
    for (let known = 3; known <= min(level, 14); known += 3)
      tokens = symbol(tokens, rowOf(ranges, 0, rangeContext(entry, sum), 4), 4, min(level - known, 3));
    spread(at, level, txClass);
  }
  return recordSigns(tokens, levels, eob, rowOf(cdfs, DC_SIGN, dcContext, 2));
}

/** @inline */
function recordSigns(tokens: usize, levels: usize, eob: i32, dcRow: usize): usize {
  let total = 0;
  let signs = 1;
  for (let i = 0; i < eob; i++) {
    const level = i32(load<i16>(levels + (i << 1)));
    const magnitude = abs(level);
    if (i > 0) signs = (signs << i32(level != 0)) | (level >>> 31);
    else if (level != 0) tokens = symbol(tokens, dcRow, 2, level >>> 31);
    total += magnitude;
    if (magnitude < 15 && signs < 1 << 16) continue;
    tokens = literal(tokens, signs, 31 - clz(signs));
    signs = 1;
    if (magnitude < 15) continue;
    const bits = 31 - clz(magnitude - 14);
    tokens = literal(literal(tokens, 0, bits), magnitude - 14, bits + 1);
  }
  tokens = literal(tokens, signs, 31 - clz(signs));
  store<i32>(tokens, total);
  return tokens;
}

/** @inline */
function rowOf(cdfs: usize, table: i32, context: i32, count: i32): usize {
  return cdfs + ((table + context * (count + 1)) << 1);
}

/** @inline */
function rangesOf(cdfs: usize, set: i32): usize {
  return rowOf(cdfs, COEFF_BR, 21 * (set < 8 ? set : set - 2), 4);
}

/** Records one of at most four symbols. Their cumulative counts fit 64 bits, and adapt there all at once. @inline */
function symbol(tokens: usize, row: usize, count: i32, value: i32): usize {
  const counts = load<u64>(row);
  const uses = i32(load<u16>(row + (count << 1)));
  const place = u64(value << 4);
  const start = i32((counts << 16) >> place) & 0xffff;
  const end = i32(counts >> place) & 0xffff;
  store<i32>(tokens, (((start + 63) >> 6) << 14) | (((end + 63) >> 6) << 4) | (count - 1 - value));

  const rate = u64(4 + (uses >> 4) + i32(count > 3));
  const lanes = (u64(0x10001) << 16) + 1;
  const adapting = (lanes * (0xffff >> rate)) & ((u64(1) << u64((count - 1) << 4)) - 1);
  const before = (u64(1) << place) - 1;
  const fall = (counts >> rate) & adapting & before;
  const rise = ((lanes * 32768 - counts) >> rate) & adapting & ~before;
  store<u64>(row, counts - fall + rise);
  store<u16>(row + (count << 1), uses + i32(uses < 32));
  return tokens + 4;
}

/** @inline */
function literal(tokens: usize, value: i32, bits: i32): usize {
  store<i32>(tokens, TOKEN_LITERAL | (bits << 16) | (value & 0xffff));
  return tokens + 4;
}

/** Fills a rate table from the distributions of a table set. See the plain twin. */
export function priceLevels(table: usize, cdfs: usize, set: i32, rates: usize): void {
  price(table + RATE_BASE, 8, rowOf(cdfs, COEFF_BASE, 42 * set, 4), 42, 4, rates);
  price(table + RATE_BASE_EOB + 2, 8, rowOf(cdfs, COEFF_BASE_EOB, 4 * set, 3), 4, 3, rates);
  price(table + RATE_EOB_EXTRA, 4, rowOf(cdfs, EOB_EXTRA, 9 * set, 2), 9, 2, rates);
  price(table + RATE_RANGE + 6, 32, rangesOf(cdfs, set), 21, 4, rates);
  for (let row = table + RATE_RANGE; row < table + RATE_RANGE + 21 * 32; row += 32) {
    const more = i32(load<u16>(row, 12));
    for (let at = row + 6; at < row + 24; at += 2) store<u16>(at, load<u16>(at) + more, 6);
    store<u16>(row, 4 * more, 30);
  }
}

/** The rates of every symbol in some rows of distributions. */
function price(dst: usize, stride: i32, row: usize, rows: i32, count: i32, rates: usize): void {
  for (; rows > 0; rows--, dst += stride, row += (count + 1) << 1) {
    for (let at = 0, start = 0; at < count << 1; at += 2) {
      const end = i32(load<u16>(row + at));
      store<u16>(dst + at, load<u16>(rates + (((end - start) >> 4) << 1)));
      start = end;
    }
  }
}
