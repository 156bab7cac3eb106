import { ByteWriter } from '@x/bitio';
import { CHUNK_HEADER } from './headers';

export const MAX_U32 = 2 ** 32 - 1;
/** Up to here 32-bit offsets do, with room for the first index before the second. */
const NARROW_LIMIT = MAX_U32 - 2 ** 24;
/** Exactly as long as the 16 bytes that version 2 adds to the headers: leaving it out makes room for them. */
const FIRST_STREAM_NAME = 'RealVideo Stream';

export interface Totals {
  packets: number;
  bytes: number;
  largest: number;
  milliseconds: number;
}

/** A stream being written, whose number is its place in the list. */
export interface WrittenStream extends Totals {
  mimeType: string;
  codecData: (bytesPerSecond: number) => Uint8Array;
  keys: { milliseconds: number; offset: number; packets: number }[];
}

function writeChunk(writer: ByteWriter, tag: string, version: number, body: ByteWriter, following = 0): void {
  const size = Math.min(CHUNK_HEADER + body.length + following, MAX_U32);
  writer.latin1(tag).u32(size).u16(version).bytes(body.finish());
}

function withRates(writer: ByteWriter, { packets, bytes, largest, milliseconds }: Totals): ByteWriter {
  const bitRate = Math.min(Math.round((8000 * bytes) / (milliseconds || 1)), MAX_U32);
  return writer
    .u32(bitRate)
    .u32(bitRate)
    .u32(largest)
    .u32(Math.round(bytes / (packets || 1)));
}

/** Everything before the first packet. Its length never changes. */
export function headerChunks(streams: WrittenStream[], all: Totals, indexOffset: number): Uint8Array {
  const isWide = indexOffset > NARROW_LIMIT;
  const version = isWide ? 2 : 0;
  const described = new ByteWriter();
  writeChunk(described, 'CONT', 0, new ByteWriter().zeros(8));
  streams.forEach((stream, number) => {
    const { mimeType, milliseconds } = stream;
    const name = isWide || number > 0 ? '' : FIRST_STREAM_NAME;
    const codecData = stream.codecData((1000 * stream.bytes) / (milliseconds || 1));
    const body = withRates(new ByteWriter().u16(number), stream).u32(0).u32(0).u32(milliseconds);
    body.u8(name.length).latin1(name).u8(mimeType.length).latin1(mimeType);
    writeChunk(described, 'MDPR', version, body.u32(codecData.length).bytes(codecData));
  });

  const dataOffset = 18 + (isWide ? 54 : 50) + described.length;
  const properties = withRates(new ByteWriter(), all).u32(all.packets).u32(all.milliseconds).u32(0);
  properties[isWide ? 'u64' : 'u32'](indexOffset).u32(dataOffset).u16(streams.length).u16(3);

  const writer = new ByteWriter();
  writeChunk(writer, isWide ? '.RMP' : '.RMF', 0, new ByteWriter().u32(0).u32(3 + 2 * streams.length));
  writeChunk(writer, 'PROP', version, properties);
  writer.bytes(described.finish());
  writeChunk(writer, 'DATA', version, new ByteWriter().u32(all.packets).zeros(isWide ? 16 : 4), all.bytes);
  return writer.finish();
}

/** An `INDX` for each stream, chained. */
export function indexChunks(streams: WrittenStream[], indexOffset: number): Uint8Array {
  const isWide = indexOffset > NARROW_LIMIT;
  const width = isWide ? 'u64' : 'u32';
  const writer = new ByteWriter();
  streams.forEach(({ keys }, number) => {
    const end = indexOffset + writer.length + (isWide ? 24 + 18 * keys.length : 20 + 14 * keys.length);
    const entries = new ByteWriter().u32(keys.length).u16(number);
    entries[width](number + 1 < streams.length ? end : 0);
    for (const { milliseconds, offset, packets } of keys) entries.u16(0).u32(milliseconds)[width](offset).u32(packets);
    writeChunk(writer, 'INDX', isWide ? 2 : 0, entries);
  });
  return writer.finish();
}
