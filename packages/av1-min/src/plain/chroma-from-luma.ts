import type { Heap } from '@x/core/kit';
import { clamp } from '@x/presets/portable/math';
import { PRED_STRIDE } from '../portable/layout';

/** Chroma from luma. The contrast is a prediction buffer of signed values with three fractional bits. */
export interface ChromaFromLumaKernels {
  /** Subsamples luma and removes its mean. Beyond the valid size, the last samples repeat. */
  lumaContrast(
    dst: number,
    luma: number,
    stride: number,
    width: number,
    height: number,
    validWidth: number,
    validHeight: number,
    subsampling: number,
  ): void;
  /** The least-squares factor, in 64ths, that turns the contrast into the source's difference from `dc`. */
  fitContrast(contrast: number, src: number, stride: number, dc: number, width: number, height: number): number;
  /** Adds `alpha` 64ths of the contrast to `dc`. */
  predictFromLuma(
    dst: number,
    contrast: number,
    dc: number,
    alpha: number,
    width: number,
    height: number,
    bitDepth: number,
  ): void;
}

const ROW = PRED_STRIDE / 2;

/** The plain twins of the chroma-from-luma kernels in kernels/intra.ts. */
export function chromaFromLumaKernels({ u16, i16 }: Heap): ChromaFromLumaKernels {
  return {
    lumaContrast(dst, luma, stride, width, height, validWidth, validHeight, subsampling) {
      const below = subsampling * (stride >> 1);
      let sum = (width * height) >> 1;
      for (let y = 0; y < height; y++) {
        const row = (luma + (Math.min(y, validHeight - 1) << subsampling) * stride) >> 1;
        for (let x = 0; x < width; x++) {
          const at = row + (Math.min(x, validWidth - 1) << subsampling);
          const value = 2 * (u16[at] + u16[at + subsampling] + u16[at + below] + u16[at + below + subsampling]);
          sum += i16[(dst >> 1) + y * ROW + x] = value;
        }
      }
      const mean = (sum / (width * height)) | 0;
      for (let y = 0; y < height; y++) for (let x = 0; x < width; x++) i16[(dst >> 1) + y * ROW + x] -= mean;
    },
    fitContrast(contrast, src, stride, dc, width, height) {
      let product = 0;
      let energy = 0;
      for (let y = 0; y < height; y++, src += stride) {
        for (let x = 0; x < width; x++) {
          const luma = i16[(contrast >> 1) + y * ROW + x];
          product += luma * (u16[(src >> 1) + x] - dc);
          energy += luma * luma;
        }
      }
      return energy > 0 ? (64 * product) / energy : 0;
    },
    predictFromLuma(dst, contrast, dc, alpha, width, height, bitDepth) {
      for (let y = 0; y < height; y++) {
        for (let x = 0; x < width; x++) {
          const scaled = alpha * i16[(contrast >> 1) + y * ROW + x];
          u16[(dst >> 1) + y * ROW + x] = clamp(dc + ((scaled + (scaled < 0 ? 31 : 32)) >> 6), 0, (1 << bitDepth) - 1);
        }
      }
    },
  };
}
