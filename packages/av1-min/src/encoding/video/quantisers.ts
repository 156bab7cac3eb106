import type { FramePlan } from '@x/analysis';
import { clamp } from '@x/presets/portable/math';
import { acStep, lambdaOf, qIndexOf } from '../quantiser';

const DELTA_Q_LOG2 = 2;
/** The RMS offset, in doublings of the step, below which quantisers are not worth signalling by superblock. */
const LEAST_SPREAD = 0.3;
/** Frames that nothing refers to do best with a somewhat finer step than the look-ahead gives them. */
const LEAF_OFFSET = -0.2;
/** The look-ahead follows only each frame's nearest references, so it misses some of what a key frame is used for. */
const KEY_EMPHASIS = 0.15;
/** The look-ahead's cost of a block, in steps, at which a frame's bits go half to its residual. */
const RESIDUAL_COST = 12;
/** What frames of the upper layers add to their offset if all their bits go there. */
const RESIDUAL_OFFSET = -0.25;
const BASE_LAMBDA_SCALE = 0.8;

/** The quantisers of a frame and of its superblocks. */
export interface Quantisers {
  baseQIndex: number;
  deltaQLog2: number | undefined;
  qIndices: number[];
  lambdas: number[];
  /** For each 8x8 samples, how much more their errors count than their superblock's. */
  importance?: Float32Array | undefined;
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
export function fixedQuantisers(plan: FramePlan, baseQIndex: number): Quantisers {
  const qIndices = superblockOffsets(plan).fill(baseQIndex);
  const lambda = lambdaOf(baseQIndex, plan.frame.bitDepth);
  return { baseQIndex, deltaQLog2: undefined, qIndices, lambdas: qIndices.map(() => lambda) };
}

/** What is left of the look-ahead's offsets once each superblock has its own. */
function importanceOf({ frame, columns, rows, blockOffsets }: FramePlan, offsets: Float64Array): Float32Array {
  const [across, down] = [(frame.width + 7) >> 3, (frame.height + 7) >> 3];
  const importance = new Float32Array(across * down);
  for (let y = 0; y < rows; y++) {
    for (let x = 0; x < columns; x++) {
      const value = 4 ** (offsets[(y >> 2) * ((columns + 3) >> 2) + (x >> 2)] - blockOffsets[y * columns + x]);
      const at = 2 * (y * across + x);
      const right = 2 * x + 1 < across ? 1 : 0;
      const below = 2 * y + 1 < down ? across : 0;
      importance[at] = importance[at + right] = importance[at + below] = importance[at + below + right] = value;
    }
  }
  return importance;
}

/** From 0 to 1, how far a frame of the upper layers is made of residual, such as noise that the step is fine enough to keep. */
function residualShareOf({ layer, complexity, columns, rows }: FramePlan, step: number): number {
  const odds = (complexity / (columns * rows * RESIDUAL_COST * 2 ** step)) ** 4;
  return layer > 0 ? odds / (1 + odds) : 0;
}

/** The higher a frame's layer, the more of its bits go to modes and vectors, which cost more than its step suggests. */
function lambdaScaleOf({ type, layer, referenced }: FramePlan, residualShare: number): number {
  if (type === 'key') return 0.56;
  const scale = !referenced ? 1.6 : layer > 0 ? 1.2 : BASE_LAMBDA_SCALE;
  return scale + residualShare * (BASE_LAMBDA_SCALE - scale);
}

/** Quantisers for a step (as its log2), finer where later frames inherit more. Past the coarsest, only lambda grows. */
export function adaptiveQuantisers(plan: FramePlan, planned: number): Quantisers {
  const residualShare = residualShareOf(plan, planned);
  const byKind = plan.type === 'key' ? KEY_EMPHASIS * plan.offset : plan.referenced ? 0 : LEAF_OFFSET;
  const step = planned + byKind + residualShare * RESIDUAL_OFFSET;
  const offsets = superblockOffsets(plan);
  const baseQIndex = qIndexOf(8 * 2 ** step);
  const varied = offsets.reduce((sum, offset) => sum + offset * offset, 0) / offsets.length > LEAST_SPREAD ** 2;
  const [lowest, highest] = [-((baseQIndex - 1) >> DELTA_Q_LOG2), (255 - baseQIndex) >> DELTA_Q_LOG2];
  const qIndices = offsets.map((offset) => {
    const steps = varied ? Math.round((qIndexOf(8 * 2 ** (step + offset)) - baseQIndex) / 2 ** DELTA_Q_LOG2) : 0;
    return baseQIndex + (clamp(steps, lowest, highest) << DELTA_Q_LOG2);
  });
  const perSquaredStep = lambdaOf(baseQIndex, plan.frame.bitDepth) / (acStep(baseQIndex) / 8) ** 2;
  const scale = lambdaScaleOf(plan, residualShare) * perSquaredStep;
  const lambdas = offsets.map((offset) => scale * 4 ** (step + offset));
  const importance = plan.offset < 0 ? importanceOf(plan, Float64Array.from(offsets)) : undefined;
  return { baseQIndex, deltaQLog2: varied ? DELTA_Q_LOG2 : undefined, qIndices, lambdas, importance };
}
