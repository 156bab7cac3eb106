import { ByteWriter } from '@x/bitio';
import { checkInteger, checkRange, invalidData, unsupported, type Packet } from '@x/core';
import type { Sink } from '../io/sink';
import { DEFAULT_FRAME_RATE } from '../time';
import type { Muxer, VideoConfig } from '../types';
import { CHUNK_HEADER } from './headers';
import { PACKET_HEADER } from './packets';
import { MAX_FRAGMENTS, RecordType } from './records';

const MAX_U32 = 2 ** 32 - 1;
/** The longest record header has 11 bytes. */
const FRAGMENT_BYTES = 0xffff - PACKET_HEADER - 11;
/** Exactly as long as the 16 bytes that version 2 adds to the headers: leaving it out makes room for them. */
const STREAM_NAME = 'RV60 Video Track';
const MIME_TYPE = 'video/x-pn-realvideo';

function writeNumber(writer: ByteWriter, value: number): void {
  if (value < 0x4000) writer.u16(0x4000 | value);
  else writer.u32(value);
}

function writeChunk(writer: ByteWriter, tag: string, version: number, body: ByteWriter, following = 0): void {
  const size = Math.min(CHUNK_HEADER + body.length + following, MAX_U32);
  writer.latin1(tag).u32(size).u16(version).bytes(body.finish());
}

/** Writes RV60 video as RealMedia, with an index. Past 4 GiB it turns to the 64-bit chunks of version 2. */
export class RealMediaMuxer implements Muxer {
  private readonly sink: Sink;
  private readonly video: VideoConfig;
  private readonly framesPerSecond: number;
  private readonly keyFrames: { milliseconds: number; offset: number; packets: number }[] = [];
  private headerBytes = 0;
  private dataBytes = 0;
  private largestPacket = 0;
  private packets = 0;
  private frames = 0;
  private milliseconds = 0;

  constructor(sink: Sink, video: VideoConfig) {
    if (video.codec !== 'rv60') throw unsupported(`RealMedia is written only with RV60 video, not with ${video.codec}`);
    checkInteger('the width in RealMedia', video.width, 1, 0xffff);
    checkInteger('the height in RealMedia', video.height, 1, 0xffff);
    const { numerator, denominator } = video.frameRate ?? DEFAULT_FRAME_RATE;
    this.framesPerSecond = checkRange('the frame rate in RealMedia', numerator / denominator, 1 / 65536, 65535);
    this.sink = sink;
    this.video = video;
  }

  async write({ data, key, timestamp, duration }: Packet): Promise<void> {
    const milliseconds = checkRange('a time in RealMedia, in ms,', Math.round(timestamp / 1000), 0, MAX_U32);
    const end = Math.round(timestamp / 1000 + (duration / 1000 || 1000 / this.framesPerSecond));
    this.milliseconds = Math.min(Math.max(this.milliseconds, end), MAX_U32);
    // A picture stays until the next one, so a repeat needs no packet.
    if (data.length === 0) return;
    const frame = data.subarray(9 + 8 * data[0]);
    if (frame.length === 0) throw invalidData('an RV60 packet ends in its fragment table');
    const count = Math.ceil(frame.length / FRAGMENT_BYTES);
    if (count > MAX_FRAGMENTS) {
      throw unsupported(`RealMedia holds frames of up to ${MAX_FRAGMENTS * FRAGMENT_BYTES} bytes, not ${frame.length}`);
    }
    await this.start();
    if (key) this.keyFrames.push({ milliseconds, offset: this.headerBytes + this.dataBytes, packets: this.packets });
    for (let place = 1, offset = 0; place <= count; place++, offset += FRAGMENT_BYTES) {
      const fragment = frame.subarray(offset, offset + FRAGMENT_BYTES);
      const type = place === count ? RecordType.LastFragment : RecordType.Fragment;
      const record = new ByteWriter().u16((type << 14) | (count << 7) | place);
      writeNumber(record, frame.length);
      writeNumber(record, place === count ? fragment.length : offset);
      record.u8(this.frames);
      const length = PACKET_HEADER + record.length + fragment.length;
      const header = new ByteWriter()
        .u16(0)
        .u16(length)
        .u16(0)
        .u32(milliseconds)
        .u16(key ? 2 : 0);
      await this.sink.write(header.bytes(record.finish()).finish());
      await this.sink.write(fragment);
      this.dataBytes += length;
      this.largestPacket = Math.max(this.largestPacket, length);
    }
    this.packets += count;
    this.frames++;
  }

  async finish(): Promise<void> {
    await this.start();
    const indexOffset = this.headerBytes + this.dataBytes;
    const isWide = indexOffset > MAX_U32;
    const entries = new ByteWriter()
      .u32(this.keyFrames.length)
      .u16(0)
      .zeros(isWide ? 8 : 4);
    for (const { milliseconds, offset, packets } of this.keyFrames) {
      entries.u16(0).u32(milliseconds)[isWide ? 'u64' : 'u32'](offset).u32(packets);
    }
    const index = new ByteWriter();
    writeChunk(index, 'INDX', isWide ? 2 : 0, entries);
    await this.sink.write(index.finish());
    await this.sink.patch?.(0, this.headers(indexOffset, isWide));
  }

  private async start(): Promise<void> {
    if (this.headerBytes) return;
    const headers = this.headers(0, false);
    this.headerBytes = headers.length;
    await this.sink.write(headers);
  }

  /** Everything before the first packet. Its length never changes. */
  private headers(indexOffset: number, isWide: boolean): Uint8Array {
    const { video, packets, dataBytes, milliseconds } = this;
    const version = isWide ? 2 : 0;
    const bitRate = Math.min(Math.round((8000 * dataBytes) / (milliseconds || 1)), MAX_U32);
    const withRates = (writer: ByteWriter): ByteWriter =>
      writer
        .u32(bitRate)
        .u32(bitRate)
        .u32(this.largestPacket)
        .u32(Math.round(dataBytes / (packets || 1)));

    const name = isWide ? '' : STREAM_NAME;
    const stream = withRates(new ByteWriter().u16(0)).u32(0).u32(0).u32(milliseconds);
    stream.u8(name.length).latin1(name).u8(MIME_TYPE.length).latin1(MIME_TYPE);
    stream.u32(34).u32(34).latin1('VIDORV60').u16(video.width).u16(video.height).u16(12).u32(0);
    stream.u32(Math.round(65536 * this.framesPerSecond)).zeros(8);
    const described = new ByteWriter();
    writeChunk(described, 'CONT', 0, new ByteWriter().zeros(8));
    writeChunk(described, 'MDPR', version, stream);

    const dataOffset = 18 + (isWide ? 54 : 50) + described.length;
    const properties = withRates(new ByteWriter()).u32(packets).u32(milliseconds).u32(0);
    properties[isWide ? 'u64' : 'u32'](indexOffset).u32(dataOffset).u16(1).u16(3);

    const writer = new ByteWriter();
    writeChunk(writer, isWide ? '.RMP' : '.RMF', 0, new ByteWriter().u32(0).u32(5));
    writeChunk(writer, 'PROP', version, properties);
    writer.bytes(described.finish());
    writeChunk(writer, 'DATA', version, new ByteWriter().u32(packets).zeros(isWide ? 16 : 4), dataBytes);
    return writer.finish();
  }
}
