import type { Heap } from '@x/core/kit';

/** The filter that FFmpeg sends. The SIMD kernels take no other. */
export const USUAL_TAPS = [40, -10, 2, 0];

/** The half-pel planes. */
export interface LatticeKernels {
  /**
   * Filters a row of 16x16 tiles, a whole stride wide. Each has a byte at `wanted`, which is cleared, with bits 1 to 3
   * for the points to the right, below and at the centres; the last implies the first. Their planes are `planeBytes`
   * apart from `right` on. `filter` is four 16-bit taps, and `scratch` takes 46 bytes.
   */
  filterTiles(
    wanted: number,
    from: number,
    right: number,
    planeBytes: number,
    stride: number,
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

  function filterHalf(to: number, from: number, stride: number, step: number, taps: number): void {
    for (let row = 0; row < 16 * stride; row += stride) {
      for (let at = row; at < row + 16; at++) clipped[to + at] = (sum(u8, from + at, step, taps) + 32) >> 6;
    }
  }

  function filterCentre(centre: number, right: number, from: number, stride: number, taps: number, sums: number): void {
    for (let x = 0; x < 16; x++) {
      for (let y = -3; y < 20; y++) {
        const across = sum(u8, from + y * stride + x, 1, taps);
        i16[sums + y] = across;
        if (y >= 0 && y < 16) clipped[right + y * stride + x] = (across + 32) >> 6;
      }
      for (let y = 0; y < 16; y++) clipped[centre + y * stride + x] = (sum(i16, sums + y, 1, taps) + 2048) >> 12;
    }
  }

  return {
    filterTiles(wanted, from, right, planeBytes, stride, filter, scratch) {
      const taps = filter >> 1;
      for (let x = 0; x < stride; x += 16, wanted++) {
        const planes = u8[wanted];
        u8[wanted] = 0;
        if (planes & 8) filterCentre(right + 2 * planeBytes + x, right + x, from + x, stride, taps, (scratch >> 1) + 3);
        else if (planes & 2) filterHalf(right + x, from + x, stride, 1, taps);
        if (planes & 4) filterHalf(right + planeBytes + x, from + x, stride, stride, taps);
      }
    },
  };
}
