import { av1 } from '@x/av1-min/codec';
import { btic1h } from '@x/btic1h/codec';
import { cook } from '@x/cook/codec';
import type { AudioCodec, VideoCodec } from '@x/core';
import { rv30, rv40 } from '@x/rv40/codec';
import { rv60 } from '@x/rv60/codec';
import { snow } from '@x/snow/codec';

/** The codecs that come with the package. Each loads its code only when a job needs it. */
export const codecs: readonly (VideoCodec | AudioCodec)[] = [snow, rv60, btic1h, av1, rv40, rv30, cook];

const TITLES: Record<string, string> = {
  raw: 'uncompressed',
  h264: 'H.264',
  hevc: 'H.265',
  mpeg4: 'MPEG-4',
  ac3: 'AC-3',
  eac3: 'E-AC-3',
  opus: 'Opus',
  vorbis: 'Vorbis',
  sipr: 'Sipro',
  alaw: 'A-law',
  ulaw: 'mu-law',
};

/** A track's `codec` as people write it, also for codecs that are not decoded. */
export function codecTitle(name: string): string {
  const known = codecs.find((codec) => codec.name === name)?.title;
  return known ?? (Object.hasOwn(TITLES, name) ? TITLES[name] : name.toUpperCase());
}
