import { concatBytes } from '@x/bitio';
import { unsupported, type Packet, type Rational } from '@x/core';
import { hasTag, littleReader, littleWriter } from '../bytes';
import { codecName, startsKeyFrame } from '../codec-tags';
import { overrun, reportDamage } from '../damage';
import { measureFrameRate, readChunks, type Entry } from '../entries';
import type { Sink } from '../io/sink';
import type { Source } from '../io/source';
import { windowed } from '../io/window';
import { chooseTracks, type Pass, type Reader } from '../reader';
import { DEFAULT_FRAME_RATE, frameIndex, frameTime, frameTiming, ratio } from '../time';
import type { Muxer, OpenOptions, VideoConfig, VideoTrack } from '../types';
import { withTemporalDelimiter } from './obu';

const FILE_HEADER = 32;
const FRAME_HEADER = 12;
const FRAME_COUNT_AT = 24;
/** A temporal delimiter and then a sequence header, with which encoders start their key frames. */
const KEY_FRAME_START = '\x12\x00\x0a';

export async function openIvf(file: Source, options: OpenOptions): Promise<Reader> {
  const source = windowed(file);
  const header = littleReader(await source.read(0, FILE_HEADER), 'the IVF header').skip(8);
  const video: VideoTrack = {
    type: 'video',
    codec: codecName(header.latin1(4)),
    width: header.u16(),
    height: header.u16(),
  };
  const ticksPerSecond = ratio(header.u32(), header.u32());
  video.frameCount = header.u32() || undefined;

  async function* walk(pass: Pass): AsyncGenerator<Entry> {
    for (let offset = FILE_HEADER; ;) {
      const head = await source.read(offset, FRAME_HEADER + KEY_FRAME_START.length);
      if (head.length === 0) return;
      if (head.length < FRAME_HEADER) return reportDamage(pass, overrun(offset, undefined));
      const reader = littleReader(head, 'an IVF frame header');
      const size = reader.u32();
      const frame = head.subarray(FRAME_HEADER);
      const key = offset === FILE_HEADER || (startsKeyFrame(video.codec, frame) ?? hasTag(frame, KEY_FRAME_START));
      yield { offset: offset + FRAME_HEADER, size, key, ...frameTiming(reader.u64(), ticksPerSecond) };
      offset += FRAME_HEADER + size;
    }
  }

  // The header's rate is a time base, which is often finer than the frames.
  const fine = frameTime(1, ticksPerSecond) <= 1000 && source.size !== undefined;
  video.frameRate = fine ? await measureFrameRate(walk, frameTime(1, ticksPerSecond)) : ticksPerSecond;
  return {
    container: 'ivf',
    tracks: [video],
    ...chooseTracks([video], options),
    metadata: {},
    read: (pass) => readChunks(source, walk, pass, options.limits),
  };
}

/** Writes AV1 as IVF. */
export class IvfMuxer implements Muxer {
  private readonly ticksPerSecond: Rational;
  private unwritten: Uint8Array;
  private frames = 0;
  private lastTick = -1;

  constructor(
    private readonly sink: Sink,
    { codec, width, height, frameRate = DEFAULT_FRAME_RATE, variableRate }: VideoConfig,
  ) {
    if (codec !== 'av1') throw unsupported(`${codec} cannot be written to IVF`);
    this.ticksPerSecond = variableRate ? { numerator: 1000, denominator: 1 } : frameRate;
    const header = littleWriter().latin1('DKIF').u16(0).u16(FILE_HEADER).latin1('AV01').u16(width).u16(height);
    this.unwritten = header.u32(this.ticksPerSecond.numerator).u32(this.ticksPerSecond.denominator).zeros(8).finish();
  }

  write(packet: Packet): Promise<void> {
    const data = withTemporalDelimiter(packet.data);
    this.frames++;
    this.lastTick = Math.max(this.lastTick + 1, frameIndex(packet.timestamp, this.ticksPerSecond));
    return this.append(littleWriter().u32(data.length).u64(this.lastTick).finish(), data);
  }

  async finish(): Promise<void> {
    await this.append();
    await this.sink.patch?.(FRAME_COUNT_AT, littleWriter().u32(this.frames).finish());
  }

  private append(...parts: Uint8Array[]): Promise<void> {
    const bytes = concatBytes([this.unwritten, ...parts]);
    this.unwritten = new Uint8Array();
    return this.sink.write(bytes);
  }
}
