import type { Heap } from '@x/core';

/**
 * Motion search. Down to quarter samples, a luma prediction is the rounded mean of two lattice planes, at `a` and `b`.
 * A window is `size` rows of 16 or 32 columns; its 16-bit `weights` are 32 to a row, and `errors` are in 64ths.
 */
export interface MatchingKernels {
  /** The sum of absolute differences of a 16x16 block from its prediction. */
  meanSad(source: number, a: number, b: number, stride: number): number;
  /** The sum of squares, in quarters of a sample, that would be left if a weighted prediction were taken from the errors. */
  windowError(
    errors: number,
    errorStride: number,
    weights: number,
    a: number,
    b: number,
    stride: number,
    size: number,
  ): number;
  /** Adds a weighted prediction to the errors if `sign` is 1, and takes it away if that is -1. */
  addWindow(
    errors: number,
    errorStride: number,
    weights: number,
    a: number,
    b: number,
    stride: number,
    size: number,
    sign: number,
  ): void;
  /** Sets a row of errors to the source, plus the half unit that rounds them, and then eight zeros. */
  startErrors(errors: number, source: number, width: number): void;
}

/** The plain twins of {@link MatchingKernels}. */
export function matchingTwins({ u8, i16 }: Heap): MatchingKernels {
  return {
    meanSad(source, a, b, stride) {
      let sum = 0;
      for (let row = 0; row < 16 * stride; row += stride) {
        for (let at = row; at < row + 16; at++) sum += Math.abs(u8[source + at] - ((u8[a + at] + u8[b + at] + 1) >> 1));
      }
      return sum;
    },

    startErrors(errors, source, width) {
      for (let x = 0; x < width + 8; x++) i16[(errors >> 1) + x] = x < width ? 64 * u8[source + x] + 8 : 0;
    },

    windowError(errors, errorStride, weights, a, b, stride, size) {
      const columns = size > 16 ? 32 : 16;
      let sum = 0;
      for (let y = 0; y < size; y++, weights += 64, errors += errorStride, a += stride, b += stride) {
        for (let x = 0; x < columns; x++) {
          const error = (i16[(errors >> 1) + x] - i16[(weights >> 1) + x] * ((u8[a + x] + u8[b + x] + 1) >> 1)) >> 4;
          sum += error * error;
        }
      }
      return sum;
    },

    addWindow(errors, errorStride, weights, a, b, stride, size, sign) {
      const columns = size > 16 ? 32 : 16;
      for (let y = 0; y < size; y++, weights += 64, errors += errorStride, a += stride, b += stride) {
        for (let x = 0; x < columns; x++) {
          i16[(errors >> 1) + x] += sign * i16[(weights >> 1) + x] * ((u8[a + x] + u8[b + x] + 1) >> 1);
        }
      }
    },
  };
}
