import type { Heap } from '@x/core/kit';
import {
  COEF_STRIDE,
  MATRIX_BITS,
  MATRIX_STRIDE,
  PLAN_COLUMN_MATRIX,
  PLAN_HEIGHT_LOG2,
  PLAN_ROW_MATRIX,
  PLAN_WIDTH_LOG2,
  PRED_STRIDE,
} from '../portable/layout';

/** Transforms of source minus prediction into 32-bit coefficients, in rows of `COEF_STRIDE`. */
export interface ForwardKernels {
  /** Two matrix products. Coefficients have eight times the orthonormal scale; a side of 64 keeps its lowest 32. */
  forwardTransform(
    coefs: number,
    src: number,
    stride: number,
    pred: number,
    plan: number,
    bitDepth: number,
    work: number,
  ): void;
  /** The 4x4 transform of lossless frames: the decoder's Walsh-Hadamard steps, undone in reverse order. */
  forwardWalshHadamard(coefs: number, src: number, stride: number, pred: number): void;
}

/** The plain twins of kernels/forward.ts. */
export function forwardKernels({ u16, i16, i32 }: Heap): ForwardKernels {
  const residual = new Int32Array(64 * 64);
  const middle = new Int32Array(64);

  function subtract(src: number, stride: number, pred: number, width: number, height: number): void {
    for (let y = 0; y < height; y++, src += stride, pred += PRED_STRIDE) {
      for (let x = 0; x < width; x++) residual[64 * y + x] = u16[(src >> 1) + x] - u16[(pred >> 1) + x];
    }
  }

  function project(from: Int32Array, start: number, length: number, basis: number, shift: number): number {
    let sum = 1 << (shift - 1);
    for (let i = start, at = basis >> 1; i < start + length; i += 2, at += MATRIX_STRIDE / 2) {
      sum = (sum + from[i] * i16[at] + from[i + 1] * i16[at + 1]) | 0;
    }
    return sum >> shift;
  }

  function walshHadamard(start: number, step: number): void {
    const a = residual[start] + residual[start + step];
    const d = residual[start + 3 * step] - residual[start + 2 * step];
    const e = (a - d) >> 1;
    const b = e - residual[start + step];
    const c = e - residual[start + 2 * step];
    residual[start] = a - c;
    residual[start + step] = c;
    residual[start + 2 * step] = d + b;
    residual[start + 3 * step] = b;
  }

  return {
    forwardTransform(coefs, src, stride, pred, plan, bitDepth) {
      const width = 1 << i32[(plan + PLAN_WIDTH_LOG2) >> 2];
      const height = 1 << i32[(plan + PLAN_HEIGHT_LOG2) >> 2];
      const rowMatrix = i32[(plan + PLAN_ROW_MATRIX) >> 2];
      const columnMatrix = i32[(plan + PLAN_COLUMN_MATRIX) >> 2];
      // The fractional bits that still let sums of two results of the first pass fit 16 bits.
      const headroom = 11 - bitDepth;
      subtract(src, stride, pred, width, height);
      for (let u = 0; u < Math.min(width, 32); u++) {
        for (let y = 0; y < height; y++)
          middle[y] = project(residual, 64 * y, width, rowMatrix + 4 * u, MATRIX_BITS - headroom);
        for (let v = 0; v < Math.min(height, 32); v++) {
          i32[(coefs >> 2) + v * COEF_STRIDE + u] = project(
            middle,
            0,
            height,
            columnMatrix + 4 * v,
            MATRIX_BITS + headroom - 3,
          );
        }
      }
    },
    forwardWalshHadamard(coefs, src, stride, pred) {
      subtract(src, stride, pred, 4, 4);
      for (let x = 0; x < 4; x++) walshHadamard(x, 64);
      for (let y = 0; y < 4; y++) {
        walshHadamard(64 * y, 1);
        for (let x = 0; x < 4; x++) i32[(coefs >> 2) + y * COEF_STRIDE + x] = residual[64 * y + x];
      }
    },
  };
}
