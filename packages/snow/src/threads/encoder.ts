import type { FramePlan } from '@x/analysis';
import type { AsyncEncoder, EncodeOptions, Frame, Packet, WorkerPool } from '@x/core';
import { Lifecycle } from '@x/core/kit';
import { motionStrips } from '../encoding/motion/field';
import { Planner } from '../encoding/planner';
import { SerialCoder } from '../encoding/serial-coder';
import type { SnowEncoderOptions } from '../encoding/settings';
import { SharedCoder } from './shared-coder';

/** Workers are started once this many pixels have come in, so that they are ready when the look-ahead is. */
const WORTH_WORKERS = 2 ** 19;

/** A `SnowEncoder` that shares each frame between the calling thread and a pool, with the same output. */
export class ThreadedSnowEncoder implements AsyncEncoder {
  private readonly lifecycle: Lifecycle;
  private readonly planner: Planner;
  private readonly plans: FramePlan[] = [];
  /** It is chosen once, since it holds the references. */
  private coder: SerialCoder | SharedCoder | undefined;
  private pixels = 0;

  constructor(options: SnowEncoderOptions, pool: WorkerPool) {
    this.lifecycle = new Lifecycle(pool, { role: 'encoder' });
    this.planner = new Planner(options);
  }

  /** Takes a frame of the size and format that the encoder was made for. */
  encode(frame: Frame, options?: EncodeOptions): Promise<Packet[]> {
    return this.lifecycle.run(() => {
      const { planner } = this;
      const { width, height, lowDelay, maxBitrate } = planner.settings;
      this.pixels += width * height;
      // Only the serial coder can code a frame again.
      if (!maxBitrate && (lowDelay || this.pixels >= WORTH_WORKERS) && motionStrips(width, height).length > 1) {
        this.coder ??= new SharedCoder(planner, this.lifecycle);
      }
      this.plans.push(...planner.push(frame, options));
      // One frame a call, so that the look-ahead always runs while the worker codes a frame's luma.
      return lowDelay ? this.drain() : this.advance();
    });
  }

  /** Returns the remaining packets. A frame that follows is a key frame. */
  flush(): Promise<Packet[]> {
    return this.lifecycle.run(() => {
      this.plans.push(...this.planner.flush());
      return this.drain();
    });
  }

  /** Frees what it holds in the workers. */
  close(): void {
    this.lifecycle.close();
  }

  private async drain(): Promise<Packet[]> {
    const packets = [];
    while (this.plans.length > 0) packets.push(...(await this.advance()));
    return this.coder instanceof SharedCoder ? [...packets, ...(await this.coder.collect())] : packets;
  }

  private async advance(): Promise<Packet[]> {
    const plan = this.plans.shift();
    if (!plan) return [];
    const coder = (this.coder ??= new SerialCoder(this.planner));
    const task = this.planner.start(plan);
    return coder instanceof SharedCoder ? coder.code(task) : [coder.code(task)];
  }
}
