// The commands that real streams use, read from raw bits. `StreamReader` is the twin, and knows the rest.
import {
  BY_SUB_MODE,
  COUNT_WORD,
  DX_WORD,
  DY_WORD,
  FLAT,
  NARROW,
  PLANAR,
  RECORD_BYTES,
  SKIP,
  TRANSLATE,
  WIDE,
} from '../src/record';
import { gridEntry } from './paint';

const RUN = 8;
const NO_MASKS = -1;
// The contexts in use, as offsets of their parameters.
const CMD_IDX = 0;
const CMD_CNT = 1;
const MASK_IDX = 2;
const PARM_XY = 3;
const PARM_VAR = 4;
const DELTA = 8;
const ABS = 12;
const QF = 16;

let columns: i32 = 0;
let blocks: i32 = 0;
let commands: usize = 0;
/** The command table, then the mask table, then the Rice parameters. */
let lists: usize = 0;

/** The address of the first eight bytes of the stream, and the bits read since. */
let window: usize = 0;
let position: u32 = 0;
let tooLong = false;

export function setUpParse(blocksAcross: i32, blockCount: i32, commandTable: usize, listsAddress: usize): void {
  columns = blocksAcross;
  blocks = blockCount;
  commands = commandTable;
  lists = listsAddress;
}

/** At least 57 bits from `position`, at the top. @inline */
function peek(): u64 {
  return load<u64>(window - (position >> 3)) << u64(position & 7);
}

/** Skips a prefix that does not fit one peek, and returns the ones skipped. */
function skipLongPrefix(k: i32): i32 {
  let ones = 0;
  for (; peek() >> 32 == 0xffffffff; ones += 32) position += 32;
  if (ones + 32 >= 1 << (24 - k)) tooLong = true;
  return ones;
}

/** @inline */
function rice(context: i32): i32 {
  const k = <i32>load<u8>(lists + context, 512);
  let bits = peek();
  let ones = <i32>clz(~bits);
  let prefix = ones;
  if (ones >= 32) {
    prefix = skipLongPrefix(k);
    bits = peek();
    ones = <i32>clz(~bits);
    prefix += ones;
  }
  position += ones + 1 + k;
  store<u8>(lists + context, min(15, max(0, k + 31 - clz(prefix))), 512);
  // The zero that ends the prefix stays on top, which makes the shift right for k = 0.
  return (prefix << k) | (<i32>((bits << u64(ones)) >> u64(63 - k)));
}

/** @inline */
function signed(context: i32): i32 {
  const folded = rice(context);
  return (folded >> 1) ^ -(folded & 1);
}

/** Not inlined, for the commands that come once in a stream. */
function rareSigned(context: i32): i32 {
  return signed(context);
}

/** A grid's indices at the top of 64 bits. @inline */
function indices(grid: i32): u64 {
  const length = <u64>load<u8>(gridEntry(grid), 80);
  const bits = peek() & ~(u64.MAX_VALUE >> length);
  position += <u32>length;
  return bits;
}

/** @inline */
function promote(list: usize, at: i32): i32 {
  const entry = load<u8>(list + at);
  const before = list + max(at - 1, 0);
  store<u8>(list + at, load<u8>(before));
  store<u8>(before, entry);
  return entry;
}

function moveToFront(at: i32): i32 {
  const command = load<u8>(lists + at);
  store<u8>(lists + at, load<u8>(lists, 255));
  memory.copy(lists + 1, lists, 255);
  store<u8>(lists, command);
  return command;
}

/** @inline */
function storeSkip(at: usize, count: i32, dx: i32, dy: i32): void {
  store<i32>(at, dx | dy ? TRANSLATE : SKIP);
  store<i32>(at, count, 4 * COUNT_WORD);
  store<i32>(at, dx, 4 * DX_WORD);
  store<i32>(at, dy, 4 * DY_WORD);
  store<u64>(at, 0, 16);
}

/** Backwards, a little-endian load finds the next bits at its top. */
function reverse(low: usize, high: usize): void {
  for (; low + 32 <= high; low += 16, high -= 16) {
    const first = v128.load(low);
    v128.store(low, reversed(v128.load(high - 16)));
    v128.store(high - 16, reversed(first));
  }
  for (; low < --high; low++) {
    const first = load<u8>(low);
    store<u8>(low, load<u8>(high));
    store<u8>(high, first);
  }
}

