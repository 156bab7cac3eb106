/** The unsigned number that codes a signed one. @inline */
export function fold(value: i32): i32 {
  return (value << 1) ^ (value >> 31);
}

/** Which of the four contexts of a kind codes variable `x`: that of Y, UV, Dy or Duv. @inline */
export function contextOf(x: i32): i32 {
  return (x + 1) >> 1;
}

/** Copies the seven colour variables. A loop would be slower. */
export function copyValues(from: Int32Array, to: Int32Array): void {
  to[0] = from[0];
  to[1] = from[1];
  to[2] = from[2];
  to[3] = from[3];
  to[4] = from[4];
  to[5] = from[5];
  to[6] = from[6];
}
