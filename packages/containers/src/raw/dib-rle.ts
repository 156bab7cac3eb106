import { littleReader } from '../bytes';

const [END_OF_ROW, END_OF_BITMAP, MOVE] = [0, 1, 2];

/** Expands RLE8 or RLE4 into one palette index a byte, in the bitmap's own row order. */
export function expandRunLengths(data: Uint8Array, width: number, height: number, bitCount: number): Uint8Array {
  const reader = littleReader(data, 'the run-length bitmap');
  const indexes = new Uint8Array(width * height);
  let [x, y] = [0, 0];
  const put = (byte: number, i: number): void => {
    if (x < width) indexes[y * width + x++] = bitCount === 8 ? byte : i & 1 ? byte & 15 : byte >> 4;
  };
  while (y < height) {
    const [count, value] = [reader.u8(), reader.u8()];
    if (count > 0) for (let i = 0; i < count; i++) put(value, i);
    else if (value === END_OF_ROW) [x, y] = [0, y + 1];
    else if (value === END_OF_BITMAP) break;
    else if (value === MOVE) [x, y] = [x + reader.u8(), y + reader.u8()];
    else {
      const literal = reader.bytes(2 * Math.ceil((value * bitCount) / 16));
      for (let i = 0; i < value; i++) put(literal[(i * bitCount) >> 3], i);
    }
  }
  return indexes;
}
