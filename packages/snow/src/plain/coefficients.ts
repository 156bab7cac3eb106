import type { Heap } from '@x/core/kit';

/** Marks, as `BandParser` sets them, and dequantisation. */
export interface CoefficientKernels {
  /**
   * A bit for each of 32 columns that has a mark in its parent, or above it or at an upper corner. The arguments are the
   * addresses of the marks of the row above and of the parents.
   */
  busyColumns(above: number, parents: number): number;
  /** The weighted sum of the magnitudes around a position, which chooses its context. It takes addresses. */
  activity(at: number, stride: number, parent: number): number;
  /** Moves a band's marked values onto a canvas of zeros, dequantised. It leaves the band and its marks zero. */
  scatterBand(
    canvas: number,
    canvasStride: number,
    band: number,
    stride: number,
    marks: number,
    height: number,
    step: number,
    bias: number,
  ): void;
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

/** The part of a position's activity that comes from the row above it and from its parent, given as indices. */
export function activityAbove(values: Int16Array, up: number, parent: number): number {
  return Math.abs(values[up - 1]) + 2 * Math.abs(values[up]) + Math.abs(values[up + 1]) + Math.abs(values[parent]);
}

function dequantised(value: number, step: number, bias: number): number {
  const magnitude = value && (Math.imul(Math.abs(value), step) + bias) >> 11;
  return value < 0 ? -magnitude : magnitude;
}

/** The plain twins of {@link CoefficientKernels}. */
export function coefficientTwins(heap: Heap): CoefficientKernels {
  const { u8, i16 } = heap;
  return {
    busyColumns(above, parents) {
      const marks = u8[above] | (u8[above + 1] << 8) | (u8[above + 2] << 16) | (u8[above + 3] << 24);
      let busy = marks | (marks << 1) | (marks >>> 1) | (u8[above - 1] >> 7) | (u8[above + 4] << 31);
      for (let x = 0, rest = u8[parents] | (u8[parents + 1] << 8); rest; x += 2, rest >>= 1)
        busy |= (3 * (rest & 1)) << x;
      return busy;
    },

    activity(at, stride, parent) {
      return 3 * Math.abs(i16[(at >> 1) - 1]) + activityAbove(i16, (at - stride) >> 1, parent >> 1);
    },

    scatterBand(canvas, canvasStride, band, stride, marks, height, step, bias) {
      for (let y = 0; y < height; y++, canvas += canvasStride, band += stride) {
        for (let group = 0; group < stride; group += 16) {
          const mark = marks + ((band + group) >> 4);
          for (; u8[mark]; u8[mark] &= u8[mark] - 1) {
            const x = (group >> 1) + 31 - Math.clz32(u8[mark] & -u8[mark]);
            i16[(canvas >> 1) + x] = dequantised(i16[(band >> 1) + x], step, bias);
            i16[(band >> 1) + x] = 0;
          }
        }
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
