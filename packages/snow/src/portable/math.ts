/** @inline */
export function bitLength(value: i32): i32 {
  return 32 - Math.clz32(value);
}

/** @inline */
export function clamp(value: i32, low: i32, high: i32): i32 {
  return Math.min(Math.max(value, low), high);
}

/** The middle one of three. @inline */
export function median(a: i32, b: i32, c: i32): i32 {
  return Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
}
