import type { Heap } from '@x/core/kit';

/** Marks, as `Neighbourhood` keeps them, and dequantisation. */
export interface CoefficientKernels {
  /** The first column from `x` on that has a mark. There must be one. */
  nextMark(marks: number, x: number): number;
  /** Puts the values in a list of `BandParser` into rows of zeros, dequantised. */
  scatterBand(to: number, stride: number, list: number, height: number, step: number, bias: number): void;
  /** Puts a band onto the canvas, in whole groups of eight columns. */
  dequantise(
    canvas: number,
    canvasStride: number,
    band: number,
    stride: number,
    width: number,
    height: number,
    step: number,
    bias: number,
  ): void;
}

function dequantised(value: number, step: number, bias: number): number {
  const magnitude = value && (Math.imul(Math.abs(value), step) + bias) >> 11;
  return value < 0 ? -magnitude : magnitude;
}

/** The plain twins of {@link CoefficientKernels}. */
export function coefficientTwins(heap: Heap): CoefficientKernels {
  const { u8, i16, i32 } = heap;
  return {
    nextMark(marks, x) {
      for (; ; x = (x | 7) + 1) {
        const ahead = u8[marks + (x >> 3)] >> (x & 7);
        if (ahead) return x + 31 - Math.clz32(ahead & -ahead);
      }
    },

    scatterBand(to, stride, list, height, step, bias) {
      for (let y = 0, entry = list >> 2; y < height; y++, to += stride, entry++) {
        for (; i32[entry]; entry++) i16[(to >> 1) + (i32[entry] & 0xffff)] = dequantised(i32[entry] >> 16, step, bias);
      }
    },

    dequantise(canvas, canvasStride, band, stride, width, height, step, bias) {
      const columns = (width + 7) & ~7;
      for (let y = 0; y < height; y++) {
        const from = (band + y * stride) >> 1;
        const to = (canvas + y * canvasStride) >> 1;
        for (let x = 0; x < columns; x++) i16[to + x] = dequantised(i16[from + x], step, bias);
      }
    },
  };
}
