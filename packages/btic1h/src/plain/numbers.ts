import type { Heap } from '@x/core/kit';

/** Small operations for which WebAssembly has a quicker way than portable code. */
export interface NumberKernels {
  /** Where `entry` is in the list of 256 bytes at `list`; 256 if it is not. */
  findByte(list: number, entry: number): number;
  setBigEndian(at: number, value: number): void;
  /** The nearest integer. Halves go to the even neighbour. */
  nearest(value: number): number;
}

/** Adding it leaves no bits for a fraction. */
const ROUNDER = 1.5 * 2 ** 52;

/** The plain twins of kernels/numbers.ts. */
export function plainNumbers({ u8 }: Heap): NumberKernels {
  const view = new DataView(u8.buffer);
  return {
    findByte(list, entry) {
      let position = 0;
      while (position < 256 && u8[list + position] !== entry) position++;
      return position;
    },
    setBigEndian: (at, value) => view.setInt32(at, value),
    nearest: (value) => (value + ROUNDER - ROUNDER) | 0,
  };
}
