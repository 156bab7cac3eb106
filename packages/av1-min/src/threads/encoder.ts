import type { AsyncEncoder, EncodeOptions, Frame, Packet, WorkerPool } from '@x/core';
import { Lifecycle } from '@x/core/kit';
import type { Av1EncoderOptions } from '../encoder';
import { FrameEncoder } from '../encoding/video/frame-encoder';
import { Planner } from '../encoding/video/planner';
import { codecString } from '../syntax/sequence';
import { Dispatcher } from './dispatcher';

/** Until this many pixels have come in, frames are coded on the calling thread. */
const SMALL_JOB = 500_000;

/** An `Av1Encoder` that codes several frames at once, with the same output. With `lowDelay` or `maxBitrate` there is only ever one. */
export class ThreadedAv1Encoder implements AsyncEncoder {
  /** For WebCodecs and containers, such as `av01.0.04M.08`. */
  readonly codecString: string;
  /** The av1C record, with the sequence header. */
  readonly description: Uint8Array;
  private readonly lifecycle: Lifecycle;
  private readonly planner: Planner;
  private readonly dispatcher: Dispatcher;
  private local: FrameEncoder | undefined;
  private pixels = 0;

  constructor(options: Av1EncoderOptions, pool: WorkerPool) {
    this.lifecycle = new Lifecycle(pool, { role: 'encoder' });
    this.planner = new Planner(options);
    const { sequence, description, settings } = this.planner;
    this.codecString = codecString(sequence);
    this.description = description;
    this.dispatcher = new Dispatcher(this.lifecycle, { sequence, simd: settings.simd, alone: false });
  }

  /** Takes a frame of the size and format that the encoder was made for, and returns the packets that are ready. */
  encode(frame: Frame, options?: EncodeOptions): Promise<Packet[]> {
    return this.lifecycle.run(async () => {
      const { planner } = this;
      planner.push(frame, options);
      this.pixels += frame.width * frame.height;
      if (this.isLocal) return this.codeHere();
      this.dispatcher.start();
      // The look-ahead runs on this thread, so answers are let in between frames.
      await new Promise((resolve) => setTimeout(resolve));
      return this.collect(() => planner.backlog === 0);
    });
  }

  /** Returns the remaining packets. A frame that follows is a key frame. */
  flush(): Promise<Packet[]> {
    return this.lifecycle.run(() => {
      const { planner, dispatcher } = this;
      planner.flush();
      return this.isLocal ? this.codeHere() : this.collect(() => dispatcher.isEmpty);
    });
  }

  /** Frees what it holds in the workers. */
  close(): void {
    this.lifecycle.close();
  }

  private get isLocal(): boolean {
    return this.pixels < SMALL_JOB || this.planner.isSerial;
  }

  private codeHere(): Packet[] {
    const { sequence, settings } = this.planner;
    this.local ??= new FrameEncoder({ sequence, simd: settings.simd, alone: this.planner.isSerial });
    return this.planner.drain(this.local);
  }

  private async collect(isDone: () => boolean): Promise<Packet[]> {
    const { planner, dispatcher } = this;
    const packets = [];
    for (;;) {
      for (const { ticket, result } of dispatcher.takeFinished()) packets.push(...planner.complete(ticket, result));
      for (let ticket; (ticket = planner.next());) dispatcher.add(ticket);
      if (isDone()) return packets;
      await this.lifecycle.progress();
    }
  }
}
