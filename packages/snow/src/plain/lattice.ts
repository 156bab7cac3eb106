import type { Heap } from '@x/core';

/** The filter that FFmpeg sends. The SIMD kernels take no other. */
export const USUAL_TAPS = [40, -10, 2, 0];

/** The half-pel planes. All planes share one stride, `width` is a multiple of 16, and `filter` is four 16-bit taps. */
export interface LatticeKernels {
  /** The points half a `step` after each sample: `step` is 1 or the stride. */
  filterHalf(
    to: number,
    from: number,
    stride: number,
    width: number,
    height: number,
    step: number,
    filter: number,
  ): void;
  /** The centre points, and those to the right of each sample. `scratch` takes 2 * (height + 7) bytes. */
  filterCentre(
    centre: number,
    right: number,
    from: number,
    stride: number,
    width: number,
    height: number,
    filter: number,
    scratch: number,
  ): void;
}

/** The plain twins of {@link LatticeKernels}. */
export function latticeTwins({ u8, i16 }: Heap): LatticeKernels {
  const clipped = new Uint8ClampedArray(u8.buffer);

  function sum(a: Uint8Array | Int16Array, at: number, step: number, taps: number): number {
    return (
      i16[taps] * (a[at] + a[at + step]) +
      i16[taps + 1] * (a[at - step] + a[at + 2 * step]) +
      i16[taps + 2] * (a[at - 2 * step] + a[at + 3 * step]) +
      i16[taps + 3] * (a[at - 3 * step] + a[at + 4 * step])
    );
  }

  return {
    filterHalf(to, from, stride, width, height, step, filter) {
      for (let row = 0; row < height * stride; row += stride) {
        for (let at = row; at < row + width; at++) clipped[to + at] = (sum(u8, from + at, step, filter >> 1) + 32) >> 6;
      }
    },

    filterCentre(centre, right, from, stride, width, height, filter, scratch) {
      const sums = (scratch >> 1) + 3;
      for (let x = 0; x < width; x++) {
        for (let y = -3; y < height + 4; y++) {
          const across = sum(u8, from + y * stride + x, 1, filter >> 1);
          i16[sums + y] = across;
          if (y >= 0 && y < height) clipped[right + y * stride + x] = (across + 32) >> 6;
        }
        for (let y = 0; y < height; y++)
          clipped[centre + y * stride + x] = (sum(i16, sums + y, 1, filter >> 1) + 2048) >> 12;
      }
    },
  };
}
