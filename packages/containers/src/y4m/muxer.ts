import { invalidOption, packedSize, type Packet } from '@x/core';
import type { Sink } from '../io/sink';
import type { Muxer, VideoInit } from '../types';
import { resolveVideo } from '../writing/checks';
import { y4mHeaderLine } from './header';

/** Writes `raw` packets (see `packFrame`) as YUV4MPEG2, which has a constant frame rate and no timestamps. */
export class Y4mMuxer implements Muxer {
  private readonly frameBytes: number;
  private unwritten: string;

  constructor(
    private readonly sink: Sink,
    video: VideoInit,
  ) {
    this.unwritten = y4mHeaderLine(resolveVideo('y4m', video));
    this.frameBytes = packedSize({ ...video, format: video.format ?? 'I420' });
  }

  async write({ data }: Pick<Packet, 'data'>): Promise<void> {
    if (data.length !== this.frameBytes)
      throw invalidOption(`a Y4M frame here has ${this.frameBytes} bytes, not ${data.length}`);
    await this.writeText('FRAME\n');
    await this.sink.write(data);
  }

  finish(): Promise<void> {
    return this.writeText('');
  }

  private writeText(text: string): Promise<void> {
    const bytes = new TextEncoder().encode(this.unwritten + text);
    this.unwritten = '';
    return this.sink.write(bytes);
  }
}
