import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BitReader, BitWriter, ByteReader, ByteWriter } from '../src';
import { readExpGolomb, readLeb128, writeExpGolomb, writeLeb128 } from '../src';

fc.configureGlobal({ seed: 1 });
const invalid = expect.objectContaining({ code: 'invalid-data' });

test('bits go from the most significant end', () => {
  const writer = new BitWriter();
  writer.writeBit(true);
  writer.writeBits(0b0110, 4);
  writer.writeBits(0xdeadbeef, 32);
  expect(writer.position).toBe(37);
  expect([...writer.finish()]).toEqual([0xb6, 0xf5, 0x6d, 0xf7, 0x78]);
});

test('fields of any width are read back', () => {
  const field = fc.tuple(fc.integer({ min: 0, max: 32 }), fc.integer({ min: 0, max: 2 ** 32 - 1 }));
  fc.assert(
    fc.property(fc.array(field, { maxLength: 200 }), (fields) => {
      const writer = new BitWriter();
      for (const [count, value] of fields) writer.writeBits(value, count);
      const reader = new BitReader(writer.finish());
      for (const [count, value] of fields) expect(reader.readBits(count)).toBe(value % 2 ** count);
      expect(reader.overread).toBe(false);
    }),
  );
});

test('bits past the end are zero and are noticed', () => {
  const reader = new BitReader(Uint8Array.of(0xff));
  expect(reader.readBits(12)).toBe(0xff0);
  expect([reader.readBit(), reader.overread, reader.bitsLeft]).toEqual([0, true, -5]);
});

test.each([false, true])('numbers agree with DataView (little-endian: %s)', (littleEndian) => {
  const bytes = new ByteWriter({ littleEndian })
    .u16(0xabcd)
    .u32(-2)
    .u64(2 ** 52 + 3)
    .u24(70000)
    .latin1('RIFF')
    .finish();
  const view = new DataView(bytes.buffer);
  expect([view.getUint16(0, littleEndian), view.getInt32(2, littleEndian)]).toEqual([0xabcd, -2]);
  expect(view.getBigUint64(6, littleEndian)).toBe(2n ** 52n + 3n);
  const reader = new ByteReader(bytes, { littleEndian });
  const values = [reader.u16(), reader.i32(), reader.u64(), reader.u24(), reader.latin1(4)];
  expect(values).toEqual([0xabcd, -2, 2 ** 52 + 3, 70000, 'RIFF']);
  expect(() => reader.u8()).toThrow(invalid);
});

test('Exp-Golomb codes have their textbook form, and a bound', () => {
  const values = [0, 1, 2, 3, 2 ** 32 - 2];
  const writer = new BitWriter();
  for (const value of values) writeExpGolomb(writer, value);
  const bytes = writer.finish();
  expect([bytes[0], bytes[1]]).toEqual([0b1_010_011_0, 0b0100_0000]);
  const reader = new BitReader(bytes);
  expect(values.map(() => readExpGolomb(reader))).toEqual(values);
  expect(() => readExpGolomb(reader)).toThrow(invalid);
});

test('leb128 has its textbook form, and a bound', () => {
  const writer = new ByteWriter();
  for (const value of [624485, 2 ** 40]) writeLeb128(writer, value);
  expect([...writer.finish().subarray(0, 3)]).toEqual([0xe5, 0x8e, 0x26]);
  const reader = new ByteReader(writer.finish());
  expect([readLeb128(reader), readLeb128(reader)]).toEqual([624485, 2 ** 40]);
  expect(() => readLeb128(new ByteReader(new Uint8Array(9).fill(0x80)))).toThrow(invalid);
});
