import { invalidData } from '@x/core';
import type { ByteReader } from './byte-reader';
import type { ByteWriter } from './byte-writer';

/** Reads a big-endian number of 1 to 5 bytes, whose first byte has a leading one for each that follows. */
export function readVli(reader: ByteReader): number {
  const first = reader.u8();
  const more = Math.clz32(~first << 24);
  if (more > 4) throw invalidData(`no VLI starts with the byte ${first}`);
  return reader.bytes(more).reduce((value, byte) => value * 256 + byte, first & (127 >> more));
}

/** The bytes that {@link writeVli} takes for `value`. */
export function vliLength(value: number): number {
  return Math.max(1, Math.ceil((32 - Math.clz32(value)) / 7));
}

/** Writes the shortest form of a 32-bit number that {@link readVli} reads. */
export function writeVli(writer: ByteWriter, value: number): void {
  const more = vliLength(value) - 1;
  writer.u8((0xff00 >> more) | Math.floor(value / 256 ** more));
  for (let i = more - 1; i >= 0; i--) writer.u8(value >>> (8 * i));
}
