import type { Heap } from '@x/core';
import binary from './generated/decoder';
import { blockTwins, type BlockKernels } from './plain/blocks';
import { coefficientTwins, type CoefficientKernels } from './plain/coefficients';
import { latticeTwins, type LatticeKernels } from './plain/lattice';
import { predictionTwins, type PredictionKernels } from './plain/prediction';
import { sourceTwins, type SourceKernels } from './plain/sources';
import { waveletTwins, type WaveletKernels } from './plain/wavelet';

/** The kernels of decoding, which the encoder's reconstruction shares. Addresses and strides are in bytes. */
export type Kernels = BlockKernels &
  CoefficientKernels &
  WaveletKernels &
  LatticeKernels &
  SourceKernels &
  PredictionKernels;

/** The plain TypeScript definition of every kernel. */
export function twins(heap: Heap): Kernels {
  return {
    ...blockTwins(heap),
    ...coefficientTwins(heap),
    ...waveletTwins(heap),
    ...latticeTwins(heap),
    ...sourceTwins(heap),
    ...predictionTwins(heap),
  };
}

/** The SIMD kernels if the heap can run them, else their twins. */
export function loadKernels(heap: Heap): Kernels {
  return heap.load(binary, twins);
}
