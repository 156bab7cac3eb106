import type { Heap } from '@x/core/kit';
import { plainBaseMachine, type PlainBaseMachine } from '@x/presets/machine';
import { forwardTwins, type ForwardKernels } from './forward-wavelet';
import { matchingTwins, type MatchingKernels } from './matching';
import { optimisationTwins, type OptimisationKernels } from './optimise-band';
import { quantisationTwins, type QuantisationKernels } from './quantisation';

/** The kernels that only the encoder needs. */
export type EncoderKernels = ForwardKernels & QuantisationKernels & OptimisationKernels & MatchingKernels;

export type PlainEncoderMachine = PlainBaseMachine & EncoderKernels;

/** The plain twin of kernels/encoder-machine.ts. */
export function plainEncoderMachine(heap: Heap): PlainEncoderMachine {
  const bands = { ...forwardTwins(heap), ...quantisationTwins(heap), ...optimisationTwins(heap) };
  return { ...plainBaseMachine(heap), ...bands, ...matchingTwins(heap) };
}
