import type { Heap } from '@x/core/kit';
import { clamp } from '@x/presets/portable/math';
import { COMPOUND_BIAS, PRED_STRIDE } from '../portable/layout';
import { hadamardSum } from './distortion';

/** Gradients and the blends of inter prediction. Addresses without a stride are prediction buffers. */
export interface InterKernels {
  /** The rounded mean of two finished predictions: a quick stand-in for a compound one. The height is a multiple of 4. */
  average(dst: number, a: number, b: number, width: number, height: number): void;
  /**
   * Stores twice the SATD of each 8x8 samples in `cells`, 32 bits each and eight to a row, and returns their sum. Unless
   * `other` is 0, the prediction is the `average` of two.
   */
  satdCells(
    cells: number,
    src: number,
    stride: number,
    pred: number,
    other: number,
    width: number,
    height: number,
  ): number;
  /** Finishes a compound prediction. The height is even. */
  combine(dst: number, a: number, b: number, width: number, height: number, maximum: number): void;
  /** Blends a neighbour's prediction into `dst`. The mask of 64ths runs down the rows, or else along them. */
  blendOverlap(dst: number, other: number, width: number, height: number, mask: number, downwards: number): void;
  /**
   * Sums xx, xy, yy, xe and ye: x and y are gradients of `moving`, e is `src` - `pred`. The block consists of strips
   * `span` wide, and only their interiors count.
   */
  motionGradient(
    sums: number,
    src: number,
    stride: number,
    pred: number,
    moving: number,
    width: number,
    height: number,
    span: number,
  ): void;
  /** Warps 8x8 samples around `src`. `shear` holds alpha, beta, gamma and delta; phases have 16 fractional bits. */
  warpBlock(
    dst: number,
    src: number,
    stride: number,
    phaseX: number,
    phaseY: number,
    shear: number,
    filters: number,
    maximum: number,
    work: number,
  ): void;
}

const ROW = PRED_STRIDE / 2;

function warpBlock({ u16, i16, i32 }: Heap): InterKernels['warpBlock'] {
  const middle = new Int32Array(15 * 8);
  return (dst, src, stride, phaseX, phaseY, shear, filters, maximum) => {
    const [alpha, beta, gamma, delta] = i32.subarray(shear >> 2, (shear >> 2) + 4);
    const filterAt = (phase: number): number => (filters >> 1) + 8 * (((phase + 512) >> 10) + 64);
    for (let y = 0; y < 15; y++) {
      for (let x = 0; x < 8; x++) {
        const taps = filterAt(phaseX + alpha * (x - 4) + beta * (y - 7));
        let sum = 4;
        for (let t = 0; t < 8; t++) sum += i16[taps + t] * u16[((src + (y - 7) * stride) >> 1) + x - 7 + t];
        middle[8 * y + x] = sum >> 3;
      }
    }
    for (let y = 0; y < 8; y++) {
      for (let x = 0; x < 8; x++) {
        const taps = filterAt(phaseY + gamma * (x - 4) + delta * (y - 4));
        let sum = 1024;
        for (let t = 0; t < 8; t++) sum += i16[taps + t] * middle[8 * (y + t) + x];
        u16[(dst >> 1) + y * ROW + x] = clamp(sum >> 11, 0, maximum);
      }
    }
  };
}

/** The plain twins of kernels/inter.ts. */
export function interKernels(heap: Heap): InterKernels {
  const { u8, u16, i16 } = heap;
  const f64 = new Float64Array(u16.buffer);
  const cell = new Int32Array(64);

  function fill(
    dst: number,
    width: number,
    height: number,
    sample: (at: number, x: number, y: number) => number,
  ): void {
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) u16[(dst >> 1) + y * ROW + x] = sample(y * ROW + x, x, y);
    }
  }

  return {
    average(dst, a, b, width, height) {
      fill(dst, width, height, (at) => (u16[(a >> 1) + at] + u16[(b >> 1) + at] + 1) >> 1);
    },
    satdCells(cells, src, stride, pred, other, width, height) {
      let total = 0;
      for (let y = 0; y < height; y += 8) {
        for (let x = 0; x < width; x += 8) {
          for (let i = 0; i < 64; i++) {
            const row = y + (i >> 3);
            const column = x + (i & 7);
            const at = row * ROW + column;
            const predicted = (u16[(pred >> 1) + at] + u16[((other || pred) >> 1) + at] + 1) >> 1;
            cell[i] = u16[((src + row * stride) >> 1) + column] - predicted;
          }
          total += heap.i32[(cells >> 2) + y + (x >> 3)] = hadamardSum(cell, 64) >> 1;
        }
      }
      return total;
    },
    combine(dst, a, b, width, height, maximum) {
      fill(dst, width, height, (at) => {
        const sum = i16[(a >> 1) + at] + i16[(b >> 1) + at] + 2 * COMPOUND_BIAS;
        return clamp((sum + 16) >> 5, 0, maximum);
      });
    },
    blendOverlap(dst, other, width, height, mask, downwards) {
      fill(dst, width, height, (at, x, y) => {
        const own = u8[mask + (downwards ? y : x)];
        return (own * u16[(dst >> 1) + at] + (64 - own) * u16[(other >> 1) + at] + 32) >> 6;
      });
    },
    motionGradient(sums, src, stride, pred, moving, width, height, span) {
      const out = sums >> 3;
      f64.fill(0, out, out + 5);
      for (let y = 1; y < height - 1; y += height > 16 ? 2 : 1) {
        for (let x = 1; x < width - 1; x++) {
          if ((x + 1) % span < 2) continue;
          const at = (moving >> 1) + y * ROW + x;
          const across = u16[at + 1] - u16[at - 1];
          const down = u16[at + ROW] - u16[at - ROW];
          const error = u16[((src + y * stride) >> 1) + x] - u16[(pred >> 1) + y * ROW + x];
          f64[out] += across * across;
          f64[out + 1] += across * down;
          f64[out + 2] += down * down;
          f64[out + 3] += across * error;
          f64[out + 4] += down * error;
        }
      }
    },
    warpBlock: warpBlock(heap),
  };
}
