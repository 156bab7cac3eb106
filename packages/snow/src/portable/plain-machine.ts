// What this folder runs on when it runs as TypeScript. kernels/machine.ts is the same for AssemblyScript.
import type { Heap } from '@x/core';
import type { LatticeKernels } from '../plain/lattice';
import type { MatchingKernels } from '../plain/matching';
import type { PredictionKernels } from '../plain/prediction';
import type { SourceKernels } from '../plain/sources';

type PixelKernels = LatticeKernels & MatchingKernels & PredictionKernels & SourceKernels;
type Machine = Pick<Heap, 'u8' | 'i16' | 'i32' | 'f32'> & { f64: Float64Array } & PixelKernels;
type Functions = Record<string, (...args: number[]) => unknown>;

let machine: Machine;

/** Makes functions of this folder run on a heap, with the kernels that they call. */
export function bindAll<Set extends Functions>(functions: Set, heap: Heap, kernels: Partial<PixelKernels>): Set {
  const { u8, i16, i32, f32 } = heap;
  const target = { u8, i16, i32, f32, f64: new Float64Array(u8.buffer), ...kernels } as Machine;
  const bound: Functions = {};
  for (const [name, run] of Object.entries(functions)) {
    bound[name] = (...args) => {
      machine = target;
      const result = run(...args);
      // Otherwise the heap would outlive its codec.
      machine = undefined as never;
      return result;
    };
  }
  return bound as Set;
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
export const least = (a: i32, b: i32): i32 => (a < b ? a : b);
export const most = (a: i32, b: i32): i32 => (a > b ? a : b);
export const magnitude = (value: i32): i32 => (value < 0 ? -value : value);
export const bitLength = (value: i32): i32 => 32 - Math.clz32(value);

export const startErrors: Machine['startErrors'] = (...args) => machine.startErrors(...args);
export const liftWindow: Machine['liftWindow'] = (...args) => machine.liftWindow(...args);
export const windowError: Machine['windowError'] = (...args) => machine.windowError(...args);
export const placeWindow: Machine['placeWindow'] = (...args) => machine.placeWindow(...args);
export const writeSources: Machine['writeSources'] = (...args) => machine.writeSources(...args);
export const filterTiles: Machine['filterTiles'] = (...args) => machine.filterTiles(...args);
export const blendRow: Machine['blendRow'] = (...args) => machine.blendRow(...args);
export const addResidual: Machine['addResidual'] = (...args) => machine.addResidual(...args);
export const extendRows: Machine['extendRows'] = (...args) => machine.extendRows(...args);
