/** Turns rows of bytes, `packed` apart, into rows of 16-bit samples in the same place. Writes whole groups of eight. */
export function widenSamples(start: usize, stride: i32, packed: i32, width: i32, height: i32): void {
  for (let y = height - 1; y >= 0; y--) {
    const from = start + y * packed;
    const to = start + y * stride;
    for (let x = (width - 1) & ~7; x >= 0; x -= 8) v128.store(to + (x << 1), v128.load8x8_u(from + x));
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
