import type { EncoderOptions, Preset } from './codec';
import { invalidOption, unsupported } from './errors';
import { planeSizes, type Frame, type PictureLayout, type PixelFormat } from './frame';
import { checkPictureSize } from './limits';

/** What one codec's encoder accepts. The first format is its default. */
export interface EncoderTraits {
  name: string;
  formats: readonly PixelFormat[];
  bitDepths: readonly number[];
  qpRange: readonly [min: number, max: number];
  lossless: boolean;
}

/** {@link EncoderOptions} checked and with their defaults filled in. It is plain data. */
export interface EncoderSettings extends PictureLayout {
  /** Frames a second. */
  frameRate: number;
  /** Applies when none of `qp`, `bitrate` and `lossless` is set. */
  quality: number;
  qp: number | undefined;
  bitrate: number | undefined;
  maxBitrate?: number | undefined;
  lossless: boolean;
  preset: Preset;
  keyInterval: number;
  sceneCuts: boolean;
  lowDelay: boolean;
  simd: boolean;
}

/** Returns `value` if it is a number from `min` to `max`, and otherwise throws, naming the option. */
export function checkRange(name: string, value: number, min: number, max: number): number {
  if (typeof value === 'number' && value >= min && value <= max) return value;
  throw invalidOption(`${name} must be from ${min} to ${max}, not ${String(value)}`);
}

/** Like {@link checkRange}, for whole numbers. */
export function checkInteger(name: string, value: number, min: number, max: number): number {
  if (Number.isInteger(checkRange(name, value, min, max))) return value;
  throw invalidOption(`${name} must be a whole number, not ${value}`);
}

/** Returns `value` if it is one of `choices`, and otherwise throws, naming the option. */
export function checkChoice<T extends string | number>(name: string, value: T, choices: readonly T[]): T {
  if (choices.includes(value)) return value;
  throw invalidOption(`${name} must be one of ${choices.join(', ')}, not ${String(value)}`);
}

/** Checks the options that all encoders share, and fills in their defaults. */
export function resolveEncoderOptions(options: EncoderOptions, traits: EncoderTraits): EncoderSettings {
  const { qp, bitrate, maxBitrate, frameRate = 25 } = options;
  const width = checkInteger('width', options.width, 1, 2 ** 31);
  const height = checkInteger('height', options.height, 1, 2 ** 31);
  checkPictureSize(width, height, options.limits);
  const targets = (['quality', 'qp', 'bitrate', 'lossless'] as const).filter(
    (name) => options[name] !== undefined && options[name] !== false,
  );
  if (targets.length > 1) throw invalidOption(`${targets.join(' and ')} exclude each other`);
  if (maxBitrate !== undefined && (qp !== undefined || options.lossless))
    throw invalidOption(`maxBitrate and ${targets[0]} exclude each other`);
  if (options.lossless && !traits.lossless) throw unsupported(`${traits.name} has no lossless mode`);
  const perSecond = frameRate instanceof Object ? frameRate.numerator / frameRate.denominator : frameRate;
  return {
    width,
    height,
    format: checkChoice(`format for ${traits.name}`, options.format ?? traits.formats[0], traits.formats),
    bitDepth: checkChoice(`bitDepth for ${traits.name}`, options.bitDepth ?? 8, traits.bitDepths),
    colorSpace: { ...options.colorSpace },
    frameRate: checkRange('frameRate', perSecond, 1e-6, 1e6),
    quality: checkRange('quality', options.quality ?? 60, 0, 100),
    qp: qp === undefined ? qp : checkInteger(`qp for ${traits.name}`, qp, ...traits.qpRange),
    bitrate: bitrate === undefined ? bitrate : checkRange('bitrate', bitrate, 1, 1e11),
    maxBitrate: maxBitrate === undefined ? maxBitrate : checkRange('maxBitrate', maxBitrate, bitrate ?? 1, 1e11),
    lossless: Boolean(options.lossless),
    preset: checkChoice('preset', options.preset ?? 'balanced', ['fast', 'balanced', 'best']),
    keyInterval: checkInteger('keyInterval', options.keyInterval ?? 240, 1, 2 ** 31 - 1),
    sceneCuts: options.sceneCuts ?? true,
    lowDelay: Boolean(options.lowDelay),
    simd: options.simd ?? true,
  };
}

/** Refuses a frame that does not have the layout an encoder was made for, or whose planes are too short. */
export function checkFrame(frame: Frame, layout: PictureLayout): void {
  const describe = ({ width, height, bitDepth, format }: PictureLayout): string =>
    `${width}x${height} ${bitDepth}-bit ${format}`;
  if (describe(frame) !== describe(layout)) {
    throw invalidOption(`expected a ${describe(layout)} frame, not ${describe(frame)}`);
  }
  planeSizes(layout).forEach(({ stride: rowLength, height }, i) => {
    const plane = frame.planes.at(i);
    const fits = plane && plane.stride >= rowLength && plane.data.length >= plane.stride * (height - 1) + rowLength;
    if (!fits || plane.data.BYTES_PER_ELEMENT !== (layout.bitDepth > 8 ? 2 : 1)) {
      throw invalidOption(`plane ${i} does not hold the samples of a ${describe(layout)} frame`);
    }
  });
}
