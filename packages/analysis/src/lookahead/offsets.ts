import type { Dependent } from './estimator';

/** How many doublings of the step a doubling of a block's importance takes away. */
const STRENGTH = 0.42;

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
