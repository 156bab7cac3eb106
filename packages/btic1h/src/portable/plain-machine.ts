// What this folder runs on when it runs as TypeScript. kernels/machine.ts is the same for AssemblyScript.
import { boundKernels, byteAt } from '@x/presets/portable';
import type { FitKernels } from '../plain/fit';
import type { MatchKernels } from '../plain/match';

export * from '@x/presets/portable';

const kernels = boundKernels<FitKernels & MatchKernels>;

/** Where `entry` is in the list of 256 bytes at `list`; 256 if it is not. */
export function findByte(list: i32, entry: i32): i32 {
  let position = 0;
  while (position < 256 && byteAt(list + position) !== entry) position++;
  return position;
}

export const loadBlock = (block: i32): void => kernels().loadBlock(block);
export const loadYuv = (matrix: i32): void => kernels().loadYuv(matrix);
export const measure = (guide: i32, grid: i32): i32 => kernels().measure(guide, grid);
export const packIndices = (indices: i32, grid: i32, end: i32): void => kernels().packIndices(indices, grid, end);
export const tryRecord = (at: i32, space: i32): i32 => kernels().tryRecord(at, space);
export const blockError = (a: i32, b: i32): i32 => kernels().blockError(a, b);
export const bestMatch = (block: i32, corner: i32, across: i32, down: i32): i32 =>
  kernels().bestMatch(block, corner, across, down);
export const blendAhead = (offset: i32, frames: i32, count: i32, limit: i32, target: i32): i32 =>
  kernels().blendAhead(offset, frames, count, limit, target);
