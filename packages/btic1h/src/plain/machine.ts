import type { Heap } from '@x/core/kit';
import { plainBaseMachine, type PlainBaseMachine } from '@x/presets/machine';
import { plainFit, type FitKernels } from './fit';
import { plainMatch, type MatchKernels } from './match';
import { plainNumbers, type NumberKernels } from './numbers';
import { plainPaint, type PaintKernels } from './paint';

/** All of the encoder's kernels. */
export interface PlainMachine extends PlainBaseMachine, FitKernels, MatchKernels, NumberKernels, PaintKernels {
  setUpSearch(scratch: number, stride: number): void;
}

/** The plain twin of kernels/machine.ts, with the kernels that kernels/encoder.ts adds. */
export function plainMachine(heap: Heap): PlainMachine {
  const layout = { scratch: 0, stride: 0 };
  return {
    ...plainBaseMachine(heap),
    ...plainFit(heap, layout),
    ...plainMatch(heap, layout),
    ...plainNumbers(heap),
    ...plainPaint(heap),
    setUpSearch: (scratch, stride) => void Object.assign(layout, { scratch, stride }),
  };
}
