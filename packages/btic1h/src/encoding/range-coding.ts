import { Btic1hRangeEncoder } from '@x/rangecoder';

/** As the author's encoder has it. */
export const CONTEXT_BITS = 12;

/** Range codes a raw stream. Where `gridBits` has a one, the bit belongs to a grid and has weights of its own. */
export function rangeCode(raw: Uint8Array, gridBits: Uint8Array, length: number): Uint8Array {
  const encoder = new Btic1hRangeEncoder(CONTEXT_BITS);
  for (let i = 0; i < length; i++)
    encoder.writeBits(raw[i >> 3] >> (~i & 7), 1, (gridBits[i >> 3] >> (~i & 7)) & 1 ? 1 : 0);
  return encoder.finish();
}
