import { ByteReader } from '@x/bitio';
import { checkPacketSize, invalidData, unsupported, type Limits } from '@x/core';
import type { Source } from '../io/source';
import { nearestFrameRate } from '../time';
import type { Track, VideoTrack } from '../types';

/** What the chunks before the packets say (docs/realmedia.md, 2 to 4). */
export interface Headers {
  tracks: Track[];
  metadata: Record<string, string>;
  /** The numbers that packets may have. */
  streams: Set<number>;
  video: VideoStream | undefined;
  /** Of the first `INDX` chunk; 0 if there is none. */
  indexOffset: number;
  /** Of the first `DATA` chunk. */
  dataOffset: number;
}

/** The stream that is read. */
export interface VideoStream {
  track: VideoTrack;
  number: number;
  /** Whether other rates of it share its number. */
  hasSubstreams: boolean;
}

/** The tag, size and version that start a chunk. */
export const CHUNK_HEADER = 10;

const AUDIO_CODECS = new Map([
  ['raac', 'aac'],
  ['racp', 'aac'],
  ['dnet', 'ac3'],
  ['atrc', 'atrac3'],
  ['lpcj', 'ra_144'],
  ['28_8', 'ra_288'],
]);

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

function readAudio(reader: ByteReader): Track {
  const version = reader.skip(4).u16();
  if (version === 3) return { type: 'audio', codec: 'ra_144', sampleRate: 8000, channels: 1 };
  // Audio is only named, so a description that we cannot read must not cost the video.
  if ((version !== 4 && version !== 5) || reader.remaining < (version === 4 ? 60 : 64)) {
    return { type: 'audio', codec: 'realaudio' };
  }
  const sampleRate = reader.skip(version === 4 ? 42 : 48).u16();
  const channels = reader.skip(4).u16();
  const tag = reader
    .skip(version === 4 ? 6 : 4)
    .latin1(4)
    .toLowerCase();
  return { type: 'audio', codec: AUDIO_CODECS.get(tag) ?? tag, sampleRate, channels };
}

function readTrack(codecData: Uint8Array, mimeType: string): Track {
  const reader = new ByteReader(codecData, { name: 'the codec data' });
  if (tagAt(codecData) === '.ra\xfd') return readAudio(reader);
  if (tagAt(codecData) === 'LSD:') return { type: 'audio', codec: 'ralf' };
  if (tagAt(codecData, 4) !== 'VIDO') return { type: 'other', codec: mimeType };
  const codec = reader.skip(8).latin1(4).toLowerCase();
  const [width, height] = [reader.u16(), reader.u16()];
  return { type: 'video', codec, width, height, frameRate: nearestFrameRate(reader.skip(6).u32() / 65536) };
}

/** The codec data of each rate of a stream. */
function substreamsOf(codecData: Uint8Array): Uint8Array[] {
  if (tagAt(codecData) !== 'MLTI') return [codecData];
  const reader = new ByteReader(codecData, { name: 'the multi-rate codec data' }).skip(4);
  reader.skip(2 * reader.u16());
  return Array.from({ length: reader.u16() }, () => reader.bytes(reader.u32()));
}

function readStream(reader: ByteReader, headers: Headers): void {
  const number = reader.u16();
  const milliseconds = reader.skip(24).u32();
  reader.skip(reader.u8());
  const mimeType = decodeText(reader.bytes(reader.u8()));
  const codecData = reader.bytes(reader.u32());
  headers.streams.add(number);
  if (mimeType.startsWith('logical-')) return;
  substreamsOf(codecData).forEach((substream, index, { length }) => {
    const track = readTrack(substream, mimeType);
    headers.tracks.push(track);
    if (track.type !== 'video') return;
    if (milliseconds) track.duration = 1000 * milliseconds;
    if (index === 0) headers.video ??= { track, number, hasSubstreams: length > 1 };
  });
}

function readContent(reader: ByteReader, { metadata }: Headers): void {
  for (const name of ['title', 'author', 'copyright', 'comment']) {
    const length = reader.remaining < 2 ? 0 : reader.u16();
    const text = decodeText(reader.bytes(Math.min(length, reader.remaining)));
    if (text) metadata[name] = text;
  }
}

/** Reads the chunks up to `DATA`. */
export async function readHeaders(source: Source, limits?: Limits): Promise<Headers> {
  const headers: Headers = {
    tracks: [],
    metadata: {},
    streams: new Set(),
    video: undefined,
    indexOffset: 0,
    dataOffset: 0,
  };
  const head = await source.read(0, 128);
  // Bare RealAudio has no chunks.
  if (tagAt(head) === '.ra\xfd') return { ...headers, tracks: [readTrack(head, '')] };
  let milliseconds = 0;
  for (let offset = 0; ;) {
    const start = await source.read(offset, CHUNK_HEADER);
    if (start.length < CHUNK_HEADER) throw invalidData('the file ends in its RealMedia headers');
    const header = new ByteReader(start);
    const [tag, size, version] = [header.latin1(4), header.u32(), header.u16()];
    if (tag === 'DATA') {
      if (headers.video && milliseconds) headers.video.track.duration ??= 1000 * milliseconds;
      return { ...headers, dataOffset: offset };
    }
    if (size < CHUNK_HEADER) throw invalidData(`the chunk at byte ${offset} has a size of ${size}`);
    if (tag === 'PROP' || tag === 'MDPR' || tag === 'CONT') {
      if (version > 2) throw unsupported(`the ${tag} chunk has version ${version}`);
      if (offset + size > (source.size ?? Infinity)) throw invalidData(`the file ends in its ${tag} chunk`);
      checkPacketSize(size, limits, `the ${tag} chunk`);
      const reader = new ByteReader(await source.read(offset, size), { name: `the ${tag} chunk` }).skip(CHUNK_HEADER);
      if (tag === 'MDPR') readStream(reader, headers);
      else if (tag === 'CONT') readContent(reader, headers);
      else {
        milliseconds = reader.skip(20).u32();
        headers.indexOffset = version === 2 ? reader.skip(4).u64() : reader.skip(4).u32();
      }
    }
    offset += size;
  }
}
