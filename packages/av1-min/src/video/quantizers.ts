import type { FramePlan } from '@x/analysis';
import { clamp } from '../math';
import { acStep, qIndexOf } from '../quantizer';
import { lambdaOf } from '../search/residual-coder';

const DELTA_Q_LOG2 = 2;
/** The RMS offset, in doublings of the step, below which quantisers are not worth signalling by superblock. */
const LEAST_SPREAD = 0.1;

/** The quantisers of a frame and of its superblocks. */
export interface Quantizers {
  baseQIndex: number;
  deltaQLog2: number | undefined;
  qIndices: number[];
  lambdas: number[];
}

/** The mean of the look-ahead's offsets over each superblock. */
function superblockOffsets({ columns, rows, blockOffsets }: FramePlan): number[] {
  const offsets = [];
  for (let top = 0; top < rows; top += 4) {
    for (let left = 0; left < columns; left += 4) {
      let sum = 0;
      let count = 0;
      for (let row = top; row < Math.min(top + 4, rows); row++) {
        for (let column = left; column < Math.min(left + 4, columns); column++, count++)
          sum += blockOffsets[row * columns + column];
      }
      offsets.push(sum / count);
    }
  }
  return offsets;
}

/** Every superblock at one quantiser index. */
export function fixedQuantizers(plan: FramePlan, baseQIndex: number): Quantizers {
  const qIndices = superblockOffsets(plan).fill(baseQIndex);
  const lambda = lambdaOf(baseQIndex, plan.frame.bitDepth);
  return { baseQIndex, deltaQLog2: undefined, qIndices, lambdas: qIndices.map(() => lambda) };
}

/** Quantisers for a step (as its log2), finer where later frames inherit more. Past the coarsest, only lambda grows. */
export function adaptiveQuantizers(plan: FramePlan, step: number): Quantizers {
  const offsets = superblockOffsets(plan);
  const baseQIndex = qIndexOf(8 * 2 ** step);
  const varied = offsets.reduce((sum, offset) => sum + offset * offset, 0) / offsets.length > LEAST_SPREAD ** 2;
  const [lowest, highest] = [-((baseQIndex - 1) >> DELTA_Q_LOG2), (255 - baseQIndex) >> DELTA_Q_LOG2];
  const qIndices = offsets.map((offset) => {
    const steps = varied ? Math.round((qIndexOf(8 * 2 ** (step + offset)) - baseQIndex) / 2 ** DELTA_Q_LOG2) : 0;
    return baseQIndex + (clamp(steps, lowest, highest) << DELTA_Q_LOG2);
  });
  const perSquaredStep = lambdaOf(baseQIndex, plan.frame.bitDepth) / (acStep(baseQIndex) / 8) ** 2;
  const lambdas = offsets.map((offset) => perSquaredStep * 4 ** (step + offset));
  return { baseQIndex, deltaQLog2: varied ? DELTA_Q_LOG2 : undefined, qIndices, lambdas };
}