/** @inline */
function reversed(bytes: v128): v128 {
  return i8x16.shuffle(bytes, bytes, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
}

function start(data: usize, bytes: u32): void {
  reverse(data, data + bytes);
  window = data + bytes - 8;
  position = 0;
  tooLong = false;
  for (let i = 0; i < 256; i++) {
    store<u8>(lists + i, i);
    store<u8>(lists + i, 255 - i, 256);
  }
  for (let i = 0; i < QF + 4; i++) store<u8>(lists + i, i < ABS ? 2 : i < QF ? 5 : 3, 512);
}

// One function, so that the colour state stays in registers.
export function parse(data: usize, bytes: u32, block: i32, end: i32, at: usize): usize {
  start(data, bytes);
  let y = 0, u = 0, v = 0, d = 0, dy = 0, du = 0, dv = 0; // prettier-ignore
  let qY = 1, qUV = 1, qD = 1, qDy = 1, qDuv = 1; // prettier-ignore
  let standingMask = NO_MASKS;
  let subMode = NARROW;
  let skips = 0;
  while (block < end) {
    const index = rice(CMD_IDX);
    if (<u32>index > 255) return 0;
    const code = index < 32 ? promote(lists, index) : moveToFront(index);
    const command = load<i32>(commands + 4 * code);
    let method = command & 255;
    let count = 1;
    if (command & (RUN << 24) && method <= BY_SUB_MODE) {
      count = rice(CMD_CNT);
      if (<u32>(count - 1) >= <u32>(end - block)) return 0;
    }
    if (method <= PLANAR || method == BY_SUB_MODE) {
      if (method == BY_SUB_MODE) method = subMode;
      const variables = (command >> 24) & 7;
      for (block += count; count > 0; count--, at += RECORD_BYTES) {
        if (variables) {
          let mask = standingMask;
          const maskCode = mask == NO_MASKS ? 0 : rice(MASK_IDX);
          if (<u32>maskCode > 256) return 0;
          if (maskCode) {
            mask = promote(lists + 256, maskCode - 1);
            if (mask & 1) standingMask = mask;
          }
          if (mask & 2) y += qY * signed(DELTA);
          if (mask & 4) u += qUV * signed(DELTA + 1);
          if (mask & 8) v += qUV * signed(DELTA + 1);
          if (variables == 4) {
            subMode = NARROW;
            if (mask & 16) d += qD * signed(DELTA + 2);
          } else if (variables == 6) {
            subMode = WIDE;
            if (mask & 16) dy += qDy * signed(DELTA + 2);
            if (mask & 32) du += qDuv * signed(DELTA + 3);
            if (mask & 64) dv += qDuv * signed(DELTA + 3);
          }
        }
        let spread = select(0, d & 255, method == FLAT);
        if (method > NARROW) spread = ((dy >> 1) & 255) | (((du >> 1) & 255) << 8) | (((dv >> 1) & 255) << 16);
        store<i32>(at, method | (command & 0xffff00) | (y << 24));
        store<i32>(at, (u & 255) | ((v & 255) << 8) | (spread << 16), 4);
        store<u64>(at, indices((command >> 8) & 255) | (<u64>(spread >> 16)), 8);
        const chromaGrid = (command >> 16) & 255;
        store<u64>(at, chromaGrid ? (indices(chromaGrid) >> 32) | indices(chromaGrid) : 0, 16);
        if (position > 8 * bytes) return 0;
      }
    } else if (method == SKIP || method == TRANSLATE || code == 0x20) {
      if (code == 0x20) count = end - block;
      const across = method == TRANSLATE ? signed(PARM_XY) : 0;
      const down = method == TRANSLATE ? signed(PARM_XY) : 0;
      const source = <i64>block + <i64>down * columns + across;
      if (source < 0 || source + count > blocks) return 0;
      storeSkip(at, count, across, down);
      at += RECORD_BYTES;
      block += count;
      skips = 1;
    } else if (code == 0x04 || code == 0x08) {
      qY += rareSigned(QF);
      qUV += rareSigned(QF + 1);
      if (code == 0x04) qD += rareSigned(QF + 2);
      else qDy += rareSigned(QF + 2);
      if (code == 0x08) qDuv += rareSigned(QF + 3);
    } else if (code == 0x40) {
      y = 128 + rareSigned(ABS);
      u = 128 + rareSigned(ABS + 1);
      v = 128 + rareSigned(ABS + 1);
      d = rareSigned(ABS + 2);
      subMode = NARROW;
    } else if ((code == 0x26 || code == 0x27) && rareSigned(PARM_VAR) == -1) {
      if (code == 0x27 || standingMask == NO_MASKS) standingMask = code == 0x26 ? 255 : NO_MASKS;
    } else {
      return 0;
    }
    if (position > 8 * bytes) return 0;
  }
  return tooLong ? 0 : at | skips;
}
