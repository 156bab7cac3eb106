import type { AsyncEncoder, EncodeOptions, Frame, Packet, WorkerPool } from '@x/core';
import { Lifecycle, type EncoderSettings } from '@x/core/kit';
import type { Rv60EncoderOptions } from '../encoder';
import { FrameEncoder } from '../encoding/frame-encoder';
import { Output } from '../encoding/output';
import { Planner } from '../encoding/planner';
import { resolveSettings } from '../encoding/settings';
import { Scheduler, type Task } from './scheduler';

/** A stream with fewer pixels in all is done before workers could have started. */
const FEWEST_PIXELS = 500_000;
/** Frames depend on each other too closely to keep more workers busy. */
const MOST_LANES = 6;

/**
 * An `Rv60Encoder` on the workers of a pool, with the same packets. They come out some calls later.
 *
 * Small streams, and those with `lowDelay` or `maxBitrate`, are encoded in the calling thread.
 */
export class ThreadedRv60Encoder implements AsyncEncoder {
  private readonly settings: EncoderSettings;
  private readonly lifecycle: Lifecycle;
  private readonly planner: Planner;
  private readonly output: Output;
  /** In coding order. */
  private readonly tasks: Task[] = [];
  private scheduler: Scheduler | undefined;
  private inline: FrameEncoder | undefined;
  private pixels = 0;

  constructor(options: Rv60EncoderOptions, pool: WorkerPool) {
    this.settings = resolveSettings(options);
    this.lifecycle = new Lifecycle(pool, { role: 'encoder', outlivesWorkers: true });
    this.planner = new Planner(this.settings);
    this.output = new Output(this.planner, options.onReconstruction);
  }

  /** Takes a frame of the size that the encoder was made for, and returns the packets that are ready. */
  encode(frame: Frame, options?: EncodeOptions): Promise<Packet[]> {
    return this.lifecycle.run(() => {
      this.planner.push(frame, options);
      this.pixels += frame.width * frame.height;
      this.scheduler ??= this.startWorkers();
      return this.advance(false);
    });
  }

  /** Returns the remaining packets. A frame that follows is a key frame. */
  flush(): Promise<Packet[]> {
    return this.lifecycle.run(() => {
      this.planner.flush();
      return this.advance(true);
    });
  }

  /** Frees what it holds in the workers. */
  close(): void {
    this.lifecycle.close();
  }

  /** They start while the look-ahead fills. Tiny pictures fill it first, and then stay on this thread. */
  private startWorkers(): Scheduler | undefined {
    const { settings, lifecycle } = this;
    const isSerial = settings.lowDelay || settings.maxBitrate !== undefined;
    if (this.inline || isSerial || lifecycle.size < 2 || this.pixels < FEWEST_PIXELS) return undefined;
    const options = { settings, wantsReconstruction: this.output.wantsReconstruction };
    return new Scheduler(options, lifecycle, Math.min(lifecycle.size, MOST_LANES));
  }

  /** Goes on until every planned frame is under way, or with `isEnding`, done. */
  private async advance(isEnding: boolean): Promise<Packet[]> {
    const { planner, scheduler, tasks, output } = this;
    if (!scheduler) return planner.hasJobs ? output.drain((this.inline ??= new FrameEncoder(this.settings))) : [];
    const packets: Packet[] = [];
    // Lets in the workers' messages, which a caller that never waits for anything else would keep out.
    if (tasks.length > 0) await nextTask();
    for (;;) {
      for (let result = tasks.at(0)?.result; result?.data; result = tasks.at(0)?.result) {
        packets.push(output.accept(tasks.splice(0, 1)[0].job, result.data, result.reconstruction));
      }
      while (planner.hasJobs && tasks.length <= planner.lag) tasks.push(scheduler.add(planner.next()));
      if (!planner.hasJobs && !(isEnding && tasks.length > 0)) return packets;
      await this.lifecycle.progress();
    }
  }
}

function nextTask(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve));
}
