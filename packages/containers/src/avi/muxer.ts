import { concatBytes } from '@x/bitio';
import { CodecError, unsupported, type Packet, type Rational } from '@x/core';
import { littleWriter } from '../bytes';
import { fourccOf } from '../codec-tags';
import type { Sink } from '../io/sink';
import { bitmapInfoBytes } from '../raw/dib';
import { DEFAULT_FRAME_RATE, frameIndex, frameTime, ratio } from '../time';
import type { Muxer, VideoConfig } from '../types';

/** Old readers see only the first RIFF segment, and some of them only if it is under 1 GiB. */
const SEGMENT_BYTES = 2 ** 30 - 2 ** 20;
const SUPER_INDEX_ENTRIES = 128;
/** What a size says until it is known, and for good in a pipe. */
const UNKNOWN_SIZE = 0xffffffff;
/** The longest gap in time that empty chunks fill; a longer one comes from a damaged timestamp. */
const MAX_REPEATS = 2 ** 16;
const [AVIF_HASINDEX, AVIIF_KEYFRAME] = [0x10, 0x10];

function chunk(id: string, ...parts: Uint8Array[]): Uint8Array {
  const size = parts.reduce((sum, part) => sum + part.length, 0);
  return concatBytes([littleWriter().latin1(id).u32(size).finish(), ...parts, new Uint8Array(size & 1)]);
}

function list(type: string, ...parts: Uint8Array[]): Uint8Array {
  return chunk('LIST', littleWriter().latin1(type).finish(), ...parts);
}

function opening(id: 'RIFF' | 'LIST', type: string): Uint8Array {
  return littleWriter().latin1(id).u32(UNKNOWN_SIZE).latin1(type).finish();
}

/** Writes Snow, RV60 or BTIC1H as AVI with an index, and with OpenDML segments past 1 GiB. */
export class AviMuxer implements Muxer {
  /** @internal */
  segmentBytes = SEGMENT_BYTES;
  private readonly fourcc: string;
  private readonly rate: Rational;
  private readonly indexes: { offset: number; size: number; frames: number }[] = [];
  /** The current segment, and where its RIFF and `movi` headers are. */
  private segment = { riff: 0, movi: 0, frames: [] as { offset: number; size: number; key: boolean }[] };
  private position = 0;
  private frames = 0;
  private largest = 0;

  constructor(
    private readonly sink: Sink,
    private readonly video: VideoConfig,
  ) {
    this.fourcc = fourccOf(video.codec, 'AVI');
    this.rate = video.frameRate ?? DEFAULT_FRAME_RATE;
    if (Math.max(this.rate.numerator, this.rate.denominator) >= 2 ** 32)
      throw unsupported('AVI cannot hold this frame rate');
  }

  /** AVI has no timestamps, so a gap in them becomes empty chunks, which repeat the picture. */
  async write({ data, key, timestamp }: Packet): Promise<void> {
    if (this.position === 0) await this.startSegment();
    const reorders = this.video.codec === 'rv60';
    const gap = reorders || this.frames === 0 ? 0 : frameIndex(timestamp, this.rate) - this.frames;
    for (let i = 0; i < gap && gap <= MAX_REPEATS; i++) await this.writeFrame(new Uint8Array(), false);
    await this.writeFrame(data, key);
  }

  async finish(): Promise<void> {
    if (this.position === 0) await this.startSegment();
    await this.endSegment(this.indexes.length > 0);
    await this.sink.patch?.(12, this.headerList());
  }

  private async writeFrame(data: Uint8Array, key: boolean): Promise<void> {
    const { riff, frames } = this.segment;
    const indexBytes = 24 * (frames.length + 1);
    if (frames.length > 0 && this.position - riff + data.length + indexBytes > this.segmentBytes) {
      await this.endSegment(true);
      await this.startSegment();
    }
    this.segment.frames.push({ offset: this.position, size: data.length, key });
    this.frames++;
    this.largest = Math.max(this.largest, data.length);
    await this.append(chunk('00dc', data));
  }

