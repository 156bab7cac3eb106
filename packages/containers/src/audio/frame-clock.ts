import type { Packet } from '@x/core';
import type { Chunk } from '../reader';

/** Gives frames the time of their chunk, and counts on from there without rounding. */
export class FrameClock {
  time = 0;

  set({ timestamp, follows }: Chunk): void {
    if (!follows) this.time = timestamp;
  }

  stamp(data: Uint8Array, duration: number): Packet {
    const timestamp = Math.round(this.time);
    this.time += duration;
    return { data, key: true, timestamp, duration: Math.round(this.time) - timestamp };
  }
}
