import type { Heap } from '@x/core';
import binary from '../generated/encoder';
import { forwardTwins, type ForwardKernels } from '../plain/forward-wavelet';
import { matchingTwins, type MatchingKernels } from '../plain/matching';
import { optimisationTwins, type OptimisationKernels } from '../plain/optimise-band';
import { quantisationTwins, type QuantisationKernels } from '../plain/quantisation';

/** The kernels that only the encoder needs. */
export type EncoderKernels = ForwardKernels & QuantisationKernels & OptimisationKernels & MatchingKernels;

function twins(heap: Heap): EncoderKernels {
  return { ...forwardTwins(heap), ...quantisationTwins(heap), ...optimisationTwins(heap), ...matchingTwins(heap) };
}

/** The SIMD kernels if the heap can run them, else their twins. */
export function loadEncoderKernels(heap: Heap): EncoderKernels {
  return heap.load(binary, twins);
}
