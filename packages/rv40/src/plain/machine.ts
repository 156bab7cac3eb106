import type { Heap } from '@x/core/kit';
import { plainBaseMachine, type PlainBaseMachine } from '@x/presets/machine';
import { blockKernels, type BlockKernels } from './blocks';
import { rv30FilterKernels, type Rv30FilterKernels } from './filter-rv30';
import { rv40FilterKernels, type Rv40FilterKernels } from './filter-rv40';
import { interpolationKernels, type InterpolationKernels } from './interpolate';
import { intraKernels, type IntraKernels } from './intra';
import { residualKernels, type ResidualKernels } from './residual';

export type Kernels = BlockKernels &
  InterpolationKernels &
  IntraKernels &
  ResidualKernels &
  Rv30FilterKernels &
  Rv40FilterKernels;

/** All that the code in src/portable can do beyond arithmetic. */
export type PlainMachine = PlainBaseMachine & Kernels;

/** The plain twin of kernels/machine.ts. */
export function plainMachine(heap: Heap): PlainMachine {
  return {
    ...plainBaseMachine(heap),
    ...blockKernels(heap),
    ...interpolationKernels(heap),
    ...intraKernels(heap),
    ...residualKernels(heap),
    ...rv30FilterKernels(heap),
    ...rv40FilterKernels(heap),
  };
}
