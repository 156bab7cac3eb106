// What this folder runs on when it runs as TypeScript. kernels/machine.ts is the same for AssemblyScript.
import { boundKernels } from '@x/presets/portable';
import type { CostKernels } from '../plain/costs';
import type { PixelKernels } from '../plain/pixels';

export * from '@x/presets/portable';

const kernels = boundKernels<PixelKernels & CostKernels>;

/** These compare 8x8 blocks. */
export const blockSad = (a: i32, b: i32, stride: i32): i32 => kernels().sad(a, stride, b, stride, 8, 8);
export const predictionSatd = (block: i32, stride: i32, prediction: i32): i32 =>
  kernels().satd(block, stride, prediction, 8, 8, 8);

export const halveRow = (to: i32, upper: i32, lower: i32, width: i32): void =>
  kernels().halveRow(to, upper, lower, width);
export const interpolate = (to: i32, from: i32, stride: i32, fx: i32, fy: i32): void =>
  kernels().interpolate(to, from, stride, fx, fy);
export const interpolatedSad = (block: i32, from: i32, stride: i32, fx: i32, fy: i32): i32 =>
  kernels().interpolatedSad(block, from, stride, fx, fy);
export const average = (to: i32, other: i32): void => kernels().average(to, other);
export const predictIntra = (to: i32, block: i32, stride: i32): void => kernels().predictIntra(to, block, stride);
