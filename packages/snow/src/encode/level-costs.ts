import type { CodedBand } from '../syntax/write-bands';

/** Magnitudes from here up share one cost. */
export const TOP_LEVEL = 15;
/** Quiet, and then each bit length of a 16-bit activity. */
const CLASSES = 17;

/** Where the costs for an activity start. */
export function costRow(activity: number): number {
  return (32 - Math.clz32(activity)) << 4;
}

/** What magnitudes roughly cost in one band, learned from what the frames before coded there. */
export class LevelCosts {
  /** Bits, sign included, at `costRow(activity) + min(magnitude, TOP_LEVEL)`. */
  readonly bits = new Float32Array(16 * CLASSES);
  private readonly counts = new Float32Array(16 * CLASSES);

  constructor() {
    this.update();
  }

  /** Takes a band that was coded into account. */
  learn({ events, values, activities, origin, stride, width, height }: CodedBand): void {
    const { counts } = this;
    for (let i = 0; i < counts.length; i++) counts[i] *= 0.85;
    counts[0] += width * height - events.length;
    for (let i = 0; i < events.length; i++) {
      const at = origin + (events[i] >> 16) * stride + (events[i] & 0xffff);
      counts[costRow(activities[at]) + Math.min(Math.abs(values[at]), TOP_LEVEL)]++;
    }
    this.update();
  }

  private update(): void {
    const { bits, counts } = this;
    for (let row = 0; row < CLASSES; row++) {
      // The prior is geometric, with a mean that follows the activity.
      const mean = row === 0 ? 0.01 : 0.08 * 2 ** (0.85 * row);
      const ratio = mean / (1 + mean);
      const weight = row === 0 ? 200 : 20;
      let total = weight;
      for (let at = 16 * row; at < 16 * row + 16; at++) total += counts[at];
      for (
        let level = 0, prior = weight * (1 - ratio);
        level <= TOP_LEVEL;
        level++, prior *= Math.max(ratio, level > 1 ? 0.3 : 0)
      ) {
        const at = 16 * row + level;
        const cost = Math.log2(total / (counts[at] + prior)) + (level > 0 ? 1 : 0);
        bits[at] = level > 1 ? Math.min(Math.max(cost, bits[at - 1]), bits[at - 1] + 6) : cost;
      }
    }
  }
}
