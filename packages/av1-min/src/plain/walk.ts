import type { Heap } from '@x/core/kit';
import { clamp, floorLog2 } from '@x/presets/portable/math';
import {
  WALK_BLOCK,
  WALK_BOUNDS,
  WALK_GUESSES,
  WALK_LAMBDA,
  WALK_ORIGIN,
  WALK_PREDICTED,
  WALK_SOURCE,
  WALK_STRIDE,
} from '../portable/layout';
import { mvColumn, mvRow, NO_MV, packMv } from '../portable/syntax/mv';

/** Motion search over whole samples. */
export interface WalkKernels {
  /**
   * Starts from the best of a walk's first `guesses` vectors, goes downhill in paces that shrink from `pace`, and returns
   * the vector where it ends. The cost is the SAD, of some of the rows if the block is tall, plus a rough rate.
   */
  walk(record: number, guesses: number, pace: number): number;
}

const roughBits = (difference: number): number => 2 * floorLog2(Math.abs(difference) + 2);

/** The plain twin of kernels/walk.ts. */
export function walkKernels({ u16, i32 }: Heap): WalkKernels {
  let record = 0;
  let best = NO_MV;
  let previous = NO_MV;
  let leastCost = 0;
  const field = (offset: number): number => i32[(record + offset) >> 2];

  function sad(x: number, y: number): number {
    const [width, height, stride] = [field(WALK_BLOCK), field(WALK_BLOCK + 4), field(WALK_STRIDE) >> 1];
    const skip = Math.min(height >> 4, 2);
    const a = field(WALK_SOURCE) >> 1;
    const b = (field(WALK_ORIGIN) >> 1) + y * stride + x;
    let sum = 0;
    for (let row = 0; row < height * stride; row += stride << skip) {
      for (let at = row; at < row + width; at++) sum += Math.abs(u16[a + at] - u16[b + at]);
    }
    return sum << skip;
  }

  function visit(wantedX: number, wantedY: number): boolean {
    const x = clamp(wantedX, field(WALK_BOUNDS), field(WALK_BOUNDS + 8));
    const y = clamp(wantedY, field(WALK_BOUNDS + 4), field(WALK_BOUNDS + 12));
    const mv = packMv(8 * y, 8 * x);
    if (mv === best || mv === previous) return false;
    const predicted = field(WALK_PREDICTED);
    const bits = roughBits(8 * x - mvColumn(predicted)) + roughBits(8 * y - mvRow(predicted));
    const cost = field(WALK_LAMBDA) * bits + sad(x, y);
    if (cost >= leastCost) return false;
    [previous, best, leastCost] = [best, mv, cost];
    return true;
  }

  const move = (across: number, down: number): boolean =>
    visit((mvColumn(best) >> 3) + across, (mvRow(best) >> 3) + down);

  return {
    walk(address, guesses, pace) {
      [record, best, previous, leastCost] = [address, NO_MV, NO_MV, Infinity];
      for (let i = 0; i < guesses; i++) {
        const mv = field(WALK_GUESSES + 4 * i);
        visit((mvColumn(mv) + 4) >> 3, (mvRow(mv) + 4) >> 3);
      }
      for (let moves = 0; pace > 0 && moves < 24; moves++) {
        const start = best;
        if (!move(-pace, 0)) move(pace, 0);
        if (!move(0, -pace)) move(0, pace);
        if (best === start) pace >>= 1;
      }
      return best;
    },
  };
}
