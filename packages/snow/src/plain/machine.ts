import type { Heap } from '@x/core/kit';
import { plainBaseMachine, type PlainBaseMachine } from '@x/presets/machine';
import { coefficientTwins, type CoefficientKernels } from './coefficients';
import { latticeTwins, type LatticeKernels } from './lattice';
import { predictionTwins, type PredictionKernels } from './prediction';
import { sourceTwins, type SourceKernels } from './sources';
import { waveletTwins, type WaveletKernels } from './wavelet';

/** The kernels of decoding, which the encoder's reconstruction shares. Addresses and strides are in bytes. */
export type Kernels = CoefficientKernels & WaveletKernels & LatticeKernels & SourceKernels & PredictionKernels;

export type PlainMachine = PlainBaseMachine & Kernels;

/** The plain twin of kernels/machine.ts. */
export function plainMachine(heap: Heap): PlainMachine {
  const pixels = { ...waveletTwins(heap), ...latticeTwins(heap), ...sourceTwins(heap), ...predictionTwins(heap) };
  return { ...plainBaseMachine(heap), ...coefficientTwins(heap), ...pixels };
}
