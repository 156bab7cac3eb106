import type { Heap } from '@x/core';
import binary from './generated/motion';
import { denoiseKernels, type DenoiseKernels } from './plain/denoise';
import { interKernels, type InterKernels } from './plain/inter';
import { walkKernels, type WalkKernels } from './plain/walk';

/** The kernels that only video needs. */
export type MotionKernels = DenoiseKernels & InterKernels & WalkKernels;

/** Binds the motion kernels, or their plain twins, to a heap. */
export function loadMotionKernels(heap: Heap): MotionKernels {
  return heap.load(binary, () => ({ ...denoiseKernels(heap), ...interKernels(heap), ...walkKernels(heap) }));
}
