import type { Heap } from '@x/core';
import binary from '../generated/lookahead';
import { costTwins } from '../plain/costs';
import { pixelTwins } from '../plain/pixels';
import { matchBlocks, matchBothWays } from '../portable/matching';
import { bindPortable } from '../portable/plain-machine';
import { assumeFuture, propagate } from '../portable/propagation';
import { extend, measureIntra, shrink } from '../portable/thumbnail';

const PORTABLE = { shrink, extend, measureIntra, matchBlocks, matchBothWays, assumeFuture, propagate };

/** The look-ahead's kernels, which are their own twins. */
export type LookaheadKernels = typeof PORTABLE;

function twins(heap: Heap): LookaheadKernels {
  return bindPortable(PORTABLE, heap, { ...costTwins(heap), ...pixelTwins(heap) });
}

/** The SIMD kernels if the heap can run them, else their twins. */
export function loadLookaheadKernels(heap: Heap): LookaheadKernels {
  return heap.load(binary, twins);
}
