// What this folder runs on when it runs as TypeScript. kernels/machine.ts is the same for AssemblyScript.
import type { Heap } from '@x/core';
import type { CostKernels } from '../plain/costs';
import type { PixelKernels } from '../plain/pixels';

/** A heap's views, and the kernels on it. */
type Machine = Pick<Heap, 'u8' | 'i16' | 'i32' | 'f32'> & PixelKernels & Pick<CostKernels, 'sad' | 'satd'>;

let machine: Machine;

/** Makes a function of this folder run on a machine. */
export function bind(target: Machine, run: (...args: number[]) => void): (...args: number[]) => void {
  return (...args) => {
    machine = target;
    run(...args);
    // Otherwise the heap would outlive its owner.
    machine = undefined as never;
  };
}

export const byteAt = (at: i32): i32 => machine.u8[at];
export const shortAt = (at: i32): i32 => machine.i16[at >> 1];
export const intAt = (at: i32): i32 => machine.i32[at >> 2];
export const floatAt = (at: i32): f64 => machine.f32[at >> 2];
export const setFloat = (at: i32, value: f64): void => void (machine.f32[at >> 2] = value);
export const setShort = (at: i32, value: i32): void => void (machine.i16[at >> 1] = value);
export const setInt = (at: i32, value: i32): void => void (machine.i32[at >> 2] = value);
export const fillBytes = (at: i32, value: i32, count: i32): void => void machine.u8.fill(value, at, at + count);
export const copyBytes = (to: i32, from: i32, count: i32): void => void machine.u8.copyWithin(to, from, from + count);

export const real = (value: i32): f64 => value;
export const least = Math.min;
export const most = Math.max;
/** The number of bits in a value's magnitude. */
export const bitLength = (value: i32): i32 => 32 - Math.clz32(Math.abs(value));

/** These compare 8x8 blocks. */
export const blockSad = (a: i32, b: i32, stride: i32): i32 => machine.sad(a, stride, b, stride, 8, 8);
export const predictionSatd = (block: i32, stride: i32, prediction: i32): i32 =>
  machine.satd(block, stride, prediction, 8, 8, 8);

export const halveRow = (to: i32, upper: i32, lower: i32, width: i32): void =>
  machine.halveRow(to, upper, lower, width);
export const interpolate = (to: i32, from: i32, stride: i32, fx: i32, fy: i32): void =>
  machine.interpolate(to, from, stride, fx, fy);
export const interpolatedSad = (block: i32, from: i32, stride: i32, fx: i32, fy: i32): i32 =>
  machine.interpolatedSad(block, from, stride, fx, fy);
export const average = (to: i32, other: i32): void => machine.average(to, other);
export const predictIntra = (to: i32, block: i32, stride: i32): void => machine.predictIntra(to, block, stride);
