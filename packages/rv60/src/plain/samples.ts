/** Limits a value to the range of a sample. */
export function clip8(value: number): number {
  return value < 0 ? 0 : value > 255 ? 255 : value;
}

/** The log2 of a power of two. */
export function log2(size: number): number {
  return 31 - Math.clz32(size);
}
