// A thumbnail is the luma of a frame at half size, in `columns` by `rows` blocks of 8x8, with its edges repeated.
import { byteAt, copyBytes, fillBytes, halveRow, least, predictIntra, predictionSatd, setInt } from './plain-machine';

/** The repeated samples on each side. */
export const MARGIN: i32 = 32;
/** Added to every intra cost, so that flat blocks count as well predicted by motion. */
const INTRA_PENALTY: i32 = 12;
/** More than any cost. */
export const NO_COST: i32 = 0x3fffffff;

/** The bytes from row to row. @inline */
export function strideOf(columns: i32): i32 {
  return 8 * columns + 2 * MARGIN;
}

/** Halves `count` packed rows of luma into the rows of a thumbnail from `to` on, and repeats their ends. */
export function shrink(to: i32, columns: i32, luma: i32, width: i32, count: i32): void {
  const stride = strideOf(columns);
  const whole = width >> 1;
  for (let y = 0; y < count; y += 2, to += stride) {
    const upper = luma + y * width;
    const lower = y + 1 < count ? upper + width : upper;
    halveRow(to, upper, lower, 8 * columns);
    const edge = (byteAt(upper + width - 1) + byteAt(lower + width - 1) + 1) >> 1;
    fillBytes(to + whole, edge, 8 * columns - whole);
    fillBytes(to - MARGIN, byteAt(to), MARGIN);
    fillBytes(to + 8 * columns, byteAt(to + 8 * columns - 1), MARGIN);
  }
}

/** Repeats the first row upwards, and the last of `height` rows down to the end of the margin. */
export function extend(thumbnail: i32, columns: i32, rows: i32, height: i32): void {
  const stride = strideOf(columns);
  const first = thumbnail - MARGIN;
  for (let y = 1; y <= MARGIN; y++) copyBytes(first - y * stride, first, stride);
  for (let y = height; y < 8 * rows + MARGIN; y++) copyBytes(first + y * stride, first + (height - 1) * stride, stride);
}

/** Writes the 32-bit cost of each block's best prediction from its neighbours. `scratch` takes 256 bytes. */
export function measureIntra(costs: i32, thumbnail: i32, columns: i32, rows: i32, scratch: i32): void {
  const stride = strideOf(columns);
  for (let y = 0; y < rows; y++) {
    for (let x = 0; x < columns; x++, costs += 4) {
      const block = thumbnail + 8 * (y * stride + x);
      predictIntra(scratch, block, stride);
      let best = NO_COST;
      for (let mode = 0; mode < 4; mode++) best = least(best, predictionSatd(block, stride, scratch + 64 * mode));
      setInt(costs, best + INTRA_PENALTY);
    }
  }
}
