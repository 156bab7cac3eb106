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
