import type { Heap } from '@x/core';
import { SnowRangeDecoder } from '@x/rangecoder';
import { ilog2, MAGNITUDES, RUN_COUNT, RUN_LENGTH, signState } from '../syntax/contexts';

/** Coefficient parsing and dequantisation. */
export interface CoefficientKernels {
  /**
   * Parses a band into zeroed rows with a border of zeros, and returns 0 if a magnitude is too large. `coder` holds
   * the registers of a `BandReader`; `activity` is scratch space for one row.
   */
  readBand(
    coder: number,
    contexts: number,
    band: number,
    stride: number,
    width: number,
    height: number,
    parent: number,
    parentStride: number,
    activity: number,
  ): number;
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

/** The plain twins of {@link CoefficientKernels}. */
export function coefficientTwins({ u8, i16, i32 }: Heap): CoefficientKernels {
  return {
    readBand(registers, contexts, band, stride, width, height, parent, parentStride) {
      const saved = registers >> 2;
      const coder = new SnowRangeDecoder(u8.subarray(0, i32[saved + 3]));
      [coder.range, coder.offset, coder.position] = i32.subarray(saved, saved + 3);
      let runsLeft = coder.graded(u8, contexts + RUN_COUNT, 0);
      let run = runsLeft-- > 0 ? coder.graded(u8, contexts + RUN_LENGTH, 3) : -1;
      for (let y = 0; y < height; y++) {
        const row = (band + y * stride) >> 1;
        const up = row - (stride >> 1);
        const parents = (parent + (y >> 1) * parentStride) >> 1;
        for (let x = 0; x < width; x++) {
          const left = i16[row + x - 1];
          const activity = 3 * Math.abs(left) + activityAbove(i16, up + x, parents + (x >> 1));
          if (activity === 0) {
            if (run-- !== 0) continue;
            run = runsLeft-- > 0 ? coder.graded(u8, contexts + RUN_LENGTH, 3) : -1;
          } else if (!coder.bit(u8, contexts + ilog2(activity))) {
            continue;
          }
          const context = ilog2(activity);
          const magnitude = coder.graded(u8, contexts + MAGNITUDES + 32 * context, context - 4) + 1;
          if (magnitude > 32767) return 0;
          i16[row + x] = coder.bit(u8, contexts + signState(left, i16[up + x])) ? -magnitude : magnitude;
        }
      }
      i32.set([coder.range, coder.offset, coder.position], saved);
      return 1;
    },

    dequantise(canvas, canvasStride, band, stride, width, height, step, bias) {
      const columns = (width + 7) & ~7;
      for (let y = 0; y < height; y++) {
        const from = (band + y * stride) >> 1;
        const to = (canvas + y * canvasStride) >> 1;
        for (let x = 0; x < columns; x++) {
          const value = i16[from + x];
          const magnitude = value && (Math.imul(Math.abs(value), step) + bias) >> 11;
          i16[to + x] = value < 0 ? -magnitude : magnitude;
        }
      }
    },
  };
}
