import { invalidData } from '@x/core';
import type { ByteReader } from './byte-reader';
import type { ByteWriter } from './byte-writer';

/** Reads a number of up to eight bytes, seven bits in each and the lowest first. */
export function readLeb128(reader: ByteReader): number {
  for (let i = 0, value = 0; i < 8; i++) {
    const byte = reader.u8();
    value += (byte & 127) * 2 ** (7 * i);
    if (byte < 128) return value;
  }
  throw invalidData('a leb128 number is longer than 8 bytes');
}

/** Writes the shortest form that {@link readLeb128} reads. */
export function writeLeb128(writer: ByteWriter, value: number): void {
  for (; value > 127; value = Math.floor(value / 128)) writer.u8(128 | (value % 128));
  writer.u8(value);
}
