import type { Heap } from '@x/core';

/** The look-ahead's work on samples. A prediction is 8x8 samples, packed. */
export interface PixelKernels {
  /** Averages 2x2 squares of two rows into `width` samples, a multiple of 8. */
  halveRow(to: number, upper: number, lower: number, width: number): void;
  /** The bilinear prediction `fx` and `fy` quarters of a sample from `from`. */
  interpolate(to: number, from: number, stride: number, fx: number, fy: number): void;
  /** The SAD of a block from that prediction, before it is rounded. */
  interpolatedSad(block: number, from: number, stride: number, fx: number, fy: number): number;
  /** Averages another prediction into one. */
  average(to: number, other: number): void;
  /** Four predictions from a block's neighbours: vertical, horizontal, their mean, and flat. */
  predictIntra(to: number, block: number, stride: number): void;
}

/** The plain twins of {@link PixelKernels}. */
export function pixelTwins({ u8 }: Heap): PixelKernels {
  function bilinear(at: number, stride: number, fx: number, fy: number): number {
    const upper = (4 - fx) * u8[at] + fx * u8[at + 1];
    const lower = (4 - fx) * u8[at + stride] + fx * u8[at + stride + 1];
    return (4 - fy) * upper + fy * lower;
  }

  return {
    halveRow(to, upper, lower, width) {
      for (let x = 0; x < width; x++, upper += 2, lower += 2) {
        u8[to + x] = (u8[upper] + u8[upper + 1] + u8[lower] + u8[lower + 1] + 2) >> 2;
      }
    },

    interpolate(to, from, stride, fx, fy) {
      for (let i = 0; i < 64; i++) u8[to + i] = (bilinear(from + (i >> 3) * stride + (i & 7), stride, fx, fy) + 8) >> 4;
    },

    interpolatedSad(block, from, stride, fx, fy) {
      let sum = 0;
      for (let i = 0; i < 64; i++) {
        const at = (i >> 3) * stride + (i & 7);
        sum += Math.abs(bilinear(from + at, stride, fx, fy) - 16 * u8[block + at]);
      }
      return sum >> 4;
    },

    average(to, other) {
      for (let i = 0; i < 64; i++) u8[to + i] = (u8[to + i] + u8[other + i] + 1) >> 1;
    },

    predictIntra(to, block, stride) {
      let sum = 0;
      for (let i = 0; i < 64; i++) {
        const above = (u8[to + i] = u8[block - stride + (i & 7)]);
        const left = (u8[to + 64 + i] = u8[block + (i >> 3) * stride - 1]);
        u8[to + 128 + i] = (above + left + 1) >> 1;
        sum += above + left;
      }
      u8.fill((sum + 64) >> 7, to + 192, to + 256);
    },
  };
}
