import type { Heap } from '@x/core';
import binary from './generated/costs';
import { costTwins, type CostKernels } from './plain/costs';

/** Binds the cost kernels to a heap. */
export function loadCosts(heap: Heap): CostKernels {
  return heap.load(binary, costTwins);
}
