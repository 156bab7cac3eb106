// What the encoder aims at in a still picture: the eye, or the squared error.
import type { PictureLayout } from '@x/core';
import { clamp } from '@x/presets/portable/math';
import { acStep, lambdaOf, qIndexOf } from '../encoding/quantiser';
import type { Fields } from '../encoding/workspace';
import type { Emphasis } from '../portable/setup';
import { MAX_SEGMENTS } from '../portable/syntax/constants';
import type { FrameHeader } from '../syntax/frame-header';
import { MATRIX_DIFFERENCES } from '../syntax/tables/matrices';

/** What an encoder can aim at. */
export type Tune = 'perceptual' | 'psnr';

/** The parts of a tile's job that its tuning decides. */
export interface Tuning {
  quantisers: Pick<FrameHeader, 'baseQIndex' | 'chromaDelta' | 'matrices' | 'segmentQIndices'>;
  /** Without the address of the importance. */
  emphasis: Fields<Emphasis> | undefined;
  /** The squared error that a bit is worth. */
  lambda: number;
}

/** The eye's sensitivities. A subsampled chroma sample stands for four, at half the frequency. */
const LUMA = { peak: 1, floor: 0.04, knee: 0.27 };
const FULL_CHROMA = { peak: 0.5, floor: 0.05, knee: 0.3 };
const SUBSAMPLED_CHROMA = { peak: 2, floor: 0.2, knee: 0.6 };
/** Text is made of high frequencies, and is read closely. */
const SCREEN_LUMA = { peak: 1, floor: 0.35, knee: 0.27 };
const SCREEN_CHROMA_FLOOR = 0.4;
/** Weighted errors are smaller than plain ones, and a bit is worth less with them. */
const LAMBDA_SCALE = 0.65;
/** The segments span the importances from this to 1. */
const LEAST_IMPORTANCE = 0.09;
/** Chroma has one offset for all segments, and steps are not evenly spaced, so it is fitted at this importance. */
const TYPICAL_IMPORTANCE = 0.5;
/** In a picture with fewer pixels, segments do not pay for their header. */
const LEAST_SEGMENTED_AREA = 96 * 96;

/**
 * The log2 of the finest quantiser step at a quality. With `psnr` that gives about the PSNR that the quality gives video,
 * and with `perceptual`, on average, the same look as with `psnr`.
 */
export function stepOfQuality(quality: number, tune: Tune): number {
  return tune === 'psnr' ? 6.6 - 0.058 * quality : 5.72 - 0.061 * quality;
}

/** One quantiser for everything, which is best for the squared error. */
export function flatTuning(baseQIndex: number, bitDepth: number): Tuning {
  return { quantisers: { baseQIndex }, emphasis: undefined, lambda: lambdaOf(baseQIndex, bitDepth) };
}

/**
 * Errors are weighted by how visible they are, and each step is in inverse proportion to the root of its weight: by
 * frequency through the matrices, and by place through the segments. Text gets neither, since it hides little.
 */
export function perceptualTuning(
  baseQIndex: number,
  { width, height, format, bitDepth }: PictureLayout,
  isScreen: boolean,
): Tuning {
  const qIndexFor = (weight: number): number => qIndexOf(acStep(baseQIndex) / Math.sqrt(weight));
  const chroma = format === 'I420' ? SUBSAMPLED_CHROMA : FULL_CHROMA;
  const segmentImportances = Array.from(
    { length: MAX_SEGMENTS },
    (_, i) => LEAST_IMPORTANCE ** (1 - (i + 0.5) / MAX_SEGMENTS),
  );
  const isSegmented = !isScreen && width * height >= LEAST_SEGMENTED_AREA;
  return {
    quantisers: {
      baseQIndex,
      chromaDelta:
        format === 'I400'
          ? 0
          : clamp(qIndexFor(TYPICAL_IMPORTANCE * chroma.peak) - qIndexFor(TYPICAL_IMPORTANCE), -63, 63),
      matrices: !isScreen,
      ...(isSegmented && { segmentQIndices: segmentImportances.map(qIndexFor) }),
    },
    emphasis: {
      luma: isScreen ? SCREEN_LUMA : LUMA,
      chroma: isScreen ? { ...chroma, floor: SCREEN_CHROMA_FLOOR } : chroma,
      importance: 0,
      maskingQuarters: isSegmented ? 3 : 1,
      segmentImportances,
    },
    lambda: LAMBDA_SCALE * lambdaOf(baseQIndex, bitDepth),
  };
}

/** The quantiser matrices, as `Tools.matrices` wants them. */
export function quantiserMatrices(): Uint8Array {
  const entries = new Uint8Array(MATRIX_DIFFERENCES.length);
  for (let i = 0; i < entries.length; i++)
    entries[i] = (i < 32 ? 0 : entries[i - 32]) + MATRIX_DIFFERENCES.charCodeAt(i) - 80;
  return entries;
}
