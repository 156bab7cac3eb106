// What every src/portable folder runs on when it is compiled into kernels. src/portable.ts is the twin.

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
export function floatAt(at: i32): f64 {
  return <f64>load<f32>(at);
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
export function setShort(at: i32, value: i32): void {
  store<i16>(at, value);
}

/** @inline */
export function setInt(at: i32, value: i32): void {
  store<i32>(at, value);
}

/** @inline */
export function setFloat(at: i32, value: f64): void {
  store<f32>(at, <f32>value);
}

/** @inline */
export function setReal(at: i32, value: f64): void {
  store<f64>(at, value);
}

/** @inline */
export function setBigEndian(at: i32, value: i32): void {
  store<i32>(at, bswap(value));
}

/** @inline */
export function fillBytes(at: i32, value: i32, count: i32): void {
  memory.fill(at, <u8>value, count);
}

/** @inline */
export function copyBytes(to: i32, from: i32, count: i32): void {
  memory.copy(to, from, count);
}

/** @inline */
export function real(value: i32): f64 {
  return <f64>value;
}

/** @inline */
export function whole(value: f64): i32 {
  return <i32>value;
}

/** @inline */
export function nearest(value: f64): i32 {
  // Adding 1.5 * 2^52 leaves the nearest integer in the low bits, which is far quicker than a checked conversion.
  return <i32>reinterpret<i64>(value + 6755399441055744.0);
}

/** @inline */
export function least(a: i32, b: i32): i32 {
  return min(a, b);
}

/** @inline */
export function most(a: i32, b: i32): i32 {
  return max(a, b);
}

/** @inline */
export function clamp(value: i32, low: i32, high: i32): i32 {
  return max(low, min(high, value));
}

/** @inline */
export function magnitude(value: i32): i32 {
  return abs(value);
}

/** @inline */
export function bitLength(value: i32): i32 {
  return 32 - clz(value);
}

/** @inline */
export function log2(value: i32): i32 {
  return 31 - clz(value);
}
