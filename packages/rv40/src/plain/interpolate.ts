import type { Heap } from '@x/core/kit';
import { clip8 } from '@x/presets/portable/math';

/** Interpolation (format.md, 9.2 and 9.3). Both sides have the same stride, and `fractions` is fx + 4 fy, never 0. */
export interface InterpolationKernels {
  /** RV40's luma, 8 or 16 samples each way. With both fractions 3 it is 16 wide. `firstPass` has room for 21 lines. */
  interpolateQuarters(
    to: number,
    from: number,
    stride: number,
    width: number,
    height: number,
    fractions: number,
    taps: number,
    firstPass: number,
  ): void;
  /** RV30's luma. */
  interpolateThirds(
    to: number,
    from: number,
    stride: number,
    width: number,
    height: number,
    fractions: number,
    taps: number,
  ): void;
  /** Eight columns of U, and of V half a stride on. With only one fraction, `rounding` is a multiple of 8. */
  interpolateChroma(
    to: number,
    from: number,
    stride: number,
    height: number,
    ex: number,
    ey: number,
    rounding: number,
  ): void;
}

export function interpolationKernels({ u8, i16 }: Heap): InterpolationKernels {
  function sixTaps(
    to: number,
    from: number,
    stride: number,
    width: number,
    height: number,
    step: number,
    taps: number,
  ): void {
    const [outer, , near, far] = i16.subarray(taps >> 1, (taps >> 1) + 4);
    for (let y = 0; y < height; y++) {
      for (let x = 0, at = from + y * stride; x < width; x++, at++) {
        const wings = u8[at - 2 * step] + u8[at + 3 * step] - 5 * (u8[at - step] + u8[at + 2 * step]);
        u8[to + y * stride + x] = clip8((outer * wings + near * u8[at] + far * u8[at + step] + 32) >> 6);
      }
    }
  }

  function bilinear(
    to: number,
    from: number,
    stride: number,
    width: number,
    height: number,
    ex: number,
    ey: number,
    rounding: number,
  ): void {
    for (let y = 0; y < height; y++) {
      for (let x = 0, at = from + y * stride; x < width; x++, at++) {
        const upper = (8 - ex) * u8[at] + ex * u8[at + 1];
        const lower = (8 - ex) * u8[at + stride] + ex * u8[at + stride + 1];
        u8[to + y * stride + x] = ((8 - ey) * upper + ey * lower + rounding) >> 6;
      }
    }
  }

  return {
    interpolateQuarters(to, from, stride, width, height, fractions, taps, firstPass) {
      const tapsX = taps + 12 * (fractions & 3);
      const tapsY = taps + 12 * (fractions >> 2);
      if (fractions === 15) return bilinear(to, from, stride, 16, height, 4, 4, 32);
      if (tapsY === taps) return sixTaps(to, from, stride, width, height, 1, tapsX);
      if (tapsX === taps) return sixTaps(to, from, stride, width, height, stride, tapsY);
      sixTaps(firstPass, from - 2 * stride, stride, width, height + 5, 1, tapsX);
      sixTaps(to, firstPass + 2 * stride, stride, width, height, stride, tapsY);
    },

    interpolateThirds(to, from, stride, width, height, fractions, taps) {
      const isDiagonal = fractions === 10;
      const tapsX = (taps >> 1) + 4 * (isDiagonal ? 3 : fractions & 3);
      const tapsY = (taps >> 1) + 4 * (isDiagonal ? 3 : fractions >> 2);
      const across = (at: number): number =>
        i16[tapsX] * u8[at - 1] + i16[tapsX + 1] * u8[at] + i16[tapsX + 2] * u8[at + 1] + i16[tapsX + 3] * u8[at + 2];
      for (let y = 0; y < height; y++) {
        for (let x = 0; x < width; x++) {
          let sum = 128;
          for (let j = 0; j < 4; j++)
            if (i16[tapsY + j]) sum += i16[tapsY + j] * across(from + (y + j - 1) * stride + x);
          u8[to + y * stride + x] = clip8(sum >> 8);
        }
      }
    },

    interpolateChroma(to, from, stride, height, ex, ey, rounding) {
      bilinear(to, from, stride, 8, height, ex, ey, rounding);
      bilinear(to + (stride >> 1), from + (stride >> 1), stride, 8, height, ex, ey, rounding);
    },
  };
}
