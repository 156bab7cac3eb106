// EBML elements as nested values. An undefined value or child is left out.
import { ByteWriter, concatBytes } from '@x/bitio';

export type Child = Uint8Array | undefined;

/** A whole number in big-endian bytes: as few as it needs, or `length`. */
function numberBytes(value: number, length = 1): Uint8Array {
  while (value >= 256 ** length) length++;
  return Uint8Array.from({ length }, (_, i) => Math.floor(value / 256 ** (length - 1 - i)) % 256);
}

/** An element's ID and size. `length` is the least bytes for the size, so that a header can be rewritten in place. */
export function elementHeader(id: number, size: number, length = 1): Uint8Array {
  while (size >= 128 ** length - 1) length++;
  const vint = numberBytes(size, length);
  vint[0] |= 256 >> length;
  return concatBytes([numberBytes(id), vint]);
}

export function element(id: number, ...children: Child[]): Uint8Array {
  return master(id, children);
}

export function master(id: number, children: Child[]): Uint8Array {
  const body = children.filter((child) => child !== undefined);
  return concatBytes([
    elementHeader(
      id,
      body.reduce((sum, { length }) => sum + length, 0),
    ),
    ...body,
  ]);
}

/** An element that is left out if it has no children. */
export function optional(id: number, ...children: Child[]): Child {
  return children.some(Boolean) ? master(id, children) : undefined;
}

export function uint(id: number, value: number | undefined, length?: number): Child {
  return value === undefined ? undefined : element(id, numberBytes(Math.round(value), length));
}

export function float(id: number, value: number | undefined): Child {
  if (value === undefined) return undefined;
  const bytes = new Uint8Array(8);
  new DataView(bytes.buffer).setFloat64(0, value);
  return element(id, bytes);
}

export function ascii(id: number, text: string): Uint8Array {
  return element(id, new ByteWriter().latin1(text).finish());
}
