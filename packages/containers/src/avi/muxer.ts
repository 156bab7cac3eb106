import { concatBytes } from '@x/bitio';
import { CodecError, unsupported, type AudioConfig, type Packet } from '@x/core';
import { pcmFrameBytes } from '../audio/pcm';
import { waveFormatBytes } from '../audio/wave-format';
import { littleWriter } from '../bytes';
import { fourccOf } from '../codec-tags';
import type { Sink } from '../io/sink';
import { bitmapInfoBytes } from '../raw/dib';
import { DEFAULT_FRAME_RATE, frameIndex, frameTime } from '../time';
import type { VideoConfig, VideoInit } from '../types';
import { InterleavingMuxer, type Job, type Writer } from '../writing/interleaver';
import { PcmTrack } from '../writing/pcm-track';
import { chunk, headerList, SUPER_INDEX_ENTRIES, type WrittenStream } from './header-list';

/** Old readers see only the first RIFF segment, and some of them only if it is under 1 GiB. */
const SEGMENT_BYTES = 2 ** 30 - 2 ** 20;
/** What a size says until it is known, and for good in a pipe. */
const UNKNOWN_SIZE = 0xffffffff;
/** The longest gap in time that empty chunks fill; a longer one comes from a damaged timestamp. */
const MAX_REPEATS = 2 ** 16;
/** In frames of sound. It is over a half, so that rounding does not add and drop frames by turns. */
const LARGEST_SLIP = 0.75;
const AVIIF_KEYFRAME = 0x10;
/** No frame is longer, so with this block size each counts as one tick. */
const [LONGEST_MPEG_FRAME, LONGEST_AC3_FRAME] = [1729, 3840];

function opening(id: 'RIFF' | 'LIST', type: string): Uint8Array {
  return littleWriter().latin1(id).u32(UNKNOWN_SIZE).latin1(type).finish();
}

/** For MPEG audio a silent frame: this one's header, without a checksum, and zeros. For AC-3, padding. */
function filler(frame: Uint8Array): Uint8Array {
  if (frame[0] !== 0xff) return new Uint8Array(2);
  return frame.map((byte, at) => (at === 1 ? byte | 1 : at < 4 ? byte : 0));
}

function newStream(fields: Pick<WrittenStream, 'id' | 'kind' | 'rate' | 'sampleSize' | 'format'>): WrittenStream {
  return { ...fields, start: 0, length: 0, bytes: 0, largest: 0, indexes: [] };
}

function videoStream(video: VideoConfig): WrittenStream {
  const [fourcc, rate] = [fourccOf(video.codec), video.frameRate ?? DEFAULT_FRAME_RATE];
  if (Math.max(rate.numerator, rate.denominator) >= 2 ** 32) throw unsupported('AVI cannot hold this frame rate');
  const format = (): Uint8Array => bitmapInfoBytes(video, { fourcc, bitCount: video.format === 'RGBA' ? 32 : 24 });
  return newStream({ id: '00dc', kind: `vids${fourcc}`, rate, sampleSize: 0, format });
}

/** A tick is a sample of PCM, or a frame of coded sound. */
function audioStream(audio: AudioConfig): WrittenStream {
  const { codec, sampleRate } = audio;
  const sampleSize = pcmFrameBytes(audio);
  const samples = sampleSize ? 1 : codec === 'ac3' ? 1536 : codec === 'mp3' && sampleRate < 32000 ? 576 : 1152;
  const blockAlign = sampleSize || (codec === 'ac3' ? LONGEST_AC3_FRAME : LONGEST_MPEG_FRAME);
  const format = ({ bytes, length }: WrittenStream): Uint8Array =>
    waveFormatBytes(audio, blockAlign, ((length ? bytes / length : blockAlign) * sampleRate) / samples);
  return newStream({
    id: '01wb',
    kind: 'auds\0\0\0\0',
    rate: { numerator: sampleRate, denominator: samples },
    sampleSize,
    format,
  });
}

class AviWriter implements Writer {
  private readonly streams: WrittenStream[];
  /** RV60's frames are out of order, so they are written back to back, from this time on. */
  private readonly origin: number | undefined;
  private readonly pcm: PcmTrack | undefined;
  /** The current segment, and where its RIFF and `movi` headers are. */
  private segment = {
    riff: 0,
    movi: 0,
    chunks: [] as { stream: WrittenStream; offset: number; size: number; key: boolean }[],
  };
  private position = 0;
  /** When the last frame ends. */
  private end = 0;

  constructor(
    private readonly job: Job,
    private readonly segmentBytes: number,
  ) {
    const { video, audio, first } = job;
    this.streams = audio ? [videoStream(video), audioStream(audio)] : [videoStream(video)];
    this.origin = video.codec === 'rv60' ? (first.video?.timestamp ?? 0) : undefined;
    const start = Math.max(0, (first.audio?.timestamp ?? 0) - (this.origin ?? 0));
    if (audio && pcmFrameBytes(audio)) this.pcm = new PcmTrack(audio, this.origin ?? 0);
    else if (audio) this.streams[1].start = frameIndex(start, this.streams[1].rate);
  }

