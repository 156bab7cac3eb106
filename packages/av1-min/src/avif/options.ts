import type { ColorSpace, Frame, Limits, Preset, WorkerPool } from '@x/core';
import { checkChoice, invalidOption, resolveEncoderOptions, type EncoderSettings } from '@x/core/kit';
import { isScreenContent, subsamplingError } from '../encoding/content';
import { acStep, qIndexOf } from '../encoding/quantiser';
import { AV1_TRAITS, checkLayout } from '../encoding/traits';
import { codedColorSpace } from './color';
import { isGrey } from './input';
import { stepOfQuality, type Tune } from './tuning';

/** How `encodeAvif` codes a picture. */
export interface AvifOptions {
  /** 0 to 100; 50 by default, or 60 with `tune: 'psnr'`. */
  quality?: number;
  /** Aim at how the picture looks, or at its squared error. `perceptual` by default, unless `qp` is given. */
  tune?: 'perceptual' | 'psnr';
  /** AV1's quantiser index, 1 to 255, instead of `quality`. */
  qp?: number;
  /** Keep every sample. RGBA is then coded as RGB, in 4:4:4. */
  lossless?: boolean;
  /** 0 to 100; by default alpha has the quality of the colours. 100 is lossless. */
  alphaQuality?: number;
  /** `false` drops alpha. Otherwise it is kept, unless every pixel is opaque. */
  alpha?: boolean;
  /** `balanced` by default. */
  preset?: Preset;
  /** For RGBA, `I420` by default, or `I444` where that would show. For a planar frame, its own format or else `I444`. */
  format?: 'I420' | 'I444' | 'I400';
  /** 8 or 10; by default 10 only if the input has more than 8. */
  bitDepth?: number;
  /** The ICC profile that the colours are in. */
  iccProfile?: Uint8Array;
  /** The `primaries` and `transfer` that the colours are in, and the `matrix` and `fullRange` to code them with. */
  colorSpace?: ColorSpace;
  /** Exif data, from its TIFF header or from JPEG's `Exif` mark. Browsers ignore its orientation, so that should be 1. */
  exif?: Uint8Array;
  /** An XMP packet. */
  xmp?: Uint8Array | string;
  /** Stops the work, and rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Receives the share that is done, from 0 to 1. */
  onProgress?: (done: number) => void;
  /** Workers that serve `@x/av1-min/threads`, for the tiles of a large picture. The file is the same. */
  pool?: WorkerPool;
  /** `false` runs the plain TypeScript path. The file is the same. */
  simd?: boolean;
  limits?: Limits;
}

function checkMetadata({ iccProfile, exif, xmp }: AvifOptions): void {
  if (iccProfile !== undefined && !(iccProfile instanceof Uint8Array && iccProfile.length > 0))
    throw invalidOption('iccProfile must be the bytes of a profile');
  const start = exif instanceof Uint8Array ? String.fromCharCode(...exif.subarray(0, 10)) : '';
  if (exif !== undefined && !/^(Exif\0.)?(II\*\0|MM\0\*)/s.test(start))
    throw invalidOption('exif must be the bytes of Exif data, which begin with a TIFF header');
  if (xmp !== undefined && !((typeof xmp === 'string' || xmp instanceof Uint8Array) && xmp.length > 0))
    throw invalidOption('xmp must be the text or the bytes of an XMP packet');
}

/** What `encodeAvif` has settled about its colour item. */
export interface AvifSettings extends EncoderSettings {
  tune: Tune;
  /** 0 if it is lossless. */
  qIndex: number;
  isScreen: boolean;
}

/** Subsampling shows once its squared error is this share of the square of the step. */
const VISIBLE_SUBSAMPLING = 0.4;

function defaultFormat({ format }: Frame, lossless: boolean | undefined): Frame['format'] {
  if (AV1_TRAITS.formats.includes(format)) return format;
  return format === 'RGBA' && !lossless ? 'I420' : 'I444';
}

/** Checks the arguments of `encodeAvif`, and returns the settings of its colour item. */
export function resolveAvifOptions(frame: Frame, options: AvifOptions): AvifSettings {
  checkMetadata(options);
  const { qp, lossless, preset, simd, limits } = options;
  const tune = checkChoice('tune', options.tune ?? (qp === undefined ? 'perceptual' : 'psnr'), ['perceptual', 'psnr']);
  const quality = options.quality ?? (qp === undefined && !lossless && tune === 'perceptual' ? 50 : undefined);
  const own = defaultFormat(frame, lossless);
  const { format = own, bitDepth = frame.bitDepth > 8 ? 10 : 8 } = options;
  const colorSpace = codedColorSpace(frame, format, options);
  const { width, height } = frame;
  const settings = resolveEncoderOptions(
    { width, height, format, bitDepth, colorSpace, quality, qp, lossless, preset, simd, limits },
    AV1_TRAITS,
  );
  checkLayout(settings);
  const fits = (): boolean => format === own || (format === 'I400' && isGrey(frame));
  if (lossless && (bitDepth < frame.bitDepth || !fits() || !['RGBA', format].includes(frame.format))) {
    throw invalidOption(`${frame.bitDepth}-bit ${frame.format} cannot be kept losslessly as ${bitDepth}-bit ${format}`);
  }
  const qIndex = lossless ? 0 : (settings.qp ?? qIndexOf(8 * 2 ** stepOfQuality(settings.quality, tune)));
  const isScreen = isScreenContent(frame);
  const isOpen = options.format === undefined && frame.format === 'RGBA' && tune === 'perceptual';
  if (isOpen && (isScreen || subsamplingError(frame) > VISIBLE_SUBSAMPLING * (acStep(qIndex) / 8) ** 2))
    settings.format = 'I444';
  return { ...settings, tune, qIndex, isScreen };
}
