import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  AdaptiveRice,
  BitReader,
  BitWriter,
  ByteReader,
  ByteWriter,
  foldSign,
  readVli,
  vliLength,
  writeVli,
} from '../src';

fc.configureGlobal({ seed: 1 });
const invalid = expect.objectContaining({ code: 'invalid-data' });

test('the Rice parameter follows the prefix', () => {
  const [rice, writer] = [new AdaptiveRice(2), new BitWriter()];
  const parameters = [1, 3, 9].map((value) => (rice.write(writer, value), rice.k));
  expect(parameters).toEqual([1, 1, 3]);
  expect([...writer.finish()]).toEqual([0b001_101_11, 0b1101_0000]);
});

test('signed Rice codes are read back, and take the bits that were announced', () =>
  fc.assert(
    fc.property(
      fc.array(fc.oneof(fc.integer({ min: -3, max: 3 }), fc.integer({ min: -9000, max: 9000 }))),
      (values) => {
        const [rice, writer] = [new AdaptiveRice(2), new BitWriter()];
        for (const value of values) {
          const end = writer.position + rice.bits(foldSign(value));
          rice.write(writer, foldSign(value));
          expect(writer.position).toBe(end);
        }
        const [again, reader] = [new AdaptiveRice(2), new BitReader(writer.finish())];
        expect(values.map(() => again.readSigned(reader))).toEqual(values);
      },
    ),
  ));

test('a Rice code without an end is refused', () => {
  expect(() => new AdaptiveRice(15).read(new BitReader(new Uint8Array(100).fill(255)))).toThrow(invalid);
});

test.each([
  [0x7f, [0x7f]],
  [0x80, [0x80, 0x80]],
  [0x4000, [0xc0, 0x40, 0]],
  [0xfffffff, [0xef, 255, 255, 255]],
  [0xffffffff, [0xf0, 255, 255, 255, 255]],
])('VLI %d', (value, bytes) => {
  const writer = new ByteWriter();
  writeVli(writer, value);
  expect([[...writer.finish()], vliLength(value)]).toEqual([bytes, bytes.length]);
  expect(readVli(new ByteReader(Uint8Array.from(bytes)))).toBe(value);
});

test('a VLI may be overlong, but not longer than 5 bytes', () => {
  expect(readVli(new ByteReader(Uint8Array.of(0xc0, 0, 5)))).toBe(5);
  expect(() => readVli(new ByteReader(new Uint8Array(9).fill(0xf8)))).toThrow(invalid);
});
