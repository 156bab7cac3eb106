import type { BandReport, PixelFormat } from '@x/core';
import { MARGIN } from '../portable/layout';

/** The pixel formats that Snow can hold. The first three are in the order of their chroma shift. */
export const FORMATS: readonly PixelFormat[] = ['I444', 'I420', 'I410', 'I400'];

/** The most wavelet levels, and the most reference frames. */
export const MAX_LEVELS = 8;
export const MAX_REFERENCES = 8;

/** The size of one plane, and how its samples and its canvas are stored. */
export interface PlaneShape {
  index: number;
  width: number;
  height: number;
  /** log2 of the subsampling. */
  shift: number;
  /** Bytes from row to row of the samples, margins included. */
  stride: number;
  /** Where sample (0, 0) lies in the `bytes` that the plane takes. */
  origin: number;
  bytes: number;
  /** Bytes from row to row of the 16-bit canvas. */
  canvasStride: number;
}

/** One band of one plane. In the plane's coefficient store it is rows of 16-bit values with a border of zeros, or a list. */
export interface Band {
  level: number;
  /** An index into {@link ORIENTATIONS}. */
  orientation: number;
  width: number;
  height: number;
  /** Where value (0, 0) lies in the store, and the bytes from row to row. */
  origin: number;
  stride: number;
  /** The bytes of the store that it takes, border included. */
  start: number;
  end: number;
  /** Where its list lies in the store. Lists of the finest level overwrite each other, since they are no band's parent. */
  list: number;
  /** The same as `origin` and `stride`, on the canvas. */
  canvasOrigin: number;
  canvasStride: number;
  parent: Band | undefined;
}

/** The names of the bands of a level, in coding order. */
export const ORIENTATIONS: readonly BandReport['orientation'][] = ['LL', 'HL', 'LH', 'HH'];

/** Rounds up to a multiple of a power of two. */
export function align(value: number, unit: number): number {
  return (value + unit - 1) & -unit;
}

/** Divides by 2^shift, rounding up. */
export function shiftUp(value: number, shift: number): number {
  return (value + (1 << shift) - 1) >> shift;
}

/** log2 of a format's chroma subsampling. */
export function chromaShift(format: PixelFormat): number {
  return FORMATS.indexOf(format) % 3;
}

/** The most levels that a picture allows; 0 if it is too small for Snow. */
export function maxLevels(width: number, height: number, format: PixelFormat): number {
  const side = Math.min(width, height) >> chromaShift(format);
  return Math.min(31 - Math.clz32(side | 1), MAX_LEVELS);
}

/** The planes of a picture. */
export function planeShapes(width: number, height: number, format: PixelFormat): PlaneShape[] {
  return (format === 'I400' ? [0] : [0, 1, 2]).map((index) => {
    const shift = index ? chromaShift(format) : 0;
    const size = { width: shiftUp(width, shift), height: shiftUp(height, shift) };
    const stride = align(size.width + 2 * MARGIN, 32);
    // The half-pel filters run over whole tiles of the margin, and read four rows beyond them.
    const bytes = stride * (align(size.height + 2 * MARGIN, 16) + 9);
    const canvasStride = 2 * (align(size.width, 16) + 16);
    return { index, ...size, shift, stride, origin: (MARGIN + 4) * stride + MARGIN, bytes, canvasStride };
  });
}

/** The bands of a plane, in coding order. */
export function planeBands(plane: PlaneShape, levels: number): Band[] {
  const bands: Band[] = [];
  let start = 0;
  let listEnd = 0;
  for (let level = 0; level < levels; level++) {
    const k = levels - 1 - level;
    const lowWidth = shiftUp(plane.width, k + 1);
    const lowHeight = shiftUp(plane.height, k + 1);
    for (let orientation = level ? 1 : 0; orientation < 4; orientation++) {
      const right = orientation & 1;
      const below = orientation >> 1;
      const width = right ? shiftUp(plane.width, k) - lowWidth : lowWidth;
      const height = below ? shiftUp(plane.height, k) - lowHeight : lowHeight;
      const stride = 2 * (align(width, 8) + 8);
      const origin = start + 16 + stride;
      const end = origin + (height + 1) * stride;
      const canvasOrigin = 2 * right * lowWidth + (below << k) * plane.canvasStride;
      const canvasStride = (2 << k) * plane.canvasStride;
      const parent = level ? bands[bands.length - 3] : undefined;
      // LL is needed in both forms at once.
      const list = orientation ? listEnd : end;
      if (orientation && k) listEnd += 4 * (width + 1) * height;
      bands.push({
        level,
        orientation,
        width,
        height,
        origin,
        stride,
        start,
        end,
        list,
        canvasOrigin,
        canvasStride,
        parent,
      });
      start = end;
    }
  }
  return bands;
}

/** The size of a plane's coefficient store, for any number of levels. */
export function storeBytes(plane: PlaneShape): number {
  return planeBands(plane, MAX_LEVELS)[3 * MAX_LEVELS].end;
}
