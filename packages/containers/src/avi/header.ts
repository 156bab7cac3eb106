import { checkPacketSize, invalidData, type Limits, type Rational } from '@x/core';
import { audioTrack } from '../audio/track';
import { parseWaveFormat } from '../audio/wave-format';
import { hasTag, littleReader, text } from '../bytes';
import { codecName } from '../codec-tags';
import type { Source } from '../io/source';
import { codecSetup, parseBitmapInfo } from '../raw/dib';
import { uncompressedBitmap, type Uncompressed } from '../raw/uncompressed';
import { defined } from '../shape';
import { frameTime, ratio } from '../time';
import type { Track, VideoTrack } from '../types';

/** One `strl` list. */
export interface AviStream {
  track: Track;
  raw?: Uncompressed;
  /** The time of its first data, in microseconds. */
  start: number;
  /** For sound: how long a chunk of this size lasts, in microseconds. */
  durationOf?: (size: number) => number;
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

/** A stream that claims to start after more than an hour does not mean it. */
const LATEST_START = 3600e6;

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

/** Two fields are described from the one that is shown first, and the top one starts on the lower line number. */
function fieldOrder(vprp: Uint8Array | undefined): VideoTrack['fieldOrder'] {
  if (!vprp || vprp.length < 100 || vprp[32] !== 2) return undefined;
  const reader = littleReader(vprp, 'vprp').skip(64);
  return reader.u32() > reader.skip(28).u32() ? 'bottom-first' : 'top-first';
}

/** docs/realaudio.md, 7.1 and 7.2. */
function parseAudio(
  strf: Uint8Array,
  tick: number,
  ticks: number,
  sampleSize: number,
): Pick<AviStream, 'track' | 'durationOf'> {
  const { config, blockAlign } = parseWaveFormat(strf);
  const { codec } = config;
  // Some writers give a frame's samples as its size, or a block size that no frame can have.
  const isFrameSize = (codec === 'mp3' ? [1152] : codec === 'aac' ? [1024, 4096] : []).includes(sampleSize);
  const isConstant = sampleSize > 0 && !(isFrameSize && sampleSize === blockAlign);
  const block = (codec === 'aac' || codec === 'mp2') && blockAlign <= 4 ? 0 : blockAlign;
  const ticksOf = (size: number): number =>
    isConstant ? size / (blockAlign || sampleSize) : block ? Math.ceil(size / block) : 1;
  return {
    track: audioTrack(config, { readable: tick > 0, duration: ticks < 2 ** 30 ? tick * ticks : 0 }),
    durationOf: (size) => tick * ticksOf(size),
  };
}

function parseStream(list: Uint8Array, microsecondsPerFrame: number, limits?: Limits): AviStream {
  const parts = new Map(chunks(list));
  const strh = littleReader(parts.get('strh') ?? new Uint8Array(), 'an AVI stream header');
  const strf = parts.get('strf') ?? new Uint8Array();
  const type = strh.latin1(4);
  const other: AviStream = { track: { type: 'other', codec: codecName(type) }, start: 0 };
  if (type !== 'vids' && (type !== 'auds' || strf.length < 8 || strh.remaining < 32)) return other;

  const [scale, rate, startTicks, frameCount] = [strh.skip(16).u32(), strh.u32(), strh.u32(), strh.u32()];
  const tick = rate ? (1e6 * scale) / rate : 0;
  const stream = { start: startTicks * tick <= LATEST_START ? startTicks * tick : 0, superIndex: parts.get('indx') };
  if (type === 'auds')
    return { ...stream, ...parseAudio(strf, tick, frameCount, strh.remaining < 12 ? 0 : strh.skip(8).u32()) };
  const frameRate = ratio(rate, scale) ?? ratio(1e6, microsecondsPerFrame);
  const info = parseBitmapInfo(strf);
  // In video, run-length bitmaps paint over the frame before, which makes them a codec.
  const fourcc = info.fourcc ?? (info.compression === 1 || info.compression === 2 ? 'msrle' : undefined);
  const raw = uncompressedBitmap({ ...info, fourcc }, limits);
  const { width, height } = info;
  const track: VideoTrack = { type: 'video', codec: codecName(fourcc ?? ''), width, height, frameRate, ...raw?.track };
  track.pixelAspect = pixelAspect(parts.get('vprp'), width, height);
  Object.assign(
    track,
    defined({ fieldOrder: fieldOrder(parts.get('vprp')), description: raw ? undefined : codecSetup(strf) }),
  );
  // FFmpeg writes 2^30 when it cannot come back to fill in the count.
  if (frameCount > 0 && frameCount < 2 ** 30)
    Object.assign(track, { frameCount, duration: frameTime(frameCount, frameRate) });
  return { ...stream, track, raw };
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
      else if (id === 'strl') streams.push(parseStream(body, microsecondsPerFrame, limits));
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
