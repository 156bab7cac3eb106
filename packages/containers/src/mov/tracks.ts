import type { Limits } from '@x/core';
import { audioTrack } from '../audio/track';
import { text } from '../bytes';
import { codecName } from '../codec-tags';
import { unlessDamaged } from '../damage';
import { uncompressed, type Uncompressed } from '../raw/uncompressed';
import { defined } from '../shape';
import type { Track, VideoTrack } from '../types';
import type { Box } from './box';
import { parsePicture } from './picture';
import { parseSound } from './sound';

export interface MovTrack {
  trak: Box;
  track: Track;
  raw?: Uncompressed;
}

const VISUAL_SAMPLE_ENTRY = 78;
/** What `raw ` holds at each depth, by FFmpeg's tags. */
const RAW_TAGS: Record<number, string | undefined> = { 24: 'RGB\x18', 32: 'ARGB' };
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

/** In microseconds; 0 in a fragmented file. */
function mediaDuration(trak: Box): number {
  const mdhd = trak.require('mdia', 'mdhd');
  const ticks = mdhd.body[0] === 1 ? mdhd.reader().skip(24).u64() : mdhd.reader().skip(16).u32();
  return (1e6 * ticks) / (afterDates(mdhd) || Infinity);
}

function parseVideo(entry: Box, trak: Box, moov: Box, limits?: Limits): MovTrack {
  const fields = entry.reader();
  const size = { width: fields.skip(24).u16(), height: fields.u16() };
  const extensions = entry.after(VISUAL_SAMPLE_ENTRY);
  const raw = uncompressed((entry.type === 'raw ' && RAW_TAGS[entry.body[75]]) || entry.type, size, limits);
  // `raw` is our name for the layouts that we read.
  const codec = entry.type === 'raw ' ? 'rawvideo' : codecName(entry.type);
  const details = unlessDamaged(() => ({
    ...parsePicture(size, extensions, trak.require('tkhd'), moov.require('mvhd')),
    description: ['av1C', 'avcC', 'hvcC', 'glbl'].map((type) => extensions.find(type)).find(Boolean)?.body,
  }));
  return { trak, track: { ...defined(details ?? {}), type: 'video', codec, ...size, ...raw?.track }, raw };
}

export function parseTrack(trak: Box, moov: Box, limits?: Limits): MovTrack {
  const handler = unlessDamaged(() => trak.require('mdia', 'hdlr').reader().skip(8).latin1(4));
  const stsd = (): Box => trak.require('mdia', 'minf', 'stbl', 'stsd');
  const firstEntry = (): Box | undefined => stsd().after(8).all().next().value ?? undefined;
  // An animated AVIF's track is one of pictures.
  const isVideo = handler === 'vide' || handler === 'pict';
  const entry = isVideo ? firstEntry() : unlessDamaged(firstEntry);
  if (entry && isVideo) return parseVideo(entry, trak, moov, limits);
  const codec = codecName(entry?.type ?? '');
  if (!entry || handler !== 'soun') return { trak, track: { type: 'other', codec } };
  // ISO's version 1 entries, which lack QuickTime's further fields, lie in a version 1 box.
  const config = unlessDamaged(() => parseSound(entry, stsd().body[0] === 0, afterDates(trak.require('mdia', 'mdhd'))));
  return {
    trak,
    track: config
      ? audioTrack(config, { duration: unlessDamaged(() => mediaDuration(trak)) })
      : { type: 'audio', codec },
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
