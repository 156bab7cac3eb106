// What this folder runs on when it runs as TypeScript. kernels/machine.ts is the same for AssemblyScript.
import type { Heap } from '@x/core';
import type { FitKernels } from '../plain/fit';
import type { MatchKernels } from '../plain/match';

interface Machine extends FitKernels, MatchKernels {
  u8: Uint8Array;
  i16: Int16Array;
  i32: Int32Array;
  f64: Float64Array;
  view: DataView;
}

let machine: Machine;

/** Runs a call on one heap and its kernels. */
export function onMachine({ u8, i16, i32 }: Heap, kernels: FitKernels & MatchKernels, call: () => number): number {
  machine = { ...kernels, u8, i16, i32, f64: new Float64Array(u8.buffer), view: new DataView(u8.buffer) };
  const result = call();
  // Otherwise the heap would outlive its encoder.
  machine = undefined as never;
  return result;
}

// Reading and writing the heap.
export const byteAt = (at: i32): i32 => machine.u8[at];
export const shortAt = (at: i32): i32 => machine.i16[at >> 1];
export const intAt = (at: i32): i32 => machine.i32[at >> 2];
export const realAt = (at: i32): f64 => machine.f64[at >> 3];
export const setByte = (at: i32, value: i32): void => void (machine.u8[at] = value);
export const setBigEndian = (at: i32, value: i32): void => machine.view.setInt32(at, value);
export const setInt = (at: i32, value: i32): void => void (machine.i32[at >> 2] = value);
export const setReal = (at: i32, value: f64): void => void (machine.f64[at >> 3] = value);

/** Where `entry` is in the list of 256 bytes at `list`; 256 if it is not. */
export function findByte(list: i32, entry: i32): i32 {
  let position = 0;
  while (position < 256 && machine.u8[list + position] !== entry) position++;
  return position;
}

// Arithmetic that the two compilers spell differently.
export const real = (value: i32): f64 => value;
/** Halves go to the even neighbour. */
export const nearest = (value: f64): i32 => (value + 1.5 * 2 ** 52 - 1.5 * 2 ** 52) | 0;
export const clamp = (value: i32, low: i32, high: i32): i32 => (value < low ? low : value > high ? high : value);
/** The position of the highest bit; -1 for 0. */
export const log2 = (value: i32): i32 => 31 - Math.clz32(value);

// The kernels.
export const loadBlock = (block: i32): void => machine.loadBlock(block);
export const loadYuv = (matrix: i32): void => machine.loadYuv(matrix);
export const measure = (guide: i32, grid: i32): i32 => machine.measure(guide, grid);
export const packIndices = (indices: i32, grid: i32, end: i32): void => machine.packIndices(indices, grid, end);
export const tryRecord = (at: i32, space: i32): i32 => machine.tryRecord(at, space);
export const blockError = (a: i32, b: i32): i32 => machine.blockError(a, b);
export const bestMatch = (block: i32, corner: i32, across: i32, down: i32): i32 =>
  machine.bestMatch(block, corner, across, down);
export const blendAhead = (offset: i32, frames: i32, count: i32, limit: i32, target: i32): i32 =>
  machine.blendAhead(offset, frames, count, limit, target);
