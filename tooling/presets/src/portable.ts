// What every src/portable folder runs on as TypeScript: the heap, and arithmetic that the two compilers spell differently.
// kernels/portable.ts is the twin. Each package bundles its own copy, so none of this is anybody's API.

type Functions = Record<string, (...args: number[]) => unknown>;

interface Views {
  u8: Uint8Array;
  i16: Int16Array;
  i32: Int32Array;
  f32: Float32Array;
}

let machine: Views & { f64: Float64Array; view: DataView; kernels: object };

/** Makes portable functions run on a heap, with the `kernels` that they call. */
export function bindPortable<Set extends Functions>(
  functions: Set,
  { u8, i16, i32, f32 }: Views,
  kernels: object,
): Set {
  const target = { u8, i16, i32, f32, f64: new Float64Array(u8.buffer), view: new DataView(u8.buffer), kernels };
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

/** The kernels that the running function was bound to. */
export function boundKernels<Kernels>(): Kernels {
  return machine.kernels as Kernels;
}

export const byteAt = (at: number): number => machine.u8[at];
export const shortAt = (at: number): number => machine.i16[at >> 1];
export const intAt = (at: number): number => machine.i32[at >> 2];
export const floatAt = (at: number): number => machine.f32[at >> 2];
export const realAt = (at: number): number => machine.f64[at >> 3];
export const setByte = (at: number, value: number): void => void (machine.u8[at] = value);
export const setShort = (at: number, value: number): void => void (machine.i16[at >> 1] = value);
export const setInt = (at: number, value: number): void => void (machine.i32[at >> 2] = value);
export const setFloat = (at: number, value: number): void => void (machine.f32[at >> 2] = value);
export const setReal = (at: number, value: number): void => void (machine.f64[at >> 3] = value);
export const setBigEndian = (at: number, value: number): void => machine.view.setInt32(at, value);
export const fillBytes = (at: number, value: number, count: number): void =>
  void machine.u8.fill(value, at, at + count);
export const copyBytes = (to: number, from: number, count: number): void =>
  void machine.u8.copyWithin(to, from, from + count);

export const real = (value: number): number => value;
/** Rounds toward zero. */
export const whole = (value: number): number => value | 0;
/** Halves go to the even neighbour. */
export const nearest = (value: number): number => (value + 1.5 * 2 ** 52 - 1.5 * 2 ** 52) | 0;
export const least = (a: number, b: number): number => (a < b ? a : b);
export const most = (a: number, b: number): number => (a > b ? a : b);
export const clamp = (value: number, low: number, high: number): number =>
  value < low ? low : value > high ? high : value;
export const magnitude = (value: number): number => (value < 0 ? -value : value);
export const bitLength = (value: number): number => 32 - Math.clz32(value);
/** The position of the highest bit; -1 for 0. */
export const log2 = (value: number): number => 31 - Math.clz32(value);