  private async startSegment(): Promise<void> {
    if (this.indexes.length === SUPER_INDEX_ENTRIES) {
      throw new CodecError('limit-exceeded', `an AVI file holds at most ${SUPER_INDEX_ENTRIES} GiB; use Matroska`);
    }
    const riff = this.position;
    await this.append(riff === 0 ? concatBytes([opening('RIFF', 'AVI '), this.headerList()]) : opening('RIFF', 'AVIX'));
    this.segment = { riff, movi: this.position, frames: [] };
    await this.append(opening('LIST', 'movi'));
  }

  private async endSegment(openDml: boolean): Promise<void> {
    const { riff, movi, frames } = this.segment;
    if (openDml) {
      const table = littleWriter().u16(2).u8(0).u8(1).u32(frames.length).latin1('00dc').u64(movi).u32(0);
      for (const { offset, size, key } of frames) table.u32(offset + 8 - movi).u32(key ? size : size + 2 ** 31);
      this.indexes.push({ offset: this.position, size: 8 + table.length, frames: frames.length });
      await this.append(chunk('ix00', table.finish()));
    }
    await this.fillInSize(movi);
    if (riff === 0) {
      const table = littleWriter();
      for (const { offset, size, key } of frames) {
        table.latin1('00dc').u32(key ? AVIIF_KEYFRAME : 0);
        table.u32(offset - movi - 8).u32(size);
      }
      await this.append(chunk('idx1', table.finish()));
    }
    await this.fillInSize(riff);
  }

  private headerList(): Uint8Array {
    const { width, height, format } = this.video;
    const { rate, indexes, frames, largest } = this;
    const avih = littleWriter().u32(frameTime(1, rate)).zeros(8).u32(AVIF_HASINDEX);
    avih.u32(indexes.at(0)?.frames ?? frames).u32(0);
    avih.u32(1).u32(largest).u32(width).u32(height).zeros(16);
    const strh = littleWriter().latin1('vids').latin1(this.fourcc).zeros(12).u32(rate.denominator).u32(rate.numerator);
    strh.u32(0).u32(frames).u32(largest).u32(-1).zeros(8).u16(width).u16(height);
    const strf = bitmapInfoBytes(this.video, { fourcc: this.fourcc, bitCount: format === 'RGBA' ? 32 : 24 });
    const indx = littleWriter().u16(4).u16(0).u32(indexes.length).latin1('00dc').zeros(12);
    for (const index of indexes) indx.u64(index.offset).u32(index.size).u32(index.frames);
    indx.zeros(16 * (SUPER_INDEX_ENTRIES - indexes.length));
    const stream = [
      chunk('strh', strh.finish()),
      chunk('strf', strf),
      chunk(indexes.length ? 'indx' : 'JUNK', indx.finish()),
    ];
    return list(
      'hdrl',
      chunk('avih', avih.finish()),
      list('strl', ...stream, ...this.videoProperties()),
      list('odml', chunk('dmlh', littleWriter().u32(frames).finish())),
    );
  }

  /** The `vprp` chunk, which is there only to say that pixels are not square. */
  private videoProperties(): Uint8Array[] {
    const { width, height, pixelAspect } = this.video;
    if (!pixelAspect || pixelAspect.numerator === pixelAspect.denominator) return [];
    const shape = ratio(width * pixelAspect.numerator, height * pixelAspect.denominator);
    if (!shape) return [];
    const shrink = Math.max(1, shape.numerator / 0xffff, shape.denominator / 0xffff);
    const vprp = littleWriter().zeros(8).u32(frameIndex(1e6, this.rate)).u32(width).u32(height);
    vprp.u16(Math.round(shape.denominator / shrink)).u16(Math.round(shape.numerator / shrink));
    vprp.u32(width).u32(height).u32(1).u32(height).u32(width).u32(height).u32(width).zeros(16);
    return [chunk('vprp', vprp.finish())];
  }

  private async fillInSize(offset: number): Promise<void> {
    const size = this.position - offset - 8;
    await this.sink.patch?.(offset + 4, littleWriter().u32(size).finish());
  }

  private append(bytes: Uint8Array): Promise<void> {
    this.position += bytes.length;
    return this.sink.write(bytes);
  }
}
