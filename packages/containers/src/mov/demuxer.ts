import { invalidData, unsupported, type Limits } from '@x/core';
import { hasTag } from '../bytes';
import { isDamage, overrun, reportDamage } from '../damage';
import { measureFrameRate, readPackets, type Entry, type Walk } from '../entries';
import type { Source } from '../io/source';
import { windowed } from '../io/window';
import type { Demuxer, InputFormat, ReadOptions, VideoTrack } from '../types';
import { topLevelBoxes, type Box } from './box';
import { FragmentReader } from './fragments';
import { SampleTable, type Sample } from './samples';
import { afterDates, parseMetadata, parseStill, parseTrack } from './tracks';

/** Fills in a video track's counts and rate, and returns the walk over its samples. Edit lists are not applied. */
async function openTrack(source: Source, [moov, trak]: Box[], video: VideoTrack, limits?: Limits): Promise<Walk> {
  const table = new SampleTable(trak.require('mdia', 'minf', 'stbl'), limits);
  const tick = 1e6 / (afterDates(trak.require('mdia', 'mdhd')) || 1);
  const mvex = moov.find('mvex');

  async function* samples(): AsyncGenerator<Sample> {
    yield* table.samples();
    if (!mvex) return;
    const fragments = new FragmentReader(mvex, afterDates(trak.require('tkhd')), table.duration);
    for await (const box of topLevelBoxes(source, limits)) {
      if (box.type === 'moof') yield* fragments.samples(await box.load(), box.offset);
    }
  }

  async function* walk(options: ReadOptions): AsyncGenerator<Entry> {
    // Samples that overlap could otherwise make a small file yield without end.
    let unread = source.size ?? Infinity;
    try {
      for await (const { time, duration, ...place } of samples()) {
        if ((unread -= place.size) < 0 || place.offset + place.size > (source.size ?? Infinity)) {
          throw overrun(place.offset, place.size, limits);
        }
        yield { ...place, timestamp: Math.round(time * tick), duration: Math.round(duration * tick) };
      }
    } catch (error) {
      if (!isDamage(error)) throw error;
      reportDamage(options, error);
    }
  }

  if (!mvex) Object.assign(video, { frameCount: table.count, duration: Math.round(table.duration * tick) });
  if (!mvex || source.size !== undefined) video.frameRate = await measureFrameRate(walk, tick);
  return walk;
}

async function open(source: Source, limits?: Limits): Promise<Demuxer> {
  const head = await source.read(0, 12);
  const brand = ['avif', 'avis', 'qt  '].find((each) => hasTag(head, each, 8));
  const container = brand?.startsWith('avi') ? 'avif' : brand || !hasTag(head, 'ftyp', 4) ? 'mov' : 'mp4';
  let meta: Box | undefined;
  for await (const box of topLevelBoxes(source, limits)) {
    if (box.type === 'meta') meta = await box.load();
    if (box.type !== 'moov') continue;
    const moov = await box.load();
    const traks = [...moov.all('trak')];
    const tracks = traks.map(parseTrack);
    const video = tracks.find((track) => track.type === 'video');
    const walk: Walk = video ? await openTrack(source, [moov, traks[tracks.indexOf(video)]], video, limits) : () => [];
    const metadata = parseMetadata(moov);
    return {
      container,
      tracks,
      video,
      metadata,
      packets: (options = {}) => readPackets(source, walk, options, limits),
    };
  }
  if (!meta) throw invalidData('the file has no moov box, which alone says where its frames are; it was probably cut');
  const video = parseStill(meta);
  const refuse: Walk = () => {
    throw unsupported('the picture in an AVIF or HEIF file is described, not read');
  };
  return { container, tracks: [video], video, metadata: {}, packets: () => readPackets(source, refuse, {}) };
}

export const mov: InputFormat = {
  recognises: (head) => ['ftyp', 'moov', 'mdat', 'wide', 'free', 'skip'].some((type) => hasTag(head, type, 4)),
  open: (source, limits) => open(windowed(source), limits),
};
