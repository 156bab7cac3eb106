// What src/portable runs on when it is compiled into the kernels. src/portable/plain-machine.ts is the twin.
export { loadBlock, loadYuv, measure, packIndices, tryRecord } from './fit';
export { bestMatch, blendAhead, blockError } from './match';

/** @inline */
export function byteAt(at: i32): i32 {
  return load<u8>(at);
}

/** @inline */
export function shortAt(at: i32): i32 {
  return load<i16>(at);
}

/** @inline */
export function intAt(at: i32): i32 {
  return load<i32>(at);
}

/** @inline */
export function realAt(at: i32): f64 {
  return load<f64>(at);
}

/** @inline */
export function setByte(at: i32, value: i32): void {
  store<u8>(at, value);
}

/** @inline */
export function setBigEndian(at: i32, value: i32): void {
  store<i32>(at, bswap(value));
}

/** @inline */
export function setInt(at: i32, value: i32): void {
  store<i32>(at, value);
}

/** @inline */
export function setReal(at: i32, value: f64): void {
  store<f64>(at, value);
}

/** @inline */
export function findByte(list: i32, entry: i32): i32 {
  const wanted = i8x16.splat(<i8>entry);
  let at = 0;
  do {
    const matches = i8x16.bitmask(i8x16.eq(v128.load(list + at), wanted));
    if (matches) return at + ctz(matches);
  } while ((at += 16) < 256);
  return 256;
}

/** @inline */
export function real(value: i32): f64 {
  return <f64>value;
}

/** @inline */
export function nearest(value: f64): i32 {
  // Adding 1.5 * 2^52 leaves the nearest integer in the low bits, which is far quicker than a checked conversion.
  return <i32>reinterpret<i64>(value + 6755399441055744.0);
}

/** @inline */
export function clamp(value: i32, low: i32, high: i32): i32 {
  return max(low, min(high, value));
}

/** @inline */
export function log2(value: i32): i32 {
  return 31 - clz(value);
}
