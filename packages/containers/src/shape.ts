import type { Rational } from '@x/core';
import type { VideoConfig } from './types';

type Size = { width: number; height: number };
type Shape = Pick<VideoConfig, 'width' | 'height' | 'crop' | 'pixelAspect' | 'rotation'>;

/** The crop, unless it hides nothing or everything. */
export function validCrop({ width, height }: Size, crop: NonNullable<VideoConfig['crop']>): VideoConfig['crop'] {
  const { left, top, right, bottom } = crop;
  const edges = [left, top, right, bottom];
  const fits =
    edges.every((edge) => Number.isInteger(edge) && edge >= 0) && left + right < width && top + bottom < height;
  return fits && edges.some(Boolean) ? crop : undefined;
}

export function croppedSize({ width, height, crop }: Shape): Size {
  return crop ? { width: width - crop.left - crop.right, height: height - crop.top - crop.bottom } : { width, height };
}

/** The size in square pixels at which a video is shown: cropped, stretched across, and rotated. */
export function displaySize(video: Shape): { width: number; height: number } {
  const { width, height } = croppedSize(video);
  const { numerator = 1, denominator = 1 } = video.pixelAspect ?? {};
  const stretched = Math.max(1, Math.round((width * numerator) / denominator));
  return (video.rotation ?? 0) % 180 ? { width: height, height: stretched } : { width: stretched, height };
}

export function isSquare(aspect: Rational | undefined): boolean {
  return aspect?.numerator === aspect?.denominator;
}

/** The quarter turn that an angle is, within a degree. */
export function quarterTurn(degrees: number): VideoConfig['rotation'] {
  const turns = Math.round(degrees / 90);
  return Math.abs(degrees - 90 * turns) < 1 ? ([undefined, 90, 180, 270] as const)[turns & 3] : undefined;
}

/** The codes of QuickTime's `fiel` box, which Matroska shares. */
export const FIELD_ORDER_CODES = { 'top-first': 1, 'bottom-first': 6 };

/** Codes 9 and 14 say the same as 1 and 6 of fields whose lines are interleaved. */
export function fieldOrderOf(code: number | undefined): VideoConfig['fieldOrder'] {
  return code === 1 || code === 9 ? 'top-first' : code === 6 || code === 14 ? 'bottom-first' : undefined;
}

/** An object without its undefined fields. */
export function defined<T extends object>(fields: T): T {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as T;
}
