import type { Heap } from '@x/core/kit';

/** The bytes from row to row of a window's weights, and of a target. */
const WINDOW_STRIDE = 64;

/**
 * Motion search. Down to quarter samples, a luma prediction is the rounded mean of two lattice planes, at `a` and `b`.
 * A window is `rows` rows of 16, 24 or 32. Errors are 16-bit, in 64ths; their sums of squares are in 16ths. A target is
 * the errors of a window without its own block's prediction.
 */
export interface MatchingKernels {
  /** The sum of absolute differences of a 16x16 block from its prediction. */
  meanSad(source: number, a: number, b: number, stride: number): number;
  /** Sets a row of errors to the source, plus the half unit that rounds them, and then eight zeros. */
  startErrors(errors: number, source: number, width: number): void;
  /** Makes a target by adding a weighted prediction to the errors, and returns the sum of squares of those. */
  liftWindow(
    target: number,
    errors: number,
    errorStride: number,
    weights: number,
    a: number,
    b: number,
    stride: number,
    size: number,
    rows: number,
  ): number;
  /** The sum of squares that a weighted prediction would leave of a target. */
  windowError(
    target: number,
    weights: number,
    a: number,
    b: number,
    stride: number,
    size: number,
    rows: number,
  ): number;
  /** Sets the errors to what a weighted prediction leaves of a target. */
  placeWindow(
    errors: number,
    errorStride: number,
    target: number,
    targetStride: number,
    weights: number,
    a: number,
    b: number,
    stride: number,
    size: number,
    rows: number,
  ): void;
}

/** The plain twins of {@link MatchingKernels}. */
export function matchingTwins({ u8, i16 }: Heap): MatchingKernels {
  const mean = (a: number, b: number): number => (u8[a] + u8[b] + 1) >> 1;
  const square = (error: number): number => (error >> 4) * (error >> 4);
  return {
    meanSad(source, a, b, stride) {
      let sum = 0;
      for (let row = 0; row < 16 * stride; row += stride) {
        for (let at = row; at < row + 16; at++) sum += Math.abs(u8[source + at] - mean(a + at, b + at));
      }
      return sum;
    },

    startErrors(errors, source, width) {
      for (let x = 0; x < width + 8; x++) i16[(errors >> 1) + x] = x < width ? 64 * u8[source + x] + 8 : 0;
    },

    liftWindow(target, errors, errorStride, weights, a, b, stride, size, rows) {
      let sum = 0;
      for (
        let row = 0;
        row < rows * WINDOW_STRIDE;
        row += WINDOW_STRIDE, errors += errorStride, a += stride, b += stride
      ) {
        for (let x = 0; x < size; x++) {
          sum += square(i16[(errors >> 1) + x]);
          i16[((target + row) >> 1) + x] =
            i16[(errors >> 1) + x] + i16[((weights + row) >> 1) + x] * mean(a + x, b + x);
        }
      }
      return sum;
    },

    windowError(target, weights, a, b, stride, size, rows) {
      let sum = 0;
      for (let row = 0; row < rows * WINDOW_STRIDE; row += WINDOW_STRIDE, a += stride, b += stride) {
        for (let x = 0; x < size; x++) {
          sum += square(i16[((target + row) >> 1) + x] - i16[((weights + row) >> 1) + x] * mean(a + x, b + x));
        }
      }
      return sum;
    },

    placeWindow(errors, errorStride, target, targetStride, weights, a, b, stride, size, rows) {
      for (let y = 0; y < rows; y++, errors += errorStride, target += targetStride, a += stride, b += stride) {
        const row = (weights + y * WINDOW_STRIDE) >> 1;
        for (let x = 0; x < size; x++)
          i16[(errors >> 1) + x] = i16[(target >> 1) + x] - i16[row + x] * mean(a + x, b + x);
      }
    },
  };
}
