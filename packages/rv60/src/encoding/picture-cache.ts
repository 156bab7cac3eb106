import type { FrameJob } from './job';

/** A job's two anchors and its own picture. */
export const CACHE_SIZE = 3;

/**
 * Which picture is in which slot of a frame encoder. A copy that sees the same jobs knows which anchors to send to it.
 *
 * One that does every job in coding order never misses any.
 */
export class PictureCache {
  private readonly slots = new Array<number>(CACHE_SIZE).fill(-1);

  /** Where a picture is, or -1. */
  slotOf(index: number): number {
    return this.slots.indexOf(index);
  }

  /** Finds slots for a job's pictures, and returns the anchors that were not here. */
  admit({ index, anchors }: Pick<FrameJob, 'index' | 'anchors'>): number[] {
    const missing = anchors.filter((anchor) => !this.slots.includes(anchor));
    const needed = [...anchors, index];
    for (const newcomer of needed.filter((each) => !this.slots.includes(each))) {
      const unneeded = this.slots.filter((held) => !needed.includes(held));
      this.slots[this.slotOf(Math.min(...unneeded))] = newcomer;
    }
    return missing;
  }
}