  /** AVI has no timestamps, so a gap in them becomes empty chunks, which repeat the picture. */
  async video({ data, key, timestamp, duration }: Packet): Promise<void> {
    const [stream] = this.streams;
    if (this.origin === undefined) await this.repeatUntil(timestamp);
    // A duration counts only for whole frames, so that rounding adds none.
    this.end = Math.max(this.end, timestamp - (this.origin ?? 0) + duration - frameTime(1, stream.rate) / 4);
    await this.writeChunk(stream, data, key);
  }

  async audio(packet: Packet): Promise<void> {
    const stream = this.streams[1];
    for (const data of this.pcm?.fit(packet) ?? this.inStep(packet)) await this.writeChunk(stream, data, true);
  }

  async finish(): Promise<void> {
    if (this.position === 0) await this.startSegment();
    if (this.origin === undefined) await this.repeatUntil(this.end);
    await this.endSegment(this.streams[0].indexes.length > 0);
    await this.job.sink.patch?.(12, headerList(this.job.video, this.streams));
  }

  /** Each chunk of coded sound is one tick. So a gap needs fillers, and a frame that comes too early is left out. */
  private inStep({ data, timestamp }: Packet): Uint8Array[] {
    const { rate, start, length } = this.streams[1];
    const late = ((timestamp - (this.origin ?? 0)) * rate.numerator) / (1e6 * rate.denominator) - start - length;
    const gap = Math.abs(late) > LARGEST_SLIP && Math.abs(late) <= MAX_REPEATS ? Math.round(late) : 0;
    return gap < 0 ? [] : [...Array.from({ length: gap }, () => filler(data)), data];
  }

  private async repeatUntil(time: number): Promise<void> {
    const [stream] = this.streams;
    const gap = stream.length === 0 ? 0 : frameIndex(time, stream.rate) - stream.length;
    for (let i = 0; i < gap && gap <= MAX_REPEATS; i++) await this.writeChunk(stream, new Uint8Array(), false);
  }

  private async writeChunk(stream: WrittenStream, data: Uint8Array, key: boolean): Promise<void> {
    if (this.position === 0) await this.startSegment();
    const { riff, chunks } = this.segment;
    const indexBytes = 24 * (chunks.length + 1);
    if (chunks.length > 0 && this.position - riff + data.length + indexBytes > this.segmentBytes) {
      await this.endSegment(true);
      await this.startSegment();
    }
    this.segment.chunks.push({ stream, offset: this.position, size: data.length, key });
    stream.length += stream.sampleSize ? data.length / stream.sampleSize : 1;
    stream.bytes += data.length;
    stream.largest = Math.max(stream.largest, data.length);
    await this.append(chunk(stream.id, data));
  }

  private async startSegment(): Promise<void> {
    if (this.streams[0].indexes.length === SUPER_INDEX_ENTRIES) {
      throw new CodecError('limit-exceeded', `an AVI file holds at most ${SUPER_INDEX_ENTRIES} GiB; use Matroska`);
    }
    const riff = this.position;
    await this.append(
      riff ? opening('RIFF', 'AVIX') : concatBytes([opening('RIFF', 'AVI '), headerList(this.job.video, this.streams)]),
    );
    this.segment = { riff, movi: this.position, chunks: [] };
    await this.append(opening('LIST', 'movi'));
  }

  private async endSegment(openDml: boolean): Promise<void> {
    const { riff, movi, chunks } = this.segment;
    for (const stream of openDml ? this.streams : []) {
      const own = chunks.filter((each) => each.stream === stream);
      const table = littleWriter().u16(2).u8(0).u8(1).u32(own.length).latin1(stream.id).u64(movi).u32(0);
      for (const { offset, size, key } of own) table.u32(offset + 8 - movi).u32(key ? size : size + 2 ** 31);
      const length = stream.indexes.reduce((rest, index) => rest - index.length, stream.length);
      stream.indexes.push({ offset: this.position, size: 8 + table.length, length });
      await this.append(chunk(`ix${stream.id.slice(0, 2)}`, table.finish()));
    }
    await this.fillInSize(movi);
    if (riff === 0) {
      const table = littleWriter();
      for (const { stream, offset, size, key } of chunks) {
        table.latin1(stream.id).u32(key ? AVIIF_KEYFRAME : 0);
        table.u32(offset - movi - 8).u32(size);
      }
      await this.append(chunk('idx1', table.finish()));
    }
    await this.fillInSize(riff);
  }

  private async fillInSize(offset: number): Promise<void> {
    const size = this.position - offset - 8;
    await this.job.sink.patch?.(offset + 4, littleWriter().u32(size).finish());
  }

  private append(bytes: Uint8Array): Promise<void> {
    this.position += bytes.length;
    return this.job.sink.write(bytes);
  }
}

/** Writes Snow, RV60 or BTIC1H as AVI, with sound if `audio` is given, an index, and OpenDML segments past 1 GiB. */
export class AviMuxer extends InterleavingMuxer {
  /** @internal */
  segmentBytes = SEGMENT_BYTES;

  constructor(sink: Sink, video: VideoInit, audio?: AudioConfig) {
    super({ container: 'avi', sink, video, audio }, (job) => new AviWriter(job, this.segmentBytes));
  }
}
