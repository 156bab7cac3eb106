// Gives each band its class from the scales and the bits that are left (format.md, 5).
import { invalidData } from '@x/core/kit';
import { MOST_CODED_BANDS } from './setup';
import type { SideInfo } from './side-info';
import { BIT_COSTS } from './tables';

/** The class that has no bits. */
export const NOISE_CLASS = 7;
const MOST_RUNGS = 127;

function classAt(threshold: number, scale: number): number {
  return Math.max(0, Math.min((threshold - scale) >> 1, NOISE_CLASS));
}

/**
 * One end of the ladder: a copy of the classes that moves one way, a band at a time.
 *
 * Each move takes a band's rank beyond the one at hand. So one sweep over the bands for each rank finds them in the right
 * order, with no search for the best.
 */
class LadderEnd {
  readonly classes = new Int32Array(MOST_CODED_BANDS);
  cost = 0;
  private count = 0;
  private rank = 0;
  /** How many bands the sweep has passed. */
  private swept = 0;

  /** `step` is 1 for the coarse end and -1 for the fine one, and no band moves beyond `lastClass`. */
  constructor(
    private readonly step: number,
    private readonly lastClass: number,
  ) {}

  start(scales: Int32Array, count: number, threshold: number): void {
    const { classes, step } = this;
    let cost = 0;
    let first = 1000;
    for (let band = 0; band < count; band++) {
      cost += BIT_COSTS[(classes[band] = classAt(threshold, scales[band]))];
      if (classes[band] !== this.lastClass) first = Math.min(first, step * (scales[band] + 2 * classes[band]));
    }
    this.cost = cost;
    this.count = count;
    this.rank = step * first;
    this.swept = 0;
  }

  /** Moves the next band and returns it, or -1 if all are at the last class. */
  move(scales: Int32Array): number {
    const { classes, count, step, lastClass } = this;
    if (this.cost === count * BIT_COSTS[lastClass]) return -1;
    for (let { rank, swept } = this; ; swept++) {
      if (swept === count) {
        rank += step;
        swept = 0;
      }
      const band = step > 0 ? count - 1 - swept : swept;
      const before = classes[band];
      if (scales[band] + 2 * before !== rank || before === lastClass) continue;
      classes[band] += step;
      this.cost += BIT_COSTS[before + step] - BIT_COSTS[before];
      this.rank = rank;
      this.swept = swept + 1;
      return band;
    }
  }
}

export class ClassLadder {
  private readonly fine = new LadderEnd(-1, 0);
  private readonly coarse = new LadderEnd(1, NOISE_CLASS);
  /** The list of bands, which grows both ways from the middle. */
  private readonly list = new Int32Array(2 * MOST_RUNGS);

  /** The classes of `count` bands, valid until the next call. */
  choose({ scales, rung, rungs }: SideInfo, count: number, bitsLeft: number, samples: number): Int32Array {
    const { fine, coarse, list } = this;
    const allowance = bitsLeft > samples ? samples + ((5 * (bitsLeft - samples)) >> 3) : bitsLeft;
    let threshold = -32;
    for (let step = 32; step > 0; step >>= 1) {
      let cost = 0;
      for (let band = 0; band < count; band++) cost += BIT_COSTS[classAt(threshold + step, scales[band])];
      if (cost >= allowance - 32) threshold += step;
    }
    fine.start(scales, count, threshold);
    coarse.start(scales, count, threshold);
    let front = MOST_RUNGS;
    let end = MOST_RUNGS;
    while (end - front < rungs) {
      const isTooCostly = fine.cost + coarse.cost > 2 * allowance;
      const band = (isTooCostly ? coarse : fine).move(scales);
      if (band < 0) break;
      list[isTooCostly ? end++ : --front] = band;
    }
    for (let at = front; at < front + rung; at++) {
      if (++fine.classes[at < end ? list[at] : 0] > NOISE_CLASS) throw invalidData('a class is out of range');
    }
    return fine.classes;
  }
}
