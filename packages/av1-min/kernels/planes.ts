/** Turns the bytes at the start of each row into 16-bit samples. Writes whole groups of eight. */
export function widenSamples(row: usize, stride: i32, width: i32, height: i32): void {
  for (; height > 0; height--, row += stride) {
    for (let x = (width - 1) & ~7; x >= 0; x -= 8) v128.store(row + (x << 1), v128.load8x8_u(row + x));
  }
}

/** Repeats the first and the last sample of each row outwards. Both counts are at least 8. */
export function extendRows(row: usize, stride: i32, width: i32, height: i32, before: i32, after: i32): void {
  for (; height > 0; height--, row += stride) {
    const end = row + (width << 1);
    fill(row - (before << 1), row, v128.load16_splat(row));
    fill(end, end + (after << 1), v128.load16_splat(end - 2));
  }
}

/** @inline */
function fill(start: usize, end: usize, samples: v128): void {
  for (; start < end - 16; start += 16) v128.store(start, samples);
  v128.store(end - 16, samples);
}
