/** Limits a value to the range of a sample. */
export function clip8(value: number): number {
  return value < 0 ? 0 : value > 255 ? 255 : value;
}

/** Limits a value to -bound..bound. */
export function limit(value: number, bound: number): number {
  return value < -bound ? -bound : value > bound ? bound : value;
}
