import { expectTwinsAgree } from '@x/testkit';
import { test } from 'vitest';
import { Heap } from '../src';
import { plainColor } from '../src/color/plain';
import binary from '../src/generated/color';

test('the colour kernels equal their twins', () =>
  expectTwinsAgree({
    heap: (simd) => new Heap(4096, simd),
    setUp: (heap) => ({
      kernels: heap.load(binary, plainColor),
      input: heap.array(Uint8Array, 1024),
      matrix: heap.array(Int32Array, 12),
      room: heap.alloc(1024),
    }),
    run({ kernels, input, matrix, room }, random) {
      random.fill(input, 0, 255);
      random.fill(matrix, -80_000, 80_000);
      const [count, from, m] = [8 * random.int(1, 6), input.byteOffset, matrix.byteOffset];
      kernels.lumaRow(from, count, m, room);
      kernels.chromaRow(from, from + 512, count, m, room + 64, room + 128);
      kernels.mixRows(from, from + 100, random.int(0, 2), count / 2, room + 208);
      kernels.mixRows(from + 7, from + 200, random.int(0, 2), count / 2 + random.int(0, 3), room + 336);
      for (let i = 0; i < 12; i++) if (i % 4 < 3) matrix[i] = random.int(-32768, 32767);
      matrix[1] = matrix[10] = 0;
      kernels.rgbaRow(from, room + 208, room + 336, random.int(0, 1), count, m, room + 512);
    },
  }));
