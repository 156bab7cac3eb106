import type { ByteReader } from '@x/bitio';
import { invalidData } from '@x/core';
import { text } from '../bytes';
import { codecName } from '../codec-tags';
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

export function parseStreamHeader(reader: ByteReader, main: MainHeader): [id: number, NutStream] {
  const [id, kind, tag] = [readV(reader), readV(reader), readVb(reader)];
  const [tick, ptsShift] = [main.timeBases.at(readV(reader)), readV(reader)];
  if (tick === undefined || ptsShift > 31) throw invalidData('a NUT stream header has no valid timing');
  // The largest distance between timestamps, the decoding delay, flags and the codec's data.
  for (let i = 0; i < 3; i++) readV(reader);
  readVb(reader);
  const wave = kind === 1 && tag.length === 4 && tag[2] + tag[3] === 0;
  const codec = codecName(wave ? `0x${(tag[0] + 256 * tag[1]).toString(16)}` : text(tag));
  let track: Track = { type: 'other', codec };
  if (kind === 0) {
    track = {
      type: 'video',
      codec,
      width: readV(reader),
      height: readV(reader),
      pixelAspect: ratio(readV(reader), readV(reader)),
    };
  } else if (kind === 1) {
    track = { type: 'audio', codec, sampleRate: readV(reader) / readV(reader), channels: readV(reader) };
  }
  return [id, { track, tick, ptsShift }];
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
