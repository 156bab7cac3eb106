import type { Heap } from '@x/core/kit';
import { plainBaseMachine, type PlainBaseMachine } from '@x/presets/machine';
import { cellKernels, type CellKernels } from './cells';
import { deblockKernels, type DeblockKernels } from './deblock';
import { interKernels, type InterKernels } from './inter';
import { intraKernels, type IntraKernels } from './intra';
import { inverseKernels, type InverseKernels } from './inverse-transform';

/** The pixel kernels that the decoder and the encoder share. */
export type Kernels = CellKernels & DeblockKernels & InterKernels & IntraKernels & InverseKernels;

/** All that the code in src/portable can do beyond arithmetic. */
export interface PlainMachine extends Kernels, PlainBaseMachine {
  /** A hint that these bytes will soon be used. */
  prefetch(at: number, bytes: number): void;
}

/** The plain twin of kernels/machine.ts. */
export function plainMachine(heap: Heap): PlainMachine {
  return {
    ...plainBaseMachine(heap),
    prefetch: () => undefined,
    ...cellKernels(heap),
    ...deblockKernels(heap),
    ...interKernels(heap),
    ...intraKernels(heap),
    ...inverseKernels(heap),
  };
}
