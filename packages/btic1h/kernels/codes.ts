// Reads a stream's raw bits: adaptive Rice codes and grids. `StreamReader` and @x/bitio are the twins.
import { RICE_TABLE, RICE_ROWS } from '../src/decoding/parse-layout';

/** Codes of up to this many bits are looked up. Six of them, the largest update, fit one `peek`. */
const LOOKUP_BITS = 9;
/** The table has a row for each Rice parameter, and a context holds the offset of its row. */
const ROW_SHIFT = LOOKUP_BITS + 2;
const ROW_MASK = 15 << ROW_SHIFT;

/** The address of the first eight bytes of the stream, and the bits read since. */
let window: usize = 0;
export let position: u32 = 0;
/** Whether a code was too long to be sound. */
export let tooLong = false;

/** @inline */
function adapted(k: i32, prefix: i32): i32 {
  return min(15, max(0, k + 31 - clz(prefix)));
}

/** An entry is a code's value << 16, the next row and the code's length; or 0 if the code is longer. */
export function fillRiceTable(state: usize): void {
  for (let k = 0; k < LOOKUP_BITS; k++) {
    for (let bits = 0; bits < 1 << LOOKUP_BITS; bits++) {
      const prefix = clz(~(bits << (32 - LOOKUP_BITS)));
      const length = prefix + 1 + k;
      if (length > LOOKUP_BITS) break;
      const value = (prefix << k) | ((bits >> (LOOKUP_BITS - length)) & ((1 << k) - 1));
      const entry = (value << 16) | (adapted(k, prefix) << ROW_SHIFT) | length;
      store<i32>(state + (k << ROW_SHIFT) + 4 * bits, entry, RICE_TABLE);
    }
  }
}

/** @inline */
export function setParameter(state: usize, context: i32, k: i32): void {
  store<i32>(state + 4 * context, k << ROW_SHIFT, RICE_ROWS);
}

/** @inline */
function reversed(bytes: v128): v128 {
  return i8x16.shuffle(bytes, bytes, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
}

/** Turns the stream back to front: then a little-endian load finds the next bits at its top. */
export function startReading(low: usize, high: usize): void {
  window = high - 8;
  position = 0;
  tooLong = false;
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

/** At least 57 bits from `position`, at the top. @inline */
export function peek(): u64 {
  return load<u64>(window - (position >> 3)) << u64(position & 7);
}

/** Reads 0 to 57 bits, and leaves them at the top. @inline */
export function readBits(length: u32): u64 {
  const bits = peek() & ~(u64.MAX_VALUE >> length);
  position += length;
  return bits;
}

/** Reads a code of any length. */
export function readLongRice(state: usize, context: i32): i32 {
  const k = load<i32>(state + 4 * context, RICE_ROWS) >> ROW_SHIFT;
  let prefix = 0;
  for (; peek() >> 32 == 0xffffffff; prefix += 32) position += 32;
  if (prefix + 32 >= 1 << (24 - k)) tooLong = true;
  const bits = peek();
  const ones = <i32>clz(~bits);
  prefix += ones;
  position += ones + 1 + k;
  setParameter(state, context, adapted(k, prefix));
  // The zero that ends the prefix stays on top, which makes the shift right for k = 0.
  return (prefix << k) | (<i32>((bits << u64(ones)) >> u64(63 - k)));
}

/** The table's entry for the code at the top of `bits`. @inline */
export function lookUpRice(state: usize, context: i32, bits: u64): u32 {
  const row = state + load<i32>(state + 4 * context, RICE_ROWS);
  return load<u32>(row + 4 * <usize>(bits >> (64 - LOOKUP_BITS)), RICE_TABLE);
}

/** Moves past the code of an entry that is not 0, and returns its value. @inline */
export function takeRice(state: usize, context: i32, entry: u32): i32 {
  position += entry & 255;
  store<i32>(state + 4 * context, entry & ROW_MASK, RICE_ROWS);
  return entry >> 16;
}

/** @inline */
export function readRice(state: usize, context: i32): i32 {
  const entry = lookUpRice(state, context, peek());
  return entry ? takeRice(state, context, entry) : readLongRice(state, context);
}

/** The signed number that a code's value stands for. @inline */
export function unfold(value: i32): i32 {
  return (value >> 1) ^ -(value & 1);
}
