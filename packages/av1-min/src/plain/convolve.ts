import type { Heap } from '@x/core/kit';
import { clamp } from '@x/presets/portable/math';
import { COMPOUND_BIAS } from '../portable/layout';

/** Separable filtering, and the statistics that a Wiener filter is fitted to. */
export interface ConvolveKernels {
  /**
   * Filters up to 64 rows with eight 16-bit taps each way; a filter address of 0 leaves that direction alone. Samples
   * are limited to `maximum`, or if that is 0, kept as a compound prediction. Writes whole groups of eight samples;
   * with `sparse` at 1, they come from every second group.
   */
  convolve(
    dst: number,
    dstStride: number,
    src: number,
    srcStride: number,
    width: number,
    height: number,
    filterX: number,
    filterY: number,
    maximum: number,
    sparse: number,
    work: number,
  ): void;
  /**
   * Adds to the upper triangle of `sums` (6 by 7 floats) the products of seven values, from every second row of an area
   * up to 384 wide: the second differences of `degraded` over 3, 2 and 1 rows, the same over columns, and `src` minus
   * `filtered`.
   */
  wienerStatistics(
    sums: number,
    src: number,
    filtered: number,
    degraded: number,
    stride: number,
    width: number,
    height: number,
    work: number,
  ): void;
}

/** The plain twins of kernels/convolve.ts and kernels/wiener.ts. */
export function convolveKernels({ u16, i16 }: Heap): ConvolveKernels {
  const f64 = new Float64Array(u16.buffer);
  const column = new Int32Array(72);
  const values = new Int32Array(7);
  return {
    convolve(dst, dstStride, src, srcStride, width, height, filterX, filterY, maximum, sparse) {
      for (let x = 0; x < ((width + 7) & ~7); x++) {
        for (let y = filterY ? -3 : 0; y < (filterY ? height + 4 : height); y++) {
          const at = ((src + y * srcStride) >> 1) + x + sparse * (x & ~7);
          let sum = filterX ? 4 : 128 * u16[at];
          if (filterX) for (let t = 0; t < 8; t++) sum += i16[(filterX >> 1) + t] * i16[at + t - 3];
          column[y + 3] = sum >> 3;
        }
        for (let y = 0; y < height; y++) {
          let sum = filterY ? 0 : 128 * column[y + 3];
          if (filterY) for (let t = 0; t < 8; t++) sum += i16[(filterY >> 1) + t] * column[y + t];
          const value = maximum ? clamp((sum + 1024) >> 11, 0, maximum) : ((sum + 64) >> 7) - COMPOUND_BIAS;
          i16[((dst + y * dstStride) >> 1) + x] = value;
        }
      }
    },
    wienerStatistics(sums, src, filtered, degraded, stride, width, height) {
      for (let row = 0; row < height * stride; row += 2 * stride) {
        for (let x = 0; x < (width & ~7); x++) {
          const at = ((degraded + row) >> 1) + x;
          for (let i = 0; i < 6; i++) {
            const reach = i < 3 ? (3 - i) * (stride >> 1) : 6 - i;
            values[i] = u16[at - reach] + u16[at + reach] - 2 * u16[at];
          }
          values[6] = u16[((src + row) >> 1) + x] - u16[((filtered + row) >> 1) + x];
          for (let i = 0; i < 6; i++) for (let j = i; j < 7; j++) f64[(sums >> 3) + 7 * i + j] += values[i] * values[j];
        }
      }
    },
  };
}
