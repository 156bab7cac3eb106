function ramp(size: i32, i: i32): i32 {
  return 2 * (i < size ? i : 2 * size - 1 - i) + 1;
}

/** The weight, in 64ths, that a cell of the given size has at a place in its window, which is twice as large. */
export function windowWeight(size: i32, x: i32, y: i32): i32 {
  return ((32 * ramp(size, x) * ramp(size, y) + size * size) / (2 * size * size)) | 0;
}
