import type { Heap } from '@x/core';
import binary from './generated/decoder';
import { blockTwins, type BlockKernels } from './plain/blocks';
import { coefficientTwins, type CoefficientKernels } from './plain/coefficients';
import { latticeTwins, type LatticeKernels } from './plain/lattice';
import { predictionTwins, type PredictionKernels } from './plain/prediction';
import { sourceTwins, type SourceKernels } from './plain/sources';
import { waveletTwins, type WaveletKernels } from './plain/wavelet';
import { undoLowBandPrediction } from './portable/low-band';
import { bindPortable } from './portable/plain-machine';
import { blendPlane, findSources, makeTileWeights } from './portable/predict';
import { extendPlane } from './portable/rows';

/** The kernels that are their own twins. */
const PORTABLE = { undoLowBandPrediction, blendPlane, findSources, makeTileWeights, extendPlane };

/** The kernels of decoding, which the encoder's reconstruction shares. Addresses and strides are in bytes. */
export type Kernels = BlockKernels &
  CoefficientKernels &
  WaveletKernels &
  LatticeKernels &
  SourceKernels &
  PredictionKernels &
  typeof PORTABLE;

/** The plain TypeScript definition of every kernel. */
function twins(heap: Heap): Kernels {
  const pixels = { ...latticeTwins(heap), ...sourceTwins(heap), ...predictionTwins(heap) };
  const portable = bindPortable(PORTABLE, heap, pixels);
  return { ...blockTwins(heap), ...coefficientTwins(heap), ...waveletTwins(heap), ...pixels, ...portable };
}

/** The SIMD kernels if the heap can run them, else their twins. */
export function loadKernels(heap: Heap): Kernels {
  return heap.load(binary, twins);
}
