// What this folder runs on when it runs as TypeScript. kernels/machine.ts is the same for AssemblyScript.
import type { Heap } from '@x/core';
import type { MatchingKernels } from '../plain/matching';

/** A heap's views, and the kernels on it. */
export type Machine = Pick<Heap, 'u8' | 'i16' | 'i32' | 'f32'> & MatchingKernels & { f64: Float64Array };

let machine: Machine;

/** Makes a function of this folder run on a machine. */
export function bind<Result>(target: Machine, run: (...args: number[]) => Result): (...args: number[]) => Result {
  return (...args) => {
    machine = target;
    const result = run(...args);
    // Otherwise the heap would outlive its encoder.
    machine = undefined as never;
    return result;
  };
}

export const byteAt = (at: i32): i32 => machine.u8[at];
export const shortAt = (at: i32): i32 => machine.i16[at >> 1];
export const intAt = (at: i32): i32 => machine.i32[at >> 2];
export const floatAt = (at: i32): f64 => machine.f32[at >> 2];
export const realAt = (at: i32): f64 => machine.f64[at >> 3];
export const setByte = (at: i32, value: i32): void => void (machine.u8[at] = value);
export const setShort = (at: i32, value: i32): void => void (machine.i16[at >> 1] = value);
export const setInt = (at: i32, value: i32): void => void (machine.i32[at >> 2] = value);
export const setReal = (at: i32, value: f64): void => void (machine.f64[at >> 3] = value);
export const fillBytes = (at: i32, value: i32, count: i32): void => void machine.u8.fill(value, at, at + count);
export const copyBytes = (to: i32, from: i32, count: i32): void => void machine.u8.copyWithin(to, from, from + count);

export const real = (value: i32): f64 => value;
/** Rounds toward zero. */
export const whole = (value: f64): i32 => value | 0;
export const least = Math.min;
export const most = Math.max;
export const magnitude = Math.abs;
export const bitLength = (value: i32): i32 => 32 - Math.clz32(value);

export const startErrors: MatchingKernels['startErrors'] = (...args) => machine.startErrors(...args);
export const liftWindow: MatchingKernels['liftWindow'] = (...args) => machine.liftWindow(...args);
export const windowError: MatchingKernels['windowError'] = (...args) => machine.windowError(...args);
export const placeWindow: MatchingKernels['placeWindow'] = (...args) => machine.placeWindow(...args);
