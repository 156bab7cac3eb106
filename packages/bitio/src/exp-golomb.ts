import { invalidData } from '@x/core';
import type { BitReader } from './bit-reader';
import type { BitWriter } from './bit-writer';

/** Reads n zeros, a one and n more bits, giving 0 to 2^32 - 2. */
export function readExpGolomb(reader: BitReader): number {
  let zeros = 0;
  while (!reader.readBit()) if (++zeros > 31) throw invalidData('an Exp-Golomb code has more than 31 leading zeros');
  return 2 ** zeros - 1 + reader.readBits(zeros);
}

/** Writes what {@link readExpGolomb} reads. */
export function writeExpGolomb(writer: BitWriter, value: number): void {
  const zeros = 31 - Math.clz32(value + 1);
  writer.writeBits(0, zeros);
  writer.writeBits(value + 1, zeros + 1);
}
