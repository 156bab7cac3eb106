import { Area, Context, MARGIN, NO_COST } from './context';

/** Added to every intra cost, so that flat blocks count as well predicted by motion. */
const INTRA_PENALTY = 12;

/** Halves `count` packed rows of luma into the rows of a thumbnail from `to` on, and repeats their ends. */
export function shrink({ machine, columns, stride }: Context, to: i32, luma: i32, width: i32, count: i32): void {
  const { u8 } = machine;
  const whole = width >> 1;
  for (let y = 0; y < count; y += 2, to += stride) {
    const upper = luma + y * width;
    const lower = y + 1 < count ? upper + width : upper;
    machine.halveRow(to, upper, lower, 8 * columns);
    machine.fillBytes(to + whole, (u8[upper + width - 1] + u8[lower + width - 1] + 1) >> 1, 8 * columns - whole);
    machine.fillBytes(to - MARGIN, u8[to], MARGIN);
    machine.fillBytes(to + 8 * columns, u8[to + 8 * columns - 1], MARGIN);
  }
}

/** Repeats the first row upwards, and the last of `height` rows down to the end of the margin. */
export function extend({ machine, rows, stride }: Context, thumbnail: i32, height: i32): void {
  const first = thumbnail - MARGIN;
  for (let y = 1; y <= MARGIN; y++) machine.copyBytes(first - y * stride, first, stride);
  for (let y = height; y < 8 * rows + MARGIN; y++)
    machine.copyBytes(first + y * stride, first + (height - 1) * stride, stride);
}

/** Finds the cost of each block's best prediction from its neighbours. */
export function measureIntra(context: Context, thumbnail: i32): void {
  const { machine, columns, rows, stride } = context;
  const predictions = context.areas[Area.Predictions];
  for (let y = 0, i = 0; y < rows; y++) {
    for (let x = 0; x < columns; x++, i++) {
      const block = thumbnail + 8 * (y * stride + x);
      machine.predictIntra(predictions, block, stride);
      let best = NO_COST;
      for (let mode = 0; mode < 4; mode++) best = Math.min(best, context.costOf(block, predictions + 64 * mode));
      context.intraCosts[i] = best + INTRA_PENALTY;
    }
  }
}
