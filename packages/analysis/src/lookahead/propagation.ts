import type { Motion } from './estimator';

/** A planned frame, as far as the flow of quality from references to it is concerned. */
export interface Dependent {
  intraCosts: Int32Array;
  /** The past reference and, for a bi frame, the future one. */
  references: Dependent[];
  motions: Motion[];
  /** For each block: the cost of its best prediction, and a bit for each reference that this uses. */
  costs: Int32Array;
  sides: Uint8Array;
  /** For each block, how much error in later frames one unit of error in it causes. */
  weights: Float32Array;
}

/** How many doublings of the step a doubling of a block's importance takes away. */
const STRENGTH = 0.42;
/** Caps the guess at what lies beyond the frames in view. */
const MAX_UNSEEN = 0.85;

/**
 * The share of a reference's error that a block inherits. A block that is much cheaper than intra inherits it, and so
 * does one whose residual is too small to be coded at this step.
 */
function inheritance(cost: number, intraCost: number, step: number): number {
  const saved = 1 - cost / intraCost;
  const coded = cost / (24 * step);
  return saved > 0 ? saved + (1 - saved) * Math.min(4 * saved, 1) * (0.6 / (1 + coded * coded)) : 0;
}

/** Weights the last frame in view as if the frames to come will depend on it as it does on its own reference. */
export function assumeFuture({ weights, costs, intraCosts, references }: Dependent, step: number): void {
  for (let i = 0; i < weights.length; i++) {
    const share = MAX_UNSEEN * (references.length > 0 ? inheritance(costs[i], intraCosts[i], step) : 1);
    weights[i] = share / (1 - share);
  }
}

/** Passes a frame's weights, and its own, on to the blocks that it is predicted from. */
export function propagate(frame: Dependent, columns: number, step: number): void {
  const { weights, costs, intraCosts, sides } = frame;
  const rows = weights.length / columns;
  frame.references.forEach(({ weights: to }, side) => {
    const { vectors } = frame.motions[side];
    for (let y = 0, i = 0; y < rows; y++) {
      for (let x = 0; x < columns; x++, i++) {
        if (!(sides[i] & (1 << side))) continue;
        const amount = (1 + weights[i]) * inheritance(costs[i], intraCosts[i], step) * (sides[i] === 3 ? 0.5 : 1);
        // A block is 32 quarter samples wide.
        const left = x + (vectors[2 * i] >> 5);
        const top = y + (vectors[2 * i + 1] >> 5);
        const across = (vectors[2 * i] & 31) / 32;
        const lower = (amount * (vectors[2 * i + 1] & 31)) / 32;
        for (let row = Math.max(top, 0); row <= top + 1 && row < rows; row++) {
          const part = row === top ? amount - lower : lower;
          if (left >= 0 && left < columns) to[row * columns + left] += part * (1 - across);
          if (left >= -1 && left < columns - 1) to[row * columns + left + 1] += part * across;
        }
      }
    }
  });
}

function offsetOf(weight: number): number {
  return -STRENGTH * Math.LOG2E * Math.log(1 + weight);
}

/** The offset of a frame, which follows the blocks that take its bits. A sample of them is enough. */
export function frameOffset({ weights, costs }: Dependent): number {
  const spacing = weights.length > 1000 ? 7 : 1;
  let sum = 0;
  let total = 0;
  for (let i = 0; i < weights.length; i += spacing) {
    sum += (costs[i] + 16) * offsetOf(weights[i]);
    total += costs[i] + 16;
  }
  return sum / total;
}

/** The offset of each block from its frame's. */
export function blockOffsets({ weights }: Dependent, frame: number): Float32Array {
  const offsets = new Float32Array(weights.length);
  for (let i = 0; i < weights.length; i++) offsets[i] = offsetOf(weights[i]) - frame;
  return offsets;
}
