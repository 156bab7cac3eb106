import type { ColorSpace } from '@x/core';
import { text } from '../bytes';
import { colorSpaceOf } from '../cicp';
import { codecName } from '../codec-tags';
import { ratio } from '../time';
import type { Track, VideoTrack } from '../types';
import type { Box } from './box';

const VISUAL_SAMPLE_ENTRY = 78;
const TEXT_NAMES = {
  '\xa9nam': 'title',
  '\xa9ART': 'author',
  '\xa9cmt': 'comment',
  '\xa9too': 'encoder',
  '\xa9swr': 'encoder',
};

/** The field after the two dates of `mdhd` (the time scale) or `tkhd` (the track ID). */
export function afterDates(box: Box): number {
  const reader = box.reader();
  return reader.skip(reader.u8() === 1 ? 19 : 11).u32();
}

function parseColr(box: Box | undefined): ColorSpace | undefined {
  const reader = box?.reader();
  const kind = reader?.latin1(4);
  if (!reader || (kind !== 'nclc' && kind !== 'nclx')) return undefined;
  return colorSpaceOf(reader.u16(), reader.u16(), reader.u16(), kind === 'nclx' ? reader.u8() > 127 : undefined);
}

export function parseTrack(trak: Box): Track {
  const handler = trak.require('mdia', 'hdlr').reader().skip(8).latin1(4);
  const entry = trak.require('mdia', 'minf', 'stbl', 'stsd').after(8).all().next().value;
  const codec = codecName(entry?.type ?? '');
  if (!entry || (handler !== 'vide' && handler !== 'soun')) return { type: 'other', codec };
  const fields = entry.reader();
  if (handler === 'soun')
    return { type: 'audio', codec, channels: fields.skip(16).u16(), sampleRate: fields.skip(6).u16() };
  const extensions = entry.after(VISUAL_SAMPLE_ENTRY);
  const pasp = extensions.find('pasp')?.reader();
  return {
    type: 'video',
    codec,
    width: fields.skip(24).u16(),
    height: fields.u16(),
    pixelAspect: pasp && ratio(pasp.u32(), pasp.u32()),
    colorSpace: parseColr(extensions.find('colr')),
  };
}

/** A still picture in a `meta` box, described by the first size and codec record among its properties. */
export function parseStill(meta: Box): VideoTrack {
  const properties = meta.after(4).require('iprp', 'ipco');
  const ispe = properties.require('ispe').reader().skip(4);
  return {
    type: 'video',
    codec: properties.find('av1C') ? 'av1' : 'hevc',
    width: ispe.u32(),
    height: ispe.u32(),
    frameCount: 1,
  };
}

export function parseMetadata(moov: Box): Record<string, string> {
  const metadata: Record<string, string> = {};
  const udta = moov.find('udta');
  const ilst = udta?.find('meta')?.after(4).find('ilst');
  for (const [type, name] of Object.entries(TEXT_NAMES)) {
    const value = udta?.find(type)?.after(4) ?? ilst?.find(type, 'data')?.after(8);
    if (value) metadata[name] = text(value.body);
  }
  return metadata;
}
