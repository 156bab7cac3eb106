import type { Heap } from '@x/core';
import binary from '../generated/encoder';
import { forwardTwins, type ForwardKernels } from '../plain/forward-wavelet';
import { matchingTwins, type MatchingKernels } from '../plain/matching';
import { optimisationTwins, type OptimisationKernels } from '../plain/optimise-band';
import { quantisationTwins, type QuantisationKernels } from '../plain/quantisation';
import { learnLevels } from '../portable/level-costs';
import { takeLowBandDifferences } from '../portable/low-band';
import { bindPortable } from '../portable/plain-machine';
import { finishPacket } from '../portable/range-encoder';
import { unpackRows } from '../portable/rows';
import { deepenBlocks, furthestDown, seedBlocks } from '../portable/search/blocks';
import { improveRow, placeRow, rowCost, startRows } from '../portable/search/refine';
import { writeBand } from '../portable/write-band';
import { writeBlocks } from '../portable/write-blocks';

/** The kernels that are their own twins. */
const PORTABLE = {
  learnLevels,
  takeLowBandDifferences,
  finishPacket,
  unpackRows,
  deepenBlocks,
  furthestDown,
  seedBlocks,
  improveRow,
  placeRow,
  rowCost,
  startRows,
  writeBand,
  writeBlocks,
};

/** The kernels that only the encoder needs. */
export type EncoderKernels = ForwardKernels &
  QuantisationKernels &
  OptimisationKernels &
  MatchingKernels &
  typeof PORTABLE;

function twins(heap: Heap): EncoderKernels {
  const matching = matchingTwins(heap);
  const portable = bindPortable(PORTABLE, heap, matching);
  return { ...forwardTwins(heap), ...quantisationTwins(heap), ...optimisationTwins(heap), ...matching, ...portable };
}

/** The SIMD kernels if the heap can run them, else their twins. */
export function loadEncoderKernels(heap: Heap): EncoderKernels {
  return heap.load(binary, twins);
}
