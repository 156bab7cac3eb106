import {
  checkChoice,
  checkFrame,
  checkInteger,
  createFrame,
  invalidOption,
  resolveEncoderOptions,
  type ColorSpace,
  type EncoderSettings,
  type Frame,
  type Limits,
  type Preset,
  type WorkerPool,
} from '@x/core';
import { isScreenContent, subsamplingError } from '../encoding/content';
import { acStep, qIndexOf } from '../encoding/quantizer';
import { AV1_TRAITS, checkLayout } from '../encoding/traits';
import { stepOfQuality, type Tune } from './tuning';

/** Straight-alpha RGBA bytes, such as an `ImageData`. */
export interface RgbaImage {
  data: Uint8Array | Uint8ClampedArray;
  width: number;
  height: number;
  /** `srgb` by default. */
  colorSpace?: 'srgb' | 'display-p3';
}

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

/** Says what is expected to someone who passes a file, a name or a canvas in place of pixels. */
function checkKind(image: unknown): void {
  const kind = Object.prototype.toString.call(image).slice(8, -1);
  const isFile = typeof image === 'string' || ArrayBuffer.isView(image) || /ArrayBuffer|Blob|File|URL/.test(kind);
  if (!isFile && typeof image === 'object' && image && ('data' in image || 'planes' in image)) return;
  const advice = isFile
    ? 'It does not read picture files: decode yours first, with sharp or createImageBitmap and a canvas'
    : /Canvas|Image/.test(kind)
      ? 'Draw it on a canvas and pass what getImageData returns'
      : 'Its data is RGBA, four bytes a pixel';
  throw invalidOption(
    `the image must be an ImageData or a Frame, or { data, width, height }, not ${kind === 'Object' ? 'an object without data' : kind}. ${advice}`,
  );
}

function toFrame(image: RgbaImage | Frame): Frame {
  checkKind(image);
  const width = checkInteger('width', image.width, 1, 2 ** 31);
  const height = checkInteger('height', image.height, 1, 2 ** 31);
  if ('planes' in image) {
    checkFrame(image, image);
    return image;
  }
  const { data, colorSpace = 'srgb' } = image;
  if (!ArrayBuffer.isView(data) || data.BYTES_PER_ELEMENT !== 1 || data.length !== 4 * width * height) {
    throw invalidOption(`the data of a ${width}x${height} image must be ${4 * width * height} bytes of RGBA`);
  }
  const primaries = checkChoice('colorSpace', colorSpace, ['srgb', 'display-p3']) === 'srgb' ? 'bt709' : 'smpte432';
  return createFrame({ width, height, format: 'RGBA', colorSpace: { primaries } }, data);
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

function codedColorSpace(frame: Frame, format: string, { lossless, iccProfile }: AvifOptions): ColorSpace {
  const colorSpace = { ...frame.colorSpace };
  const rgba = frame.format === 'RGBA';
  if (rgba || (colorSpace.matrix === 'rgb' && format !== 'I444')) {
    colorSpace.primaries ??= 'bt709';
    colorSpace.transfer ??= 'iec61966-2-1';
    colorSpace.matrix = lossless && format === 'I444' ? 'rgb' : 'smpte170m';
    colorSpace.fullRange = true;
  }
  // Readers differ in what they make of an unspecified matrix.
  colorSpace.matrix ??= 'smpte170m';
  if (format !== frame.format) delete colorSpace.chromaSiting;
  // A profile takes the place of both.
  return iccProfile ? { ...colorSpace, primaries: undefined, transfer: undefined } : colorSpace;
}

/** Checks the arguments of `encodeAvif`, and returns the input as a frame and the settings of its colour item. */
export function resolveAvifOptions(image: RgbaImage | Frame, options: AvifOptions): [Frame, AvifSettings] {
  const frame = toFrame(image);
  const { qp, lossless, preset, simd, limits, iccProfile } = options;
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
  if (lossless && (bitDepth < frame.bitDepth || format !== own || !['RGBA', format].includes(frame.format))) {
    throw invalidOption(`${frame.bitDepth}-bit ${frame.format} cannot be kept losslessly as ${bitDepth}-bit ${format}`);
  }
  if (iccProfile !== undefined && !(iccProfile instanceof Uint8Array && iccProfile.length > 0)) {
    throw invalidOption('iccProfile must be the bytes of a profile');
  }
  const qIndex = lossless ? 0 : (settings.qp ?? qIndexOf(8 * 2 ** stepOfQuality(settings.quality, tune)));
  const isScreen = isScreenContent(frame);
  const isOpen = options.format === undefined && frame.format === 'RGBA' && tune === 'perceptual';
  if (isOpen && (isScreen || subsamplingError(frame) > VISIBLE_SUBSAMPLING * (acStep(qIndex) / 8) ** 2))
    settings.format = 'I444';
  return [frame, { ...settings, tune, qIndex, isScreen }];
}
