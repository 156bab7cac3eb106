import { loadCosts, type CostKernels } from '@x/analysis';
import type { Heap } from '@x/core/kit';
import { forwardKernels, type ForwardKernels } from './forward-transform';
import { plainMachine, type PlainMachine } from './machine';

/** All that the encoder's code in src/portable can do beyond arithmetic. */
export type PlainEncoderMachine = PlainMachine & CostKernels & ForwardKernels;

/** The plain twin of kernels/encoder-machine.ts. */
export function plainEncoderMachine(heap: Heap): PlainEncoderMachine {
  // The build shortens the members of portable classes, unless other code in this package names them.
  const { sad, satd, sse } = loadCosts(heap);
  return { ...plainMachine(heap), sad, satd, sse, ...forwardKernels(heap) };
}
