import type { Heap } from '@x/core';
import { BIT, TOP_LEVEL } from '../plain/optimise-band';

/** Quiet, and then each bit length of a 16-bit activity. */
const ROWS = 17;
/** Optimisation leaves large magnitudes alone, so the rows of larger activities keep their prior. */
const LEARNED_ROWS = 8;
/** What a frame's counts are still worth one frame later. */
const MEMORY = 0.85;

/** What magnitudes roughly cost in one band, learned from what the frames before coded there. */
export class LevelCosts {
  /** The heap bytes that one takes. */
  static readonly BYTES = 6 * 16 * ROWS;
  /** The prices, sign included, as `optimiseBand` reads them. */
  readonly bits: Int16Array;
  /** For `countLevels` to fill before {@link LevelCosts.learn}. */
  readonly latest: Int32Array;
  private readonly counts = new Float32Array(16 * ROWS);

  constructor(heap: Heap) {
    this.bits = heap.array(Int16Array, 16 * ROWS);
    this.latest = heap.array(Int32Array, 16 * ROWS);
    for (let row = 0; row < ROWS; row++) this.update(row);
  }

  /** Takes the latest counts into account, and the positions that were no event. */
  learn(quietZeros: number): void {
    const { counts, latest } = this;
    latest[0] += quietZeros;
    for (let i = 0; i < 16 * LEARNED_ROWS; i++) counts[i] = MEMORY * counts[i] + latest[i];
    latest.fill(0);
    for (let row = 0; row < LEARNED_ROWS; row++) this.update(row);
  }

  private update(row: number): void {
    const { bits, counts } = this;
    // The prior is geometric, with a mean that follows the activity.
    const mean = row === 0 ? 0.01 : 0.08 * 2 ** (0.85 * row);
    const ratio = mean / (1 + mean);
    const weight = row === 0 ? 200 : 20;
    let total = weight;
    for (let at = 16 * row; at < 16 * row + 16; at++) total += counts[at];
    let prior = weight * (1 - ratio);
    for (let level = 0, at = 16 * row; level <= TOP_LEVEL; level++, at++) {
      const cost = Math.round(BIT * (Math.log2(total / (counts[at] + prior)) + (level > 0 ? 1 : 0)));
      bits[at] = level > 1 ? Math.min(Math.max(cost, bits[at - 1]), bits[at - 1] + 6 * BIT) : cost;
      prior *= level > 0 ? Math.max(ratio, 0.3) : ratio;
    }
  }
}
