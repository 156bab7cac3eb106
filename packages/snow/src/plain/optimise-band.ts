import type { Heap } from '@x/core/kit';
import { BIT, TOP_LEVEL } from '../portable/search/level-costs';

/** Lambdas are in 1024ths of a squared step for each bit. */
export const LAMBDA_UNIT = 1024;

/**
 * Rate-distortion optimised quantisation, over the events of `findEvents`. A value's activity lies `toActivity` bytes
 * after it. Tables have a row of 16 magnitudes for each bit length of the activity.
 */
export interface OptimisationKernels {
  /**
   * Moves each event to the other whole number beside its unquantised value if that is the better trade. A value's
   * bits include what it does to the contexts of others: a lone 1 also makes eight quiet positions busy. `child` is 0
   * at the finest level. There is a lambda for each 16x16 block, and a position is `1 << sizeLog2` luma samples wide.
   */
  optimiseBand(
    events: number,
    count: number,
    band: number,
    stride: number,
    bits: number,
    child: number,
    childStride: number,
    childBits: number,
    toActivity: number,
    canvas: number,
    canvasStride: number,
    reciprocal: number,
    lambdas: number,
    columns: number,
    sizeLog2: number,
  ): void;
}

/** The plain twins of {@link OptimisationKernels}. */
export function optimisationTwins({ i16, u16, i32 }: Heap): OptimisationKernels {
  const row = (activity: number): number => (32 - Math.clz32(activity)) << 4;
  const levelAt = (at: number): number => Math.min(Math.abs(i16[at >> 1]), TOP_LEVEL);
  const price = (bits: number, activity: number, level: number): number => i16[(bits >> 1) + row(activity) + level];
  /** How much the four neighbours, and then the four children, count a value in their activity. */
  const shares = [3, 2, 1, 1, 1, 1, 1, 1];

  return {
    optimiseBand(
      events,
      count,
      band,
      stride,
      bits,
      child,
      childStride,
      childBits,
      toActivity,
      canvas,
      canvasStride,
      reciprocal,
      lambdas,
      columns,
      sizeLog2,
    ) {
      const offsets = [2, stride, stride - 2, stride + 2, 0, 2, childStride, childStride + 2];
      const watchers = child ? 8 : 4;
      for (let i = count - 1; i >= 0; i--) {
        const x = i32[(events >> 2) + i] & 0xffff;
        const y = i32[(events >> 2) + i] >> 16;
        const at = band + y * stride + 2 * x;
        const original = i16[((canvas + y * canvasStride) >> 1) + x];
        const level = levelAt(at);
        // In 256ths of a step.
        const excess = ((Math.abs(original) * reciprocal) >> 8) - 256 * level;
        if (level === TOP_LEVEL || (level === 0 && excess < 128)) continue;
        const change = excess > 102 ? 1 : -1;
        const errorChange = (256 - 2 * change * excess) << 8;
        const lambda = u16[(lambdas >> 1) + ((y << sizeLog2) >> 4) * columns + ((x << sizeLog2) >> 4)];
        // Only losing a 1 can save many bits.
        if (level + change > 0 && errorChange > 4 * BIT * lambda) continue;

        const firstChild = child + 2 * (y * childStride + 2 * x);
        const own = u16[(at + toActivity) >> 1];
        let bitsChange = price(bits, own, level + change) - price(bits, own, level);
        for (let j = 0; j < watchers; j++) {
          const other = (j < 4 ? at : firstChild) + offsets[j];
          const table = j < 4 ? bits : childBits;
          const activity = u16[(other + toActivity) >> 1];
          bitsChange +=
            price(table, activity + shares[j] * change, levelAt(other)) - price(table, activity, levelAt(other));
        }
        if (errorChange + lambda * bitsChange >= 0) continue;
        i16[at >> 1] = original < 0 ? -level - change : level + change;
        for (let j = 0; j < watchers; j++)
          u16[((j < 4 ? at : firstChild) + offsets[j] + toActivity) >> 1] += shares[j] * change;
      }
    },
  };
}
