import { checkPacketSize, invalidData, type Limits, type Rational } from '@x/core';
import { hasTag, littleReader, text } from '../bytes';
import { codecName } from '../codec-tags';
import type { Source } from '../io/source';
import { parseBitmapInfo } from '../raw/dib';
import { uncompressed, type Uncompressed } from '../raw/uncompressed';
import { frameTime, ratio } from '../time';
import type { Track, VideoTrack } from '../types';

/** One `strl` list. */
export interface AviStream {
  track: Track;
  raw?: Uncompressed;
  /** The body of its OpenDML `indx` chunk. */
  superIndex?: Uint8Array;
}

export interface AviHeader {
  streams: AviStream[];
  metadata: Record<string, string>;
  /** The offset of the first `movi` list. */
  movi: number;
  /** Where that list ends; undefined if its writer never filled that in. */
  moviEnd: number | undefined;
}

const INFO_NAMES = new Map([
  ['INAM', 'title'],
  ['IART', 'author'],
  ['ICOP', 'copyright'],
  ['ICMT', 'comment'],
  ['ICRD', 'date'],
  ['ISFT', 'encoder'],
]);

/** The end of a `movi` list; a writer to a pipe, or one that crashed, leaves a size that means nothing. */
export function listEnd(offset: number, size: number): number | undefined {
  return size <= 4 || size >= 0xfffffffe || size === 0x7fffffff ? undefined : offset + 8 + size + (size & 1);
}

/** The chunks in a list's body. A list goes by its type. */
function* chunks(bytes: Uint8Array): Generator<[id: string, body: Uint8Array]> {
  const reader = littleReader(bytes, 'an AVI header list');
  while (reader.remaining >= 8) {
    const [id, size] = [reader.latin1(4), reader.u32()];
    const body = reader.bytes(Math.min(size + (size & 1), reader.remaining)).subarray(0, size);
    yield id === 'LIST' ? [text(body.subarray(0, 4)), body.subarray(4)] : [id, body];
  }
}

function pixelAspect(vprp: Uint8Array | undefined, width: number, height: number): Rational | undefined {
  if (!vprp || vprp.length < 24) return undefined;
  const reader = littleReader(vprp, 'vprp').skip(20);
  const [down, across] = [reader.u16(), reader.u16()];
  return ratio(across * height, down * width);
}

function parseStream(list: Uint8Array, microsecondsPerFrame: number): AviStream {
  const parts = new Map(chunks(list));
  const strh = littleReader(parts.get('strh') ?? new Uint8Array(), 'an AVI stream header');
  const strf = parts.get('strf') ?? new Uint8Array();
  const type = strh.latin1(4);
  if (type === 'auds' && strf.length >= 8) {
    const wave = littleReader(strf, 'strf');
    const codec = codecName(`0x${wave.u16().toString(16)}`);
    return { track: { type: 'audio', codec, channels: wave.u16(), sampleRate: wave.u32() } };
  }
  if (type !== 'vids') return { track: { type: 'other', codec: codecName(type) } };

  const [scale, rate] = [strh.skip(16).u32(), strh.u32()];
  const frameCount = strh.skip(4).u32();
  const frameRate = ratio(rate, scale) ?? ratio(1e6, microsecondsPerFrame);
  const info = parseBitmapInfo(strf);
  // In video, run-length bitmaps paint over the frame before, which makes them a codec.
  const fourcc = info.fourcc ?? (info.compression === 1 || info.compression === 2 ? 'msrle' : undefined);
  const raw = uncompressed({ ...info, fourcc });
  const { width, height } = info;
  const track: VideoTrack = { type: 'video', codec: raw ? 'raw' : codecName(fourcc ?? ''), width, height, frameRate };
  track.pixelAspect = pixelAspect(parts.get('vprp'), width, height);
  if (raw) Object.assign(track, { format: raw.format, bitDepth: 8 });
  // FFmpeg writes 2^30 when it cannot come back to fill in the count.
  if (frameCount > 0 && frameCount < 2 ** 30)
    Object.assign(track, { frameCount, duration: frameTime(frameCount, frameRate) });
  return { track, raw, superIndex: parts.get('indx') };
}

/** Reads everything before the first packet. */
export async function readAviHeader(source: Source, limits?: Limits): Promise<AviHeader> {
  const streams: AviStream[] = [];
  const metadata: Record<string, string> = {};
  let microsecondsPerFrame = 0;

  function parse(list: Uint8Array): void {
    for (const [id, body] of chunks(list)) {
      const name = INFO_NAMES.get(id);
      if (name) metadata[name] = text(body);
      else if (id === 'avih') microsecondsPerFrame = littleReader(body, 'the AVI main header').u32();
      else if (id === 'strl') streams.push(parseStream(body, microsecondsPerFrame));
    }
  }

  for (let offset = 12; ;) {
    const head = await source.read(offset, 12);
    if (head.length < 12 || head[0] === 0)
      throw invalidData('the AVI file ends, or is damaged, before its first frame');
    const size = littleReader(head, 'a chunk header').skip(4).u32();
    if (hasTag(head, 'movi', 8)) return { streams, metadata, movi: offset, moviEnd: listEnd(offset, size) };
    if (hasTag(head, 'hdrl', 8) || hasTag(head, 'INFO', 8)) {
      checkPacketSize(size, limits, 'an AVI header');
      parse((await source.read(offset + 8, size)).subarray(4));
    }
    offset += 8 + size + (size & 1);
  }
}
