import { lookUpPrefix } from '@x/bitio';
import type { Heap } from '@x/core';
import { cellKernels, type CellKernels } from './cells';
import { deblockKernels, type DeblockKernels } from './deblock';
import { interKernels, type InterKernels } from './inter';
import { intraKernels, type IntraKernels } from './intra';
import { inverseKernels, type InverseKernels } from './inverse-transform';

/** The pixel kernels that the decoder and the encoder share. */
export type Kernels = CellKernels & DeblockKernels & InterKernels & IntraKernels & InverseKernels;

/** All that the code in src/portable can do beyond arithmetic. */
export interface PlainMachine extends Kernels, Pick<Heap, 'u8' | 'i16' | 'i32'> {
  /** The heap from an address on. */
  wordsAt(address: number): Int32Array;
  /** The set bits in a mask of up to 16. */
  countBits(mask: number): number;
  /** At least 25 bits from a `RowBits` cursor on, at the top of a 32-bit number. */
  peekBits(cursor: number): number;
  /** `lookUpPrefix` of @x/bitio, with the table at this address. */
  lookUpPrefix(book: number, bits: number): number;
  /** Zeroes 16 coefficients. */
  clearGroup(at: number): void;
  /** A hint that these bytes will soon be used. */
  prefetch(at: number, bytes: number): void;
}

function countBits(mask: number): number {
  mask -= (mask >> 1) & 0x5555;
  mask = (mask & 0x3333) + ((mask >> 2) & 0x3333);
  mask = (mask + (mask >> 4)) & 0x0f0f;
  return (mask + (mask >> 8)) & 31;
}

/** The plain twin of kernels/parts/machine.ts. */
export function plainMachine(heap: Heap): PlainMachine {
  const { u8, i16, i32 } = heap;
  const view = new DataView(u8.buffer);
  return {
    u8,
    i16,
    i32,
    wordsAt: (address) => i32.subarray(address >> 2),
    countBits,
    peekBits: (cursor) => view.getInt32((cursor >> 3) - 3, true) << (~cursor & 7),
    lookUpPrefix: (book, bits) => lookUpPrefix(i32, bits, book >> 2),
    clearGroup(at) {
      for (let i = 0; i < 8; i++) i32[(at >> 2) + i] = 0;
    },
    prefetch: () => undefined,
    ...cellKernels(heap),
    ...deblockKernels(heap),
    ...interKernels(heap),
    ...intraKernels(heap),
    ...inverseKernels(heap),
  };
}
