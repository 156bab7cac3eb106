import { invalidData, unsupported, type ColorSpace, type PixelFormat, type Rational } from '@x/core';
import { DEFAULT_FRAME_RATE, ratio } from '../time';
import type { VideoConfig } from '../types';

const MAGIC = 'YUV4MPEG2';

const FORMATS: [tag: string, PixelFormat][] = [
  ['420', 'I420'],
  ['422', 'I422'],
  ['444', 'I444'],
  ['411', 'I411'],
  ['mono', 'I400'],
];
const SITINGS: [tag: string, ColorSpace['chromaSiting']][] = [
  ['jpeg', 'center'],
  ['mpeg2', 'left'],
  ['paldv', 'topleft'],
];
const FIELD_ORDERS: [tag: string, VideoConfig['fieldOrder']][] = [
  ['t', 'top-first'],
  ['b', 'bottom-first'],
  ['m', 'mixed'],
];

const valueOf = <T>(pairs: [string, T][], tag?: string): T | undefined => pairs.find((pair) => pair[0] === tag)?.[1];
const tagOf = <T>(pairs: [string, T][], value: T): string | undefined => pairs.find((pair) => pair[1] === value)?.[0];

function parseRatio(value = ''): Rational | undefined {
  const [numerator, denominator = 1] = value.split(':').map(Number);
  return ratio(numerator, denominator);
}

export interface Y4mHeader {
  video: VideoConfig & { format: PixelFormat; bitDepth: number };
  /** Whether a fourth plane follows the three. */
  alpha: boolean;
}

export function parseY4mHeader(line: string): Y4mHeader {
  const tags = new Map<string, string>();
  for (const word of line.trim().split(/\s+/).slice(1)) {
    const nameLength = word.startsWith('X') ? word.indexOf('=') + 1 : 1;
    tags.set(word.slice(0, nameLength), word.slice(nameLength));
  }
  const [width, height] = ['W', 'H'].map((name) => {
    if (!/^\d+$/.test(tags.get(name) ?? '')) throw invalidData(`the Y4M header has no valid ${name} tag`);
    return Number(tags.get(name));
  });
  const colour = (tags.get('C') ?? tags.get('XYSCSS=') ?? '420').toLowerCase();
  const [, sampling, variant, depth = '8'] = /^(\d{3}|mono)(?:(jpeg|mpeg2|paldv|alpha)|p?(\d+))?$/.exec(colour) ?? [];
  const format = valueOf(FORMATS, sampling);
  const bitDepth = Number(depth);
  if (!format || bitDepth < 8 || bitDepth > 16)
    throw unsupported(`the Y4M colour format C${colour.slice(0, 20)} is not supported`);

  const colorSpace: ColorSpace = {};
  const siting = format === 'I422' || format === 'I411' ? 'left' : valueOf(SITINGS, variant);
  if (siting) colorSpace.chromaSiting = siting;
  const range = tags.get('XCOLORRANGE=')?.toUpperCase();
  if (range === 'FULL' || range === 'LIMITED') colorSpace.fullRange = range === 'FULL';
  const video = { codec: 'raw', width, height, format, bitDepth, colorSpace, frameRate: parseRatio(tags.get('F')) };
  const shape = { pixelAspect: parseRatio(tags.get('A')), fieldOrder: valueOf(FIELD_ORDERS, tags.get('I')) };
  return { video: { ...video, ...shape }, alpha: variant === 'alpha' };
}

export function y4mHeaderLine(video: VideoConfig): string {
  const { format = 'I420', bitDepth = 8, colorSpace = {}, frameRate = DEFAULT_FRAME_RATE, pixelAspect } = video;
  const sampling = tagOf(FORMATS, format);
  if (!sampling) throw unsupported(`Y4M cannot hold ${format}`);
  let variant = format === 'I420' ? tagOf(SITINGS, colorSpace.chromaSiting ?? 'center') : '';
  if (bitDepth > 8) variant = format === 'I400' ? `${bitDepth}` : `p${bitDepth}`;
  // Mixed field order would need a tag on every frame.
  const interlacing = video.fieldOrder === 'mixed' ? '?' : (tagOf(FIELD_ORDERS, video.fieldOrder) ?? 'p');
  const tags = [
    `W${video.width} H${video.height} F${frameRate.numerator}:${frameRate.denominator} I${interlacing}`,
    `A${pixelAspect?.numerator ?? 0}:${pixelAspect?.denominator ?? 0} C${sampling}${variant}`,
  ];
  if (colorSpace.fullRange !== undefined) tags.push(`XCOLORRANGE=${colorSpace.fullRange ? 'FULL' : 'LIMITED'}`);
  return `${MAGIC} ${tags.join(' ')}\n`;
}
