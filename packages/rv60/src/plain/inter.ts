import type { Heap } from '@x/core/kit';
import { clip8 } from '@x/presets/portable/math';

/**
 * Interpolation (format.md, 8.2 and 8.3). `fractions` is fx + 4 fy. With `blend`, the result is averaged into `to`.
 *
 * The SIMD predictors may write on to the next multiple of 16 columns. What lies to a block's right always comes later
 * in decoding order, or is border.
 */
export interface InterKernels {
  /** `taps` holds `LUMA_TAPS` as 16-bit numbers. */
  predictLuma(
    to: number,
    from: number,
    stride: number,
    width: number,
    height: number,
    fractions: number,
    blend: boolean,
    taps: number,
  ): void;
  /** Predicts U, and V half a stride further on. */
  predictChroma(
    to: number,
    from: number,
    stride: number,
    width: number,
    height: number,
    fractions: number,
    blend: boolean,
  ): void;
  /** Repeats the first and last sample of each row over `border` samples, a multiple of 16. */
  extendRows(at: number, stride: number, width: number, height: number, border: number): void;
  /** Copies exactly this block, of even width. */
  copyBlock(to: number, toStride: number, from: number, fromStride: number, width: number, height: number): void;
}

/** The plain twins of kernels/inter.ts. */
export function interKernels({ u8, i16 }: Heap): InterKernels {
  const across = new Uint8Array(64 * 69);

  function sixTaps(samples: Uint8Array, at: number, step: number, taps: number): number {
    const outer = i16[taps] * (samples[at - 2 * step] + samples[at + 3 * step]);
    const inner = i16[taps + 1] * (samples[at - step] + samples[at + 2 * step]);
    return clip8((outer + inner + i16[taps + 2] * samples[at] + i16[taps + 3] * samples[at + step] + 32) >> 6);
  }

  function bilinear(
    to: number,
    from: number,
    stride: number,
    width: number,
    height: number,
    fx: number,
    fy: number,
    blend: boolean,
  ): void {
    for (let y = 0; y < height; y++, to += stride, from += stride) {
      for (let x = 0; x < width; x++) {
        const above = (4 - fx) * u8[from + x] + fx * u8[from + x + 1];
        const below = (4 - fx) * u8[from + x + stride] + fx * u8[from + x + stride + 1];
        const sample = ((4 - fy) * above + fy * below + 8) >> 4;
        u8[to + x] = blend ? (u8[to + x] + sample) >> 1 : sample;
      }
    }
  }

  return {
    predictLuma(to, from, stride, width, height, fractions, blend, taps) {
      if (fractions === 15) return bilinear(to, from, stride, width, height, 2, 2, blend);
      const fx = fractions & 3;
      const fy = fractions >> 2;
      const tapsX = (taps >> 1) + 6 * fx;
      const tapsY = (taps >> 1) + 6 * fy;
      for (let y = fy ? -2 : 0; y < (fy ? height + 3 : height); y++) {
        for (let x = 0, at = from + y * stride; x < width; x++, at++) {
          across[64 * (y + 2) + x] = fx ? sixTaps(u8, at, 1, tapsX) : u8[at];
        }
      }
      for (let y = 0; y < height; y++, to += stride) {
        for (let x = 0, at = 64 * (y + 2); x < width; x++, at++) {
          const sample = fy ? sixTaps(across, at, 64, tapsY) : across[at];
          u8[to + x] = blend ? (u8[to + x] + sample) >> 1 : sample;
        }
      }
    },

    predictChroma(to, from, stride, width, height, fractions, blend) {
      const fy = fractions === 15 ? 2 : fractions >> 2;
      for (let plane = 0; plane < stride; plane += stride >> 1) {
        bilinear(to + plane, from + plane, stride, width, height, fractions & 3, fy, blend);
      }
    },

    extendRows(at, stride, width, height, border) {
      for (; height > 0; height--, at += stride) {
        u8.fill(u8[at], at - border, at);
        u8.fill(u8[at + width - 1], at + width, at + width + border);
      }
    },

    copyBlock(to, toStride, from, fromStride, width, height) {
      for (; height > 0; height--, to += toStride, from += fromStride) u8.copyWithin(to, from, from + width);
    },
  };
}
