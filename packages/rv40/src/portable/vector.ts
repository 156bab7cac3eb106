/** A vector in one 32-bit number, x in the low half. Components wrap to 16 bits. @inline */
export function vector(x: i32, y: i32): i32 {
  return (x & 0xffff) | (y << 16);
}

/** @inline */
export function vectorX(packed: i32): i32 {
  return (packed << 16) >> 16;
}

/** @inline */
export function vectorY(packed: i32): i32 {
  return packed >> 16;
}

/** Half of a value, rounded towards zero. @inline */
export function half(value: i32): i32 {
  return (value + (value >>> 31)) >> 1;
}

/** @inline */
function middle(a: i32, b: i32, c: i32): i32 {
  return Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
}

export function median(a: i32, b: i32, c: i32): i32 {
  return vector(middle(vectorX(a), vectorX(b), vectorX(c)), middle(vectorY(a), vectorY(b), vectorY(c)));
}

/** A vector of a direct macroblock (format.md, 8.4): forward with wB as the weight, backward with -wF. @inline */
export function scaled(stored: i32, weight: i32): i32 {
  const x = (Math.imul(vectorX(stored), weight) + 8192) >> 14;
  return vector(x, (Math.imul(vectorY(stored), weight) + 8192) >> 14);
}
