import { expect, test } from 'vitest';
import { bytes, demux, u32 } from './files';

const PALETTE = u32(0x000001, 0x000002, 0x000003);

function bitmap({ width = 2, height = 2, bitCount = 8, compression = 0, extra = PALETTE }, pixels) {
  const info = bytes(u32(40, width, height, 1 + bitCount * 65536, compression, 0, 0, 0, 0, 0), extra);
  return bytes('BM', u32(0, 0, 14 + info.length), info, pixels);
}

const blues = async (file) => [...(await demux(file)).packets[0].data.filter((_, i) => i % 4 === 2)];

test.each([
  ['bottom-up', {}, [0, 1, 0, 0, 2, 0, 0, 0], [3, 1, 1, 2]],
  ['top-down', { height: -2 }, [0, 1, 0, 0, 2, 0, 0, 0], [1, 2, 3, 1]],
  ['4-bit', { bitCount: 4 }, [0x01, 0, 0, 0, 0x20, 0, 0, 0], [3, 1, 1, 2]],
  ['RLE8', { width: 3, compression: 1 }, [3, 1, 0, 0, 0, 3, 2, 1, 0, 0, 0, 1], [3, 2, 1, 2, 2, 2]],
  ['RLE4', { width: 3, compression: 2, bitCount: 4 }, [3, 0x12, 0, 0, 0, 2, 2, 0, 1, 0x20, 0, 1], [1, 1, 3, 2, 3, 2]],
  [
    '5-6-5',
    { height: 1, bitCount: 16, compression: 3, extra: u32(0xf800, 0x7e0, 0x1f) },
    [31, 0, 16, 0xf8],
    [255, 132],
  ],
])('reads a %s bitmap', async (_, header, pixels, expected) => {
  expect(await blues(bitmap(header, pixels))).toEqual(expected);
});

test('a fourth byte that is always zero is padding, not alpha', async () => {
  const { packets } = await demux(bitmap({ width: 1, height: 1, bitCount: 32 }, [1, 2, 3, 0]));
  expect([...packets[0].data]).toEqual([3, 2, 1, 255]);
});

test.each([
  [{ width: 9000, height: 9000 }, 'invalid-data'],
  [{ width: 70000 }, 'limit-exceeded'],
  [{ compression: 4 }, 'unsupported'],
])('refuses %o', (header, code) => expect(demux(bitmap(header, [0, 0]))).rejects.toMatchObject({ code }));
