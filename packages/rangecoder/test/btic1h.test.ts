import { Random } from '@x/testkit';
import { expect, test } from 'vitest';
import { Btic1hRangeDecoder, Btic1hRangeEncoder } from '../src';

test.each([8, 12, 15])('with a context of %d bits, skewed bits shrink and are read back', (contextBits) => {
  const random = new Random(contextBits);
  const fields = Array.from({ length: 20_000 }, () => [random.bool(0.1) ? random.int(0, 255) : 0, random.int(0, 1)]);
  const encoder = new Btic1hRangeEncoder(contextBits);
  for (const [value, table] of fields) encoder.writeBits(value, 8, table);
  const bytes = encoder.finish();
  expect(bytes.length).toBeLessThan(0.6 * fields.length);
  const decoder = new Btic1hRangeDecoder(bytes, contextBits);
  expect(fields.map(([, table]) => [decoder.readBits(8, table), table])).toEqual(fields);
  expect(decoder.position).toBe(bytes.length);
});
