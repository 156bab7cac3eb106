import type { Heap } from '@x/core/kit';
import { PRED_STRIDE } from '../portable/layout';

/** Block comparisons. Widths are multiples of 4. */
export interface DistortionKernels {
  /** Sum of squared differences over at most 4096 samples. */
  sse(a: number, aStride: number, b: number, bStride: number, width: number, height: number): number;
  /** Sum of absolute Hadamard coefficients of source minus prediction, at twice the orthonormal scale. */
  satd(src: number, stride: number, pred: number, width: number, height: number): number;
  /** Stores two floats in proportion to the sums of xx - yy and 2xy, where x and y are the gradients of a block. */
  grain(sums: number, src: number, stride: number, width: number, height: number): void;
  /** Copies samples. */
  copyBlock(dst: number, dstStride: number, src: number, srcStride: number, width: number, height: number): void;
}

/** Transforms the first `area` values in place, and adds up their magnitudes. */
export function hadamardSum(cell: Int32Array, area: number): number {
  for (let span = 1; span < area; span *= 2) {
    for (let i = 0; i < area; i = (i + span + 1) & ~span) {
      const other = cell[i + span];
      cell[i + span] = cell[i] - other;
      cell[i] += other;
    }
  }
  let sum = 0;
  for (let i = 0; i < area; i++) sum += Math.abs(cell[i]);
  return sum;
}

/** The plain twins of kernels/distortion.ts. */
export function distortionKernels({ u16 }: Heap): DistortionKernels {
  const f64 = new Float64Array(u16.buffer);
  const cell = new Int32Array(64);

  function hadamard(src: number, stride: number, pred: number, size: number): number {
    for (let y = 0, i = 0; y < size; y++, src += stride, pred += PRED_STRIDE) {
      for (let x = 0; x < size; x++) cell[i++] = u16[(src >> 1) + x] - u16[(pred >> 1) + x];
    }
    return hadamardSum(cell, size * size);
  }

  return {
    sse(a, aStride, b, bStride, width, height) {
      let sum = 0;
      for (let y = 0; y < height; y++, a += aStride, b += bStride) {
        for (let x = 0; x < width; x++) {
          const difference = u16[(a >> 1) + x] - u16[(b >> 1) + x];
          sum += difference * difference;
        }
      }
      return sum;
    },
    satd(src, stride, pred, width, height) {
      const size = (width | height) & 4 ? 4 : 8;
      let sum = 0;
      for (let y = 0; y < height; y += size) {
        for (let x = 0; x < width; x += size) {
          sum += hadamard(src + y * stride + 2 * x, stride, pred + y * PRED_STRIDE + 2 * x, size);
        }
      }
      return sum >> (size >> 2);
    },
    grain(sums, src, stride, width, height) {
      f64[sums >> 3] = f64[(sums >> 3) + 1] = 0;
      for (let y = 0; y < height; y++, src += stride) {
        for (let at = src >> 1, above = (src - stride) >> 1; at < (src >> 1) + width; at++, above++) {
          const falling = u16[at] - u16[above - 1];
          const rising = u16[above] - u16[at - 1];
          f64[sums >> 3] += 2 * falling * rising;
          f64[(sums >> 3) + 1] += falling * falling - rising * rising;
        }
      }
    },
    copyBlock(dst, dstStride, src, srcStride, width, height) {
      for (let y = 0; y < height; y++, dst += dstStride, src += srcStride) {
        for (let x = 0; x < width; x++) u16[(dst >> 1) + x] = u16[(src >> 1) + x];
      }
    },
  };
}
