import type { Heap } from '@x/core/kit';
import { denoiseKernels, type DenoiseKernels } from './denoise';
import { interKernels, type InterKernels } from './inter';
import { plainMachine, type PlainMachine } from './machine';
import { walkKernels, type WalkKernels } from './walk';

/** The `MotionMachine` of src/portable as TypeScript. */
export type PlainMotionMachine = PlainMachine & DenoiseKernels & InterKernels & WalkKernels;

export function plainMotionMachine(heap: Heap): PlainMotionMachine {
  return { ...plainMachine(heap), ...denoiseKernels(heap), ...interKernels(heap), ...walkKernels(heap) };
}
