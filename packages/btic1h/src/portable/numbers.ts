/** The unsigned number that codes a signed one. @inline */
export function fold(value: i32): i32 {
  return (value << 1) ^ (value >> 31);
}

/** Which of the four contexts of a kind codes variable `x`: that of Y, UV, Dy or Duv. @inline */
export function contextOf(x: i32): i32 {
  return (x + 1) >> 1;
}

/** Copies the seven colour variables. @inline */
export function copyValues(from: Int32Array, to: Int32Array): void {
  for (let x = 0; x < 7; x++) to[x] = from[x];
}
