import { ByteWriter } from '@x/bitio';
import { checkInteger, checkRange, invalidData, unsupported, type AudioConfig, type Packet } from '@x/core';
import { littleReader } from '../bytes';
import type { Sink } from '../io/sink';
import { realAudioBytes, realAudioPayload } from '../realaudio/writer';
import { frameTime } from '../time';
import type { VideoInit } from '../types';
import { resolveVideo } from '../writing/checks';
import { InterleavingMuxer, type Job, type Writer } from '../writing/interleaver';
import { headerChunks, indexChunks, MAX_U32, type Totals, type WrittenStream } from './header-chunks';
import { KEY, PACKET_HEADER } from './packets';
import { MAX_FRAGMENTS, RecordType } from './records';
import { realVideoBytes } from './video-header';

/** The longest record header has 11 bytes. */
const FRAGMENT_BYTES = 0xffff - PACKET_HEADER - 11;
const [VIDEO, AUDIO] = [0, 1];
/** Every packet of sound is a key packet, so its index lists only one in so many milliseconds. */
const AUDIO_INDEX_STEP = 1000;

function writeNumber(writer: ByteWriter, value: number): void {
  if (value < 0x4000) writer.u16(0x4000 | value);
  else writer.u32(value);
}

/** Where each fragment of a packet's frame starts. RV60 may be cut anywhere, but the others' fragments are slices. */
function fragmentStarts(codec: string, data: Uint8Array, size: number): number[] {
  const table = littleReader(data, 'the fragment table').skip(1);
  const slices = codec === 'rv60' ? [0] : Array.from({ length: data[0] + 1 }, () => table.skip(4).u32());
  return slices.flatMap((start, i) => {
    const count = Math.ceil((Math.min(slices[i + 1] ?? size, size) - start) / FRAGMENT_BYTES);
    return Array.from({ length: count }, (_, piece) => start + piece * FRAGMENT_BYTES);
  });
}

function newStream(mimeType: string, codecData: WrittenStream['codecData']): WrittenStream {
  return { mimeType, codecData, keys: [], packets: 0, bytes: 0, largest: 0, milliseconds: 0 };
}

class RealMediaWriter implements Writer {
  private readonly streams: WrittenStream[];
  private readonly all: Totals = { packets: 0, bytes: 0, largest: 0, milliseconds: 0 };
  private headerBytes = 0;
  private frames = 0;

  constructor(private readonly job: Job) {
    const { video, audio } = job;
    this.streams = [newStream('video/x-pn-realvideo', () => realVideoBytes(video))];
    if (audio) this.streams.push(newStream('audio/x-pn-realaudio', (rate) => realAudioBytes(audio, rate)));
  }

  async video({ data, key, timestamp, duration }: Packet): Promise<void> {
    const { codec, frameRate } = this.job.video;
    const milliseconds = this.place(VIDEO, timestamp, duration || frameTime(1, frameRate));
    // A picture stays until the next one, so a repeat needs no packet.
    if (data.length === 0) return;
    const frame = data.subarray(9 + 8 * data[0]);
    if (frame.length === 0) throw invalidData('a RealVideo packet ends in its fragment table');
    const starts = fragmentStarts(codec, data, frame.length);
    if (starts.length > MAX_FRAGMENTS) {
      throw unsupported(`RealMedia holds frames of up to ${MAX_FRAGMENTS * FRAGMENT_BYTES} bytes, not ${frame.length}`);
    }
    for (const [i, start] of starts.entries()) {
      const [fragment, isLast] = [frame.subarray(start, starts[i + 1]), i + 1 === starts.length];
      const type = isLast ? RecordType.LastFragment : RecordType.Fragment;
      const record = new ByteWriter().u16((type << 14) | (starts.length << 7) | (i + 1));
      writeNumber(record, frame.length);
      writeNumber(record, isLast ? fragment.length : start);
      await this.writePacket(
        VIDEO,
        { milliseconds, key, isIndexed: key && i === 0 },
        record.u8(this.frames).finish(),
        fragment,
      );
    }
    this.frames++;
  }

  async audio({ data, timestamp, duration }: Packet): Promise<void> {
    const { audio } = this.job;
    // There is no way to mark sound as lying before the start.
    if (!audio || timestamp < -500) return;
    const milliseconds = this.place(AUDIO, timestamp, duration || 0);
    const isIndexed = milliseconds - (this.streams[AUDIO].keys.at(-1)?.milliseconds ?? -Infinity) >= AUDIO_INDEX_STEP;
    if (data.length > FRAGMENT_BYTES) throw unsupported(`RealMedia holds no frame of sound with ${data.length} bytes`);
    await this.writePacket(
      AUDIO,
      { milliseconds, key: true, isIndexed },
      new Uint8Array(),
      realAudioPayload(audio, data),
    );
  }

  async finish(): Promise<void> {
    await this.start();
    const indexOffset = this.headerBytes + this.all.bytes;
    await this.job.sink.write(indexChunks(this.streams, indexOffset));
    await this.job.sink.patch?.(0, headerChunks(this.streams, this.all, indexOffset));
  }

  /** Returns a packet's time in milliseconds, and lets the stream last until its end. */
  private place(number: number, timestamp: number, duration: number): number {
    const end = Math.min(Math.round((timestamp + duration) / 1000), MAX_U32);
    for (const totals of [this.all, this.streams[number]]) totals.milliseconds = Math.max(totals.milliseconds, end);
    return checkRange('a time in RealMedia, in ms,', Math.max(0, Math.round(timestamp / 1000)), 0, MAX_U32);
  }

  private async start(): Promise<void> {
    if (this.headerBytes) return;
    const unknown = { packets: 0, bytes: 0, largest: 0, milliseconds: 0 };
    const headers = headerChunks(
      this.streams.map((stream) => ({ ...stream, ...unknown })),
      unknown,
      0,
    );
    this.headerBytes = headers.length;
    await this.job.sink.write(headers);
  }

  private async writePacket(
    number: number,
    { milliseconds, key, isIndexed }: { milliseconds: number; key: boolean; isIndexed: boolean },
    record: Uint8Array,
    data: Uint8Array,
  ): Promise<void> {
    await this.start();
    const { all } = this;
    const [stream, length] = [this.streams[number], PACKET_HEADER + record.length + data.length];
    if (isIndexed) stream.keys.push({ milliseconds, offset: this.headerBytes + all.bytes, packets: all.packets });
    for (const totals of [all, stream]) {
      totals.packets++;
      totals.bytes += length;
      totals.largest = Math.max(totals.largest, length);
    }
    const header = new ByteWriter()
      .u16(0)
      .u16(length)
      .u16(number)
      .u32(milliseconds)
      .u16(key ? KEY : 0);
    await this.job.sink.write(header.bytes(record).finish());
    await this.job.sink.write(data);
  }
}

/** Writes RealVideo as RealMedia, with Cook or AAC if `audio` is given, and an index. Past 4 GiB it turns to version 2. */
export class RealMediaMuxer extends InterleavingMuxer {
  constructor(sink: Sink, video: VideoInit, audio?: AudioConfig) {
    super({ container: 'realmedia', sink, video, audio }, (job) => new RealMediaWriter(job));
    checkInteger('the width in RealMedia', video.width, 1, 0xffff);
    checkInteger('the height in RealMedia', video.height, 1, 0xffff);
    const { frameRate: rate } = resolveVideo('realmedia', video);
    if (rate) checkRange('the frame rate in RealMedia', rate.numerator / rate.denominator, 1 / 65536, 65535);
  }
}
