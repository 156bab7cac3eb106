/** Limits `value` to the range from `low` to `high`. @inline */
export function clamp(value: i32, low: i32, high: i32): i32 {
  return Math.max(low, Math.min(high, value));
}

/** The middle one of three. @inline */
export function median(a: i32, b: i32, c: i32): i32 {
  return Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
}

/** The position of the highest set bit; -1 for 0. @inline */
export function floorLog2(value: i32): i32 {
  return 31 - Math.clz32(value);
}

/** How many bits a value takes; none for 0. @inline */
export function bitLength(value: i32): i32 {
  return 32 - Math.clz32(value);
}

/** Limits a value to the range of an 8-bit sample. */
export function clip8(value: i32): i32 {
  return value < 0 ? 0 : value > 255 ? 255 : value;
}

/** Limits a value to the range from `-bound` to `bound`. */
export function limit(value: i32, bound: i32): i32 {
  return value < -bound ? -bound : value > bound ? bound : value;
}
