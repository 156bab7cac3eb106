import { ByteReader } from '@x/bitio';
import { checkPacketSize, invalidData, unsupported, type Limits } from '@x/core';
import type { Source } from '../io/source';
import { parseRealAudio, type RealAudio } from '../realaudio/header';
import type { Track } from '../types';
import { parseRealVideo } from './video-header';

/** A track, and how its packets are known. */
export interface Stream {
  track: Track;
  number: number;
  /** Where several rates share a number: this one's place among them, and the place that each rule selects. */
  substream?: { index: number; rules: number[] };
  /** Whether only a streaming server would choose it. */
  isSpare: boolean;
  audio?: RealAudio;
}

/** What the chunks before the packets say (docs/realmedia.md, 2 to 4). */
export interface Headers {
  streams: Stream[];
  metadata: Record<string, string>;
  /** The stream numbers that packets may have. */
  numbers: Set<number>;
  /** Of the first `INDX` chunk; 0 if there is none. */
  indexOffset: number;
  /** Of the first `DATA` chunk. */
  dataOffset: number;
}

/** The tag, size and version that start a chunk. */
export const CHUNK_HEADER = 10;

/** The four characters at an offset, or fewer at the end. */
export function tagAt(bytes: Uint8Array, offset = 0): string {
  return String.fromCharCode(...bytes.subarray(offset, offset + 4));
}

/** Text has no fixed encoding: UTF-8 if it is valid as that, else Windows-1252. */
function decodeText(bytes: Uint8Array): string {
  const text = bytes.subarray(0, bytes.findLastIndex(Boolean) + 1);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(text);
  } catch {
    return new TextDecoder('latin1').decode(text);
  }
}

function readTrack(codecData: Uint8Array, mimeType: string): Pick<Stream, 'track' | 'audio'> {
  if (tagAt(codecData) === '.ra\xfd') {
    const audio = parseRealAudio(codecData);
    return { track: audio.track, audio };
  }
  if (tagAt(codecData) === 'LSD:') return { track: { type: 'audio', codec: 'ralf' } };
  return { track: tagAt(codecData, 4) === 'VIDO' ? parseRealVideo(codecData) : { type: 'other', codec: mimeType } };
}

/** The codec data of each rate of a stream, and the rate that each rule selects. */
function substreamsOf(codecData: Uint8Array): { parts: Uint8Array[]; rules: number[] } {
  if (tagAt(codecData) !== 'MLTI') return { parts: [codecData], rules: [] };
  const reader = new ByteReader(codecData, { name: 'the multi-rate codec data' }).skip(4);
  const rules = Array.from({ length: reader.u16() }, () => reader.u16());
  return { parts: Array.from({ length: reader.u16() }, () => reader.bytes(reader.u32())), rules };
}

function readStream(reader: ByteReader, headers: Headers): void {
  const number = reader.u16();
  const milliseconds = reader.skip(24).u32();
  reader.skip(reader.u8());
  const mimeType = decodeText(reader.bytes(reader.u8()));
  const codecData = reader.bytes(reader.u32());
  headers.numbers.add(number);
  if (mimeType.startsWith('logical-')) return;
  const { parts, rules } = substreamsOf(codecData);
  parts.forEach((part, index) => {
    const stream: Stream = { ...readTrack(part, mimeType), number, isSpare: mimeType.includes('multirate') };
    if (parts.length > 1) stream.substream = { index, rules };
    setDuration(stream, milliseconds);
    headers.streams.push(stream);
  });
}

function setDuration({ track }: Stream, milliseconds: number): void {
  if (milliseconds && (track.type === 'video' || 'numberOfChannels' in track)) track.duration ??= 1000 * milliseconds;
}

/** The four texts of `CONT` or of a bare file, which differ in the width of their lengths. */
export function readTexts(reader: ByteReader, lengths: 'u8' | 'u16'): Record<string, string> {
  const metadata: Record<string, string> = {};
  for (const name of ['title', 'author', 'copyright', 'comment']) {
    const length = reader.remaining < 2 ? 0 : reader[lengths]();
    const text = decodeText(reader.bytes(Math.min(length, reader.remaining)));
    if (text) metadata[name] = text;
  }
  return metadata;
}

/** Reads the chunks up to `DATA`. */
export async function readHeaders(source: Source, limits?: Limits): Promise<Headers> {
  const headers: Headers = { streams: [], metadata: {}, numbers: new Set(), indexOffset: 0, dataOffset: 0 };
  let milliseconds = 0;
  for (let offset = 0; ;) {
    const start = await source.read(offset, CHUNK_HEADER);
    if (start.length < CHUNK_HEADER) throw invalidData('the file ends in its RealMedia headers');
    const header = new ByteReader(start);
    const [tag, size, version] = [header.latin1(4), header.u32(), header.u16()];
    if (tag === 'DATA') {
      for (const stream of headers.streams) setDuration(stream, milliseconds);
      return { ...headers, dataOffset: offset };
    }
    if (size < CHUNK_HEADER) throw invalidData(`the chunk at byte ${offset} has a size of ${size}`);
    if (tag === 'PROP' || tag === 'MDPR' || tag === 'CONT') {
      if (version > 2) throw unsupported(`the ${tag} chunk has version ${version}`);
      if (offset + size > (source.size ?? Infinity)) throw invalidData(`the file ends in its ${tag} chunk`);
      checkPacketSize(size, limits, `the ${tag} chunk`);
      const reader = new ByteReader(await source.read(offset, size), { name: `the ${tag} chunk` }).skip(CHUNK_HEADER);
      if (tag === 'MDPR') readStream(reader, headers);
      else if (tag === 'CONT') headers.metadata = readTexts(reader, 'u16');
      else {
        milliseconds = reader.skip(20).u32();
        headers.indexOffset = version === 2 ? reader.skip(4).u64() : reader.skip(4).u32();
      }
    }
    offset += size;
  }
}
