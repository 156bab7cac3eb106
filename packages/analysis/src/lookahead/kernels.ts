import type { Heap } from '@x/core';
import binary from '../generated/lookahead';
import { costTwins } from '../plain/costs';
import { pixelTwins } from '../plain/pixels';
import { matchBlocks, matchBothWays } from '../portable/matching';
import { bind } from '../portable/plain-machine';
import { extend, measureIntra, shrink } from '../portable/thumbnail';

/** The look-ahead's kernels, which src/portable defines. */
export interface LookaheadKernels {
  shrink: typeof shrink;
  extend: typeof extend;
  measureIntra: typeof measureIntra;
  matchBlocks: typeof matchBlocks;
  matchBothWays: typeof matchBothWays;
}

function twins(heap: Heap): LookaheadKernels {
  const machine = { u8: heap.u8, i16: heap.i16, i32: heap.i32, ...costTwins(heap), ...pixelTwins(heap) };
  return {
    shrink: bind(machine, shrink),
    extend: bind(machine, extend),
    measureIntra: bind(machine, measureIntra),
    matchBlocks: bind(machine, matchBlocks),
    matchBothWays: bind(machine, matchBothWays),
  };
}

/** The SIMD kernels if the heap can run them, else their twins. */
export function loadLookaheadKernels(heap: Heap): LookaheadKernels {
  return heap.load(binary, twins);
}
