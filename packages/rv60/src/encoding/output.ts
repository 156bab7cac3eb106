import type { Frame, Packet } from '@x/core';
import { FrameType } from '../portable/unit';
import type { FrameEncoder } from './frame-encoder';
import type { FrameJob } from './job';
import type { Planner } from './planner';

/** Takes finished jobs in coding order: tells the planner, makes packets, and shows reconstructions in display order. */
export class Output {
  private readonly planner: Planner;
  private readonly show: ((frame: Frame) => void) | undefined;
  private readonly waiting = new Map<number, Frame>();
  private shown = 0;

  constructor(planner: Planner, show: Output['show']) {
    this.planner = planner;
    this.show = show;
  }

  get wantsReconstruction(): boolean {
    return this.show !== undefined;
  }

  /** Takes a finished job, and returns its packet. */
  accept({ header, frame, index }: FrameJob, data: Uint8Array, reconstruction: Frame | undefined): Packet {
    const { timestamp, duration, colorSpace } = frame;
    this.planner.report(data.length);
    if (reconstruction) this.waiting.set(index, { ...reconstruction, timestamp, duration, colorSpace });
    for (let due = this.waiting.get(this.shown); due; due = this.waiting.get(this.shown)) {
      this.waiting.delete(this.shown++);
      this.show?.(due);
    }
    return { data, key: header.type === FrameType.I, timestamp, duration };
  }

  /** Does all the planner's jobs in this thread. Only this codes a frame again to keep to `maxBitrate`. */
  drain(encoder: FrameEncoder): Packet[] {
    const packets: Packet[] = [];
    while (this.planner.hasJobs) {
      const job = this.planner.next();
      let data = encoder.encode(job);
      for (let coarser; (coarser = this.planner.retry(job, data.length));) data = encoder.encode(coarser);
      packets.push(this.accept(job, data, this.show && encoder.reconstruction()));
    }
    return packets;
  }
}
