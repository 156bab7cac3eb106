import { CodecError, type Limits, type Packet } from '@x/core';
import { concealsLoss } from '../codec-tags';
import { frameTime } from '../time';
import type { VideoTrack } from '../types';
import type { DataPacket } from './packets';
import { PictureTimes } from './picture-times';
import { Reassembler, withFragmentTable, type VideoFrame } from './records';

/** Damage stands in its place among the packets. */
export type VideoEvent = Packet | string | CodecError;

/**
 * Turns a stream's packets into the codec's. RV40 and RV30 get all that arrives, and conceal the rest. Other decoders
 * could not tell that a frame is lost and would show wrong pictures, so what depends on one is kept back.
 */
export class VideoAssembler {
  private readonly reassembler: Reassembler;
  private readonly times: PictureTimes | undefined;
  private readonly duration: number;
  private state: 'sound' | 'doubtful' | 'lost' = 'sound';
  private nextNumber: number | undefined;
  /** The B frames that are shown before the key frame that ends a loss lean on what came before it. */
  private resumedAt = 0;

  constructor({ codec, frameRate }: VideoTrack, limits: Limits | undefined) {
    this.reassembler = new Reassembler(limits);
    this.times = concealsLoss(codec) ? new PictureTimes(codec) : undefined;
    this.duration = frameRate ? frameTime(1, frameRate) : 0;
  }

  /** Damage may have hit only the sound, so the next frame's number decides whether video was lost. */
  doubt(): void {
    if (this.state === 'sound') this.state = 'doubtful';
  }

  add(packet: DataPacket): VideoEvent[] {
    const events: VideoEvent[] = [];
    try {
      for (const frame of this.reassembler.add(packet)) events.push(...this.judge(frame, packet.isCut));
    } catch (error) {
      if (!(error instanceof CodecError)) throw error;
      this.state = 'lost';
      // The end of the file is the cause, and is reported by itself.
      if (!packet.isCut) events.push(error);
    }
    return events;
  }

  finish(): VideoEvent[] {
    return this.reassembler.finish().flatMap((frame) => [...this.judge(frame, true)]);
  }

  /** A cut file ends with its last whole frame, since concealing would only add a broken picture. */
  private *judge(frame: VideoFrame, isAtEnd: boolean): Generator<VideoEvent, void> {
    const { key, number, size, received } = frame;
    const isWhole = received === size;
    const isAfterGap = this.state === 'doubtful' && number !== (this.nextNumber ?? number);
    this.nextNumber = (number + 1) & 255;
    if (isAfterGap) yield `video frames are missing before ${frame.milliseconds} ms`;
    if (!isWhole) yield `a frame has ${received} of its ${size} bytes`;
    if (isAfterGap || !isWhole) this.state = 'lost';
    if (this.times ? isAtEnd && !isWhole : !isWhole || (this.state === 'lost' && !key)) return;
    if (key) this.resumedAt = this.state === 'lost' ? frame.milliseconds : 0;
    this.state = 'sound';
    if (!this.times && frame.milliseconds < this.resumedAt) return;
    const timestamp = 1000 * (this.times?.millisecondsOf(frame) ?? frame.milliseconds);
    yield { data: withFragmentTable(frame.fragments), key, timestamp, duration: this.duration };
  }
}
