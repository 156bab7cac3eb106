import type { Heap } from '@x/core';
import { SnowRangeDecoder } from '@x/rangecoder';

/** A range decoder that goes on from the registers of a `PacketReader`. */
export function borrowCoder({ u8, i32 }: Heap, registers: number): SnowRangeDecoder {
  const saved = registers >> 2;
  const coder = new SnowRangeDecoder(u8.subarray(0, i32[saved + 3]));
  [coder.range, coder.offset, coder.position] = i32.subarray(saved, saved + 3);
  return coder;
}

/** Hands the registers back. */
export function returnCoder({ i32 }: Heap, registers: number, coder: SnowRangeDecoder): void {
  i32.set([coder.range, coder.offset, coder.position], registers >> 2);
}
