import { concatBytes } from '@x/bitio';
import type { Packet, Rational } from '@x/core';
import { littleWriter } from '../bytes';
import type { Sink } from '../io/sink';
import { DEFAULT_FRAME_RATE, frameIndex } from '../time';
import type { Muxer, VideoInit } from '../types';
import { resolveVideo } from '../writing/checks';
import { VideoFeed } from '../writing/video-feed';
import { withTemporalDelimiter } from './obu';

const FILE_HEADER = 32;
const FRAME_COUNT_AT = 24;

/** Writes AV1 as IVF. */
export class IvfMuxer implements Muxer {
  private readonly feed: VideoFeed;
  private readonly ticksPerSecond: Rational;
  private unwritten: Uint8Array;
  private frames = 0;
  private lastTick = -1;

  constructor(
    private readonly sink: Sink,
    init: VideoInit,
  ) {
    const video = resolveVideo('ivf', init);
    const { width, height, frameRate = DEFAULT_FRAME_RATE, variableRate } = video;
    this.feed = new VideoFeed(video);
    this.ticksPerSecond = variableRate ? { numerator: 1000, denominator: 1 } : frameRate;
    const header = littleWriter().latin1('DKIF').u16(0).u16(FILE_HEADER).latin1('AV01').u16(width).u16(height);
    this.unwritten = header.u32(this.ticksPerSecond.numerator).u32(this.ticksPerSecond.denominator).zeros(8).finish();
  }

  async write(given: Packet): Promise<void> {
    const [packet] = this.feed.add(given);
    const data = withTemporalDelimiter(packet.data);
    this.frames++;
    this.lastTick = Math.max(this.lastTick + 1, frameIndex(packet.timestamp, this.ticksPerSecond));
    await this.append(littleWriter().u32(data.length).u64(this.lastTick).finish(), data);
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

/** Writes AV1 as a bare .obu stream. */
export class ObuMuxer implements Muxer {
  private readonly feed: VideoFeed;

  constructor(
    private readonly sink: Sink,
    video: VideoInit,
  ) {
    this.feed = new VideoFeed(resolveVideo('obu', video));
  }

  async write(packet: Packet): Promise<void> {
    await this.sink.write(withTemporalDelimiter(this.feed.add(packet)[0].data));
  }

  finish(): Promise<void> {
    return Promise.resolve();
  }
}
