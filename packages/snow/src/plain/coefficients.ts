import type { Heap } from '@x/core';
import { MAGNITUDES, RUN_COUNT, RUN_LENGTH, signState } from '../portable/states';
import { ilog2 } from '../syntax/contexts';
import { borrowCoder, returnCoder } from './range-decoder';

/** Coefficient parsing and dequantisation. */
export interface CoefficientKernels {
  /**
   * Parses a band into zeroed rows with a border of zeros, and returns 0 if a magnitude is too large. `coder` holds
   * the registers of a `PacketReader`. Each value but zero has a mark: a bit in the byte at `marks` + its address / 16.
   * The parent's must be there, and the band's are set. Rows start at multiples of 16.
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
    marks: number,
  ): number;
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
    readBand(registers, contexts, band, stride, width, height, parent, parentStride, marks) {
      const coder = borrowCoder(heap, registers);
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
          u8[marks + ((row + x) >> 3)] |= 1 << (x & 7);
        }
      }
      returnCoder(heap, registers, coder);
      return 1;
    },

    scatterBand(canvas, canvasStride, band, stride, marks, height, step, bias) {
      for (let y = 0; y < height; y++, canvas += canvasStride, band += stride) {
        for (let group = 0; group < stride; group += 16) {
          const mark = marks + ((band + group) >> 4);
          for (; u8[mark]; u8[mark] &= u8[mark] - 1) {
            const x = (group >> 1) + ilog2(u8[mark] & -u8[mark]);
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
