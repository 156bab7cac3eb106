// What the coded colours mean.
import type { ColorSpace, Frame } from '@x/core';
import { invalidOption } from '@x/core/kit';
import { isGrey } from './input';

/** The part of `AvifOptions` that bears on colour. */
interface ColorOptions {
  lossless?: boolean;
  iccProfile?: Uint8Array;
  colorSpace?: ColorSpace;
}

/** Whether the profile is one for grey pictures, or for RGB. */
function describes(space: 'GRAY' | 'RGB ', profile: unknown): boolean {
  return profile instanceof Uint8Array && String.fromCharCode(...profile.subarray(16, 20)) === space;
}

/** Browsers refuse a colour picture with a grey profile. */
export function needsMonochrome({ iccProfile }: ColorOptions): boolean {
  return describes('GRAY', iccProfile);
}

/** Readers that write PNG or JPEG cannot put an RGB profile on a monochrome picture. */
export function suitsMonochrome(frame: Frame, options: ColorOptions): boolean {
  return needsMonochrome(options) || (!describes('RGB ', options.iccProfile) && isGrey(frame));
}

export function codedColorSpace(frame: Frame, format: string, options: ColorOptions): ColorSpace {
  const { lossless, iccProfile, colorSpace: given = {} } = options;
  if (typeof given !== 'object' || !given)
    throw invalidOption("colorSpace must be an object such as { primaries: 'bt2020', transfer: 'pq' }");
  if (needsMonochrome(options) && format !== 'I400') throw invalidOption('a grey iccProfile needs the format I400');
  const colorSpace = { ...frame.colorSpace };
  colorSpace.primaries = given.primaries ?? colorSpace.primaries;
  colorSpace.transfer = given.transfer ?? colorSpace.transfer;
  if (frame.format === 'RGBA' || (colorSpace.matrix === 'rgb' && format !== 'I444')) {
    colorSpace.primaries ??= 'bt709';
    colorSpace.transfer ??= 'iec61966-2-1';
    const usual = colorSpace.primaries === 'bt2020' ? 'bt2020-ncl' : 'smpte170m';
    colorSpace.matrix = lossless && format === 'I444' ? 'rgb' : usual;
    colorSpace.fullRange = true;
  }
  // Readers differ in what they make of an unspecified matrix.
  const matrix = given.matrix ?? colorSpace.matrix ?? 'smpte170m';
  const fullRange = given.fullRange ?? (given.matrix === 'rgb' || colorSpace.fullRange);
  const changes = matrix !== (colorSpace.matrix ?? 'smpte170m') || !fullRange !== !colorSpace.fullRange;
  if (lossless && changes) throw invalidOption('samples cannot be kept losslessly in another matrix or range');
  if (format !== frame.format) delete colorSpace.chromaSiting;
  // A profile takes the place of both.
  return { ...colorSpace, matrix, fullRange, ...(iccProfile && { primaries: undefined, transfer: undefined }) };
}
