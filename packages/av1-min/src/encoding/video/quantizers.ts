import type { FramePlan } from '@x/analysis';
import { clamp } from '../../portable/math';
import { acStep, lambdaOf, qIndexOf } from '../quantizer';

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
  const across = (columns + 3) >> 2;
  return Array.from({ length: across * ((rows + 3) >> 2) }, (_, index) => {
    const top = 4 * Math.floor(index / across);
    const left = 4 * (index % across);
    const width = Math.min(4, columns - left);
    const height = Math.min(4, rows - top);
    let sum = 0;
    for (let y = 0, at = top * columns + left; y < height; y++, at += columns) {
      for (let x = 0; x < width; x++) sum += blockOffsets[at + x];
    }
    return sum / (width * height);
  });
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
