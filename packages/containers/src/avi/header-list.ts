import { concatBytes } from '@x/bitio';
import type { Rational } from '@x/core';
import { littleWriter } from '../bytes';
import { isSquare } from '../shape';
import { frameIndex, frameTime, ratio } from '../time';
import type { VideoConfig } from '../types';

export const SUPER_INDEX_ENTRIES = 128;
const [AVIF_HASINDEX, AVIF_ISINTERLEAVED] = [0x10, 0x100];

/** A stream being written. Its lengths are in its own ticks. */
export interface WrittenStream {
  /** The ID of its chunks. */
  id: string;
  /** Its type and its handler. */
  kind: string;
  /** Ticks a second. */
  rate: Rational;
  /** The bytes in a tick; 0 if each chunk is one. */
  sampleSize: number;
  format: (stream: WrittenStream) => Uint8Array;
  start: number;
  length: number;
  bytes: number;
  largest: number;
  indexes: { offset: number; size: number; length: number }[];
}

export function chunk(id: string, ...parts: Uint8Array[]): Uint8Array {
  const size = parts.reduce((sum, part) => sum + part.length, 0);
  return concatBytes([littleWriter().latin1(id).u32(size).finish(), ...parts, new Uint8Array(size & 1)]);
}

function list(type: string, ...parts: Uint8Array[]): Uint8Array {
  return chunk('LIST', littleWriter().latin1(type).finish(), ...parts);
}

/** The `vprp` chunk, which is there only to say that pixels are not square or that frames are interlaced. */
function videoProperties({ width, height, pixelAspect, fieldOrder }: VideoConfig, rate: Rational): Uint8Array[] {
  const firstLines = fieldOrder === 'top-first' ? [0, 1] : fieldOrder === 'bottom-first' ? [1, 0] : [0];
  const shape = ratio(width * (pixelAspect?.numerator ?? 1), height * (pixelAspect?.denominator ?? 1));
  if (!shape || (isSquare(pixelAspect) && firstLines.length === 1)) return [];
  const shrink = Math.max(1, shape.numerator / 0xffff, shape.denominator / 0xffff);
  const vprp = littleWriter().zeros(8).u32(frameIndex(1e6, rate)).u32(width).u32(height);
  vprp.u16(Math.round(shape.denominator / shrink)).u16(Math.round(shape.numerator / shrink));
  vprp.u32(width).u32(height).u32(firstLines.length);
  const lines = Math.floor(height / firstLines.length);
  for (const firstLine of firstLines) vprp.u32(lines).u32(width).u32(lines).u32(width).zeros(12).u32(firstLine);
  return [chunk('vprp', vprp.finish())];
}

function streamList(stream: WrittenStream, video?: VideoConfig): Uint8Array {
  const { rate, indexes } = stream;
  const strh = littleWriter().latin1(stream.kind).zeros(12).u32(rate.denominator).u32(rate.numerator);
  strh.u32(stream.start).u32(stream.length).u32(stream.largest).u32(-1).u32(stream.sampleSize);
  strh
    .u32(0)
    .u16(video?.width ?? 0)
    .u16(video?.height ?? 0);
  const indx = littleWriter().u16(4).u16(0).u32(indexes.length).latin1(stream.id).zeros(12);
  for (const index of indexes) indx.u64(index.offset).u32(index.size).u32(index.length);
  indx.zeros(16 * (SUPER_INDEX_ENTRIES - indexes.length));
  return list(
    'strl',
    chunk('strh', strh.finish()),
    chunk('strf', stream.format(stream)),
    chunk(indexes.length ? 'indx' : 'JUNK', indx.finish()),
    ...(video ? videoProperties(video, rate) : []),
  );
}

/** The `hdrl` list, whose length never changes. The first stream is the video. */
export function headerList(video: VideoConfig, streams: WrittenStream[]): Uint8Array {
  const [{ rate, indexes, length, largest }] = streams;
  const avih = littleWriter()
    .u32(frameTime(1, rate))
    .zeros(8)
    .u32(AVIF_HASINDEX | (streams.length > 1 ? AVIF_ISINTERLEAVED : 0));
  avih.u32(indexes.at(0)?.length ?? length).u32(0);
  avih.u32(streams.length).u32(largest).u32(video.width).u32(video.height).zeros(16);
  return list(
    'hdrl',
    chunk('avih', avih.finish()),
    ...streams.map((stream, i) => streamList(stream, i === 0 ? video : undefined)),
    list('odml', chunk('dmlh', littleWriter().u32(length).finish())),
  );
}
