import type { Heap } from '@x/core';
import { plainBaseMachine, type PlainBaseMachine } from '@x/presets/machine';
import { costTwins, type CostKernels } from './costs';
import { pixelTwins, type PixelKernels } from './pixels';

export type PlainMachine = PlainBaseMachine & CostKernels & PixelKernels;

/** The plain twin of kernels/machine.ts. */
export function plainMachine(heap: Heap): PlainMachine {
  return { ...plainBaseMachine(heap), ...costTwins(heap), ...pixelTwins(heap) };
}
