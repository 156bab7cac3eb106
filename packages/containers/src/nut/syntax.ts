import type { ByteReader } from '@x/bitio';
import { invalidData, type Limits } from '@x/core';
import { sampleFormatOf } from '../audio/pcm';
import { audioTrack } from '../audio/track';
import { setupOf } from '../audio/wave-format';
import { latin1, text } from '../bytes';
import { codecName } from '../codec-tags';
import { uncompressed, type Uncompressed } from '../raw/uncompressed';
import { ratio } from '../time';
import type { Track } from '../types';

export const Flag = {
  Key: 1,
  CodedPts: 8,
  StreamId: 16,
  SizeMsb: 32,
  Checksum: 64,
  Reserved: 128,
  HeaderIndex: 1024,
  MatchTime: 2048,
  Coded: 4096,
  Invalid: 8192,
} as const;

/** The first byte of every start code, which is therefore no frame code. */
export const START = 0x4e;

/** What a frame's first byte stands for. */
export interface FrameCode {
  flags: number;
  ptsDelta: number;
  sizeMultiplier: number;
  sizeLsb: number;
  stream: number;
  reserved: number;
  headerIndex: number;
}

export interface MainHeader {
  /** Microseconds a tick. */
  timeBases: number[];
  frameCodes: FrameCode[];
  /** Common first bytes of frames, left out of the file. */
  elided: Uint8Array[];
}

export interface NutStream {
  track: Track;
  tick: number;
  ptsShift: number;
  raw?: Uncompressed;
}

export function readV(reader: ByteReader): number {
  for (let value = 0, length = 0; length < 10; length++) {
    const byte = reader.u8();
    value = value * 128 + (byte & 127);
    if (byte < 128) return value;
  }
  throw invalidData('a NUT number is longer than 10 bytes');
}

export function readS(reader: ByteReader): number {
  const coded = readV(reader);
  return coded % 2 ? (coded + 1) / 2 : -coded / 2;
}

function readVb(reader: ByteReader): Uint8Array {
  return reader.bytes(readV(reader));
}

function readFrameCodes(reader: ByteReader): FrameCode[] {
  const codes: FrameCode[] = [];
  const code: FrameCode = {
    flags: 0,
    ptsDelta: 0,
    sizeMultiplier: 1,
    sizeLsb: 0,
    stream: 0,
    reserved: 0,
    headerIndex: 0,
  };
  while (codes.length < 256) {
    code.flags = readV(reader);
    const fields = readV(reader);
    if (fields > 0) code.ptsDelta = readS(reader);
    if (fields > 1) code.sizeMultiplier = readV(reader);
    if (fields > 2) code.stream = readV(reader);
    code.sizeLsb = fields > 3 ? readV(reader) : 0;
    code.reserved = fields > 4 ? readV(reader) : 0;
    const count = fields > 5 ? readV(reader) : code.sizeMultiplier - code.sizeLsb;
    if (fields > 6) readS(reader);
    if (fields > 7) code.headerIndex = readV(reader);
    for (let i = 8; i < fields; i++) readV(reader);
    for (let i = 0; i < count && codes.length < 256; i++) {
      if (codes.length === START) codes.push({ ...code, flags: Flag.Invalid });
      codes.push({ ...code, sizeLsb: code.sizeLsb + i });
    }
  }
  return codes;
}

export function parseMainHeader(reader: ByteReader): MainHeader {
  const version = readV(reader);
  // The minor version from version 4 on, then the stream count and the largest distance between start codes.
  for (let i = version > 3 ? 3 : 2; i > 0; i--) readV(reader);
  const timeBases: number[] = [];
  for (let count = readV(reader); count > 0; count--) timeBases.push((1e6 * readV(reader)) / readV(reader));
  if (timeBases.length === 0 || !timeBases.every((tick) => tick > 0 && tick < Infinity)) {
    throw invalidData('the NUT file has no valid time base');
  }
  const frameCodes = readFrameCodes(reader);
  const elided: Uint8Array[] = [new Uint8Array()];
  for (let count = reader.remaining ? Math.min(readV(reader), 127) : 0; count > 0; count--) elided.push(readVb(reader));
  return { timeBases, frameCodes, elided };
}

function parseAudio(reader: ByteReader, tag: Uint8Array, setup: Uint8Array): Track {
  const format = { sampleRate: readV(reader) / readV(reader), numberOfChannels: readV(reader) };
  // PCM is P, its kind, D and its bits; backwards, it is big-endian.
  const [little, big] = [tag, Uint8Array.from(tag).reverse()].map((each) => /^P([SUF])D([^])$/.exec(latin1(each)));
  const [, kind, bits] = little ?? big ?? [];
  if (kind) {
    const sampleFormat = sampleFormatOf(kind.toLowerCase() as 's' | 'u' | 'f', bits.charCodeAt(0), !little);
    return audioTrack({ codec: 'pcm', ...format, sampleFormat });
  }
  const isWave = tag.length === 2 || (tag.length === 4 && tag[2] + tag[3] === 0);
  const codec = codecName(isWave ? `0x${(tag[0] + 256 * tag[1]).toString(16)}` : text(tag));
  return audioTrack({ codec, ...format, description: setupOf(codec, setup) });
}

export function parseStreamHeader(reader: ByteReader, main: MainHeader, limits?: Limits): [id: number, NutStream] {
  const [id, kind, tag] = [readV(reader), readV(reader), readVb(reader)];
  const [tick, ptsShift] = [main.timeBases.at(readV(reader)), readV(reader)];
  if (tick === undefined || ptsShift > 31) throw invalidData('a NUT stream header has no valid timing');
  // The largest distance between timestamps, the decoding delay, flags and the codec's data.
  for (let i = 0; i < 3; i++) readV(reader);
  const setup = readVb(reader);
  if (kind === 1) return [id, { track: parseAudio(reader, tag, setup), tick, ptsShift }];
  const codec = codecName(text(tag));
  if (kind !== 0) return [id, { track: { type: 'other', codec }, tick, ptsShift }];
  const shape = { width: readV(reader), height: readV(reader), pixelAspect: ratio(readV(reader), readV(reader)) };
  const raw = uncompressed(latin1(tag), shape, limits);
  const coding = raw?.track ?? (setup.length > 0 ? { codec, description: setup } : { codec });
  return [id, { track: { type: 'video', ...coding, ...shape }, tick, ptsShift, raw }];
}

/** The text fields of an info packet, and the stream that they are about; -1 is the whole file. */
export function parseInfo(reader: ByteReader): { stream: number; fields: [string, string][] } {
  const stream = readV(reader) - 1;
  // The chapter's number, start and length.
  for (let i = 0; i < 3; i++) readV(reader);
  const fields: [string, string][] = [];
  for (let count = readV(reader); count > 0; count--) {
    const [name, type] = [text(readVb(reader)), readS(reader)];
    if (type === -1) fields.push([name.toLowerCase(), text(readVb(reader))]);
    else if (type === -2) for (let i = 0; i < 2; i++) readVb(reader);
    else if (type < -2) readV(reader);
  }
  return { stream, fields };
}
