// What a video track's boxes say of how its pictures are to be shown.
import type { ColorSpace } from '@x/core';
import { colorSpaceOf } from '../cicp';
import { croppedSize, defined, fieldOrderOf, quarterTurn, validCrop } from '../shape';
import { ratio } from '../time';
import type { MasteringDisplay, VideoConfig } from '../types';
import type { Box } from './box';

/** The units of `mdcv`, to the chromaticity and to the candela. */
export const [CHROMATICITY_UNITS, LUMINANCE_UNITS] = [50_000, 10_000];
export const MDCV_ORDER = ['green', 'blue', 'red', 'white'] as const;

type Size = Pick<VideoConfig, 'width' | 'height'>;

function parseColr(box: Box): ColorSpace | undefined {
  const reader = box.reader();
  const kind = reader.latin1(4);
  if (kind !== 'nclc' && kind !== 'nclx') return undefined;
  return colorSpaceOf(reader.u16(), reader.u16(), reader.u16(), kind === 'nclx' ? reader.u8() > 127 : undefined);
}

/** The clean aperture: its size, and how far its centre is from the picture's, each as a fraction. */
function parseClap(box: Box, size: Size): VideoConfig['crop'] {
  const reader = box.reader();
  const [width, height, x, y] = [0, 1, 2, 3].map(() => reader.i32() / reader.u32());
  const [left, top] = [Math.round((size.width - width) / 2 + x), Math.round((size.height - height) / 2 + y)];
  return validCrop(size, {
    left,
    top,
    right: size.width - Math.round(width) - left,
    bottom: size.height - Math.round(height) - top,
  });
}

function parseMdcv(box: Box): MasteringDisplay {
  const reader = box.reader();
  const points = MDCV_ORDER.map((name) => [name, [0, 1].map(() => reader.u16() / CHROMATICITY_UNITS)] as const);
  const [max, min] = [reader.u32() / LUMINANCE_UNITS, reader.u32() / LUMINANCE_UNITS];
  return defined({
    primaries: points.some(([, [x]]) => x) ? (Object.fromEntries(points) as MasteringDisplay['primaries']) : undefined,
    maxLuminance: max || undefined,
    minLuminance: max || min ? min : undefined,
  });
}

/** The part of a matrix that turns and mirrors: x' = ax + cy, and y' = bx + dy. `fromEnd` is the bytes behind the matrix. */
function linearPart(box: Box, fromEnd: number): number[] {
  const reader = box.reader().skip(box.body.length - fromEnd - 36);
  return [reader.i32(), reader.i32(), reader.skip(4).i32(), reader.i32()].map((fixed) => fixed / 65536);
}

export function parsePicture(size: Size, extensions: Box, tkhd: Box, mvhd: Box): Partial<VideoConfig> {
  const [clap, mdcv] = [extensions.find('clap'), extensions.find('mdcv')];
  const [pasp, fiel, clli] = ['pasp', 'fiel', 'clli'].map((type) => extensions.find(type)?.reader());
  const crop = clap && parseClap(clap, size);
  // The movie's matrix applies after the track's.
  const [[p, q, r, s], [t, u, v, w]] = [linearPart(tkhd, 8), linearPart(mvhd, 28)];
  const [a, b, c, d] = [p * t + q * v, p * u + q * w, r * t + s * v, r * u + s * w];
  const flip = a * d < b * c;
  // Without `pasp`, the track's size and its matrix say whether it is stretched.
  const shown = tkhd.reader().skip(tkhd.body.length - 8);
  const [across, down] = [Math.hypot(a, b), Math.hypot(c, d)].map((scale) => Math.round((scale * shown.u32()) / 65536));
  const { width, height } = croppedSize({ ...size, crop });
  const isPlain = across * height === down * width || (across === size.width && down === size.height);
  return defined({
    crop,
    pixelAspect: pasp ? ratio(pasp.u32(), pasp.u32()) : isPlain ? undefined : ratio(across * height, down * width),
    colorSpace: [...extensions.all('colr')].map(parseColr).find(Boolean),
    fieldOrder: fiel?.u8() === 2 ? (fieldOrderOf(fiel.u8()) ?? 'mixed') : undefined,
    rotation: quarterTurn((Math.atan2(b, flip ? -a : a) * 180) / Math.PI),
    flip: flip || undefined,
    masteringDisplay: mdcv && parseMdcv(mdcv),
    contentLight: clli && { maxCll: clli.u16(), maxFall: clli.u16() },
  });
}
