// Boxes as nested values. A child that is undefined or false is left out.
import { ByteWriter, concatBytes } from '@x/bitio';

export type Child = Uint8Array | ByteWriter | undefined | false;

export const MAX_U32 = 2 ** 32 - 1;

export function fields(): ByteWriter {
  return new ByteWriter();
}

export function box(type: string, ...children: Child[]): Uint8Array {
  const body = children.flatMap((child) => (child instanceof ByteWriter ? [child.finish()] : child ? [child] : []));
  const size = body.reduce((sum, { length }) => sum + length, 8);
  return concatBytes([fields().u32(size).latin1(type).finish(), ...body]);
}

/** A box that starts with a version and flags. */
export function fullBox(type: string, [version, flags = 0]: number[], ...children: Child[]): Uint8Array {
  return box(type, fields().u8(version).u24(flags), ...children);
}

/** A count of rows, and the rows' 32-bit words. */
export function table(type: string, words: number[], columns = 1): Uint8Array {
  const writer = fields().u32(words.length / columns);
  for (const word of words) writer.u32(word);
  return fullBox(type, [0], writer);
}
