import { CodecError, type Limits, type Packet } from '@x/core';
import { reportDamage } from '../damage';
import type { Source } from '../io/source';
import { windowed } from '../io/window';
import { frameTime } from '../time';
import type { Demuxer, InputFormat, ReadOptions } from '../types';
import { readHeaders, tagAt, type Headers } from './headers';
import { PacketWalker } from './packets';
import { Reassembler, type VideoFrame } from './records';
import { isVideo, seek } from './seek';

/**
 * Keeps back the frames that depend on a lost one. A decoder could not tell, and would show wrong pictures.
 *
 * Damage may have hit only the audio, so the frame numbers decide whether video was lost.
 */
class LossFilter {
  private state: 'sound' | 'doubtful' | 'lost' = 'sound';
  private nextNumber: number | undefined;
  /** The B frames that are shown before the key frame that ends a loss lean on what came before it. */
  private resumedAt: number | undefined;

  doubt(): void {
    if (this.state === 'sound') this.state = 'doubtful';
  }

  lose(): void {
    this.state = 'lost';
  }

  /** Whether this frame shows that some before it were lost, though nothing has said so. */
  revealsLoss({ number }: VideoFrame): boolean {
    return this.state === 'doubtful' && this.nextNumber !== undefined && number !== this.nextNumber;
  }

  admits({ key, number, milliseconds }: VideoFrame): boolean {
    this.nextNumber = (number + 1) & 255;
    if (this.state === 'lost' && !key) return false;
    if (key) this.resumedAt = this.state === 'lost' ? milliseconds : undefined;
    this.state = 'sound';
    return milliseconds >= (this.resumedAt ?? 0);
  }
}

async function* readFrames(
  source: Source,
  headers: Headers,
  options: ReadOptions,
  limits?: Limits,
): AsyncGenerator<Packet, void> {
  if (!headers.video) return;
  const { frameRate } = headers.video.track;
  const duration = frameRate ? frameTime(1, frameRate) : 0;
  const filter = new LossFilter();
  // Damage is told in its place among the frames, and outside the `try` below, since telling may throw.
  const events: (VideoFrame | string | CodecError)[] = [];
  const start = options.start ? await seek(source, headers, options.start / 1000) : headers.dataOffset;
  let walkDamage: string | undefined;
  const walker = new PacketWalker(source, headers, start, (message) => (walkDamage = message));
  const reassembler = new Reassembler(limits, (message) => events.push(message));
  for (let isDone = false; !isDone; events.length = 0) {
    const packet = await walker.next();
    isDone = !packet;
    if (walkDamage ?? (packet && !headers.streams.has(packet.stream))) filter.doubt();
    if (walkDamage && !packet?.isCut) reportDamage(options, walkDamage);
    try {
      if (!packet) reassembler.finish();
      else if (isVideo(headers, packet)) for (const frame of reassembler.add(packet)) events.push(frame);
    } catch (error) {
      if (!(error instanceof CodecError)) throw error;
      events.push(error);
    }
    for (const event of events) {
      const isDamage = typeof event === 'string' || event instanceof CodecError;
      if (isDamage || filter.revealsLoss(event)) {
        filter.lose();
        reportDamage(options, isDamage ? event : `video frames are missing before ${event.milliseconds} ms`);
      }
      if (!isDamage && filter.admits(event))
        yield { data: event.data, key: event.key, timestamp: 1000 * event.milliseconds, duration };
    }
    if (walkDamage && packet?.isCut) reportDamage(options, walkDamage);
    walkDamage = undefined;
  }
}

/** RealMedia: .rm, .rmvb and .rmhd. */
export const realmedia: InputFormat = {
  recognises: (head) => tagAt(head) === '.ra\xfd' || (/^\.RM[FP]$/.test(tagAt(head)) && head[4] === 0 && head[5] === 0),

  async open(file, limits): Promise<Demuxer> {
    const source = windowed(file);
    const headers = await readHeaders(source, limits);
    const { tracks, metadata, video } = headers;
    const packets = (options: ReadOptions = {}): AsyncGenerator<Packet, void> =>
      readFrames(source, headers, options, limits);
    return { container: 'realmedia', tracks, video: video?.track, metadata, packets };
  },
};
