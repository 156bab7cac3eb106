import type { Heap } from '@x/core/kit';
import { PRED_STRIDE } from '../portable/layout';

/**
 * The temporal filter. `sums` takes four prediction buffers. For every eight samples it has 64 bytes: eight 32-bit
 * weighted differences, then eight 16-bit weights.
 */
export interface DenoiseKernels {
  /** Adds one frame's differences from `src`. A sample's weight falls from `weight` to 0 at 32767 / `falloff`. */
  denoiseGather(
    sums: number,
    src: number,
    stride: number,
    pred: number,
    size: number,
    weight: number,
    falloff: number,
  ): void;
  /** Moves `src` by the mean of the gathered differences, its own weight being 256, and clears `sums`. */
  denoiseApply(dst: number, src: number, stride: number, sums: number, size: number): void;
}

const multiply15 = (a: number, b: number): number => (a * b + 16384) >> 15;
const groupOf = (sums: number, x: number, y: number): number => sums + 4 * PRED_STRIDE * y + 64 * (x >> 3);

/** The plain twins of kernels/denoise.ts. */
export function denoiseKernels({ u16, i32 }: Heap): DenoiseKernels {
  return {
    denoiseGather(sums, src, stride, pred, size, weight, falloff) {
      for (let y = 0; y < size; y++, src += stride, pred += PRED_STRIDE) {
        for (let x = 0; x < size; x++) {
          const difference = u16[(pred >> 1) + x] - u16[(src >> 1) + x];
          const relative = Math.min(Math.abs(difference), (32767 / falloff) | 0) * falloff;
          const near = 32767 - multiply15(relative, relative);
          const share = multiply15(multiply15(near, near), weight);
          i32[(groupOf(sums, x, y) >> 2) + (x & 7)] += difference * share;
          u16[(groupOf(sums, x, y) >> 1) + 16 + (x & 7)] += share;
        }
      }
    },
    denoiseApply(dst, src, stride, sums, size) {
      for (let y = 0; y < size; y++, dst += stride, src += stride) {
        for (let x = 0; x < size; x++) {
          const sum = (groupOf(sums, x, y) >> 2) + (x & 7);
          const weight = (groupOf(sums, x, y) >> 1) + 16 + (x & 7);
          const mean = Math.fround(i32[sum] / (u16[weight] + 256));
          u16[(dst >> 1) + x] = u16[(src >> 1) + x] + Math.floor(Math.fround(mean + 0.5));
          i32[sum] = u16[weight] = 0;
        }
      }
    },
  };
}
