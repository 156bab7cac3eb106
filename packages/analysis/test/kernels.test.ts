import { Heap } from '@x/core';
import { expectTwinsAgree } from '@x/testkit';
import { describe, expect, it } from 'vitest';
import { loadCosts } from '../src/costs';
import binary from '../src/generated/lookahead';
import { lookaheadTwins } from '../src/plain/lookahead';

describe.each([1, 2])('costs of %i-byte samples', (bytes) => {
  const View = bytes === 1 ? Uint8Array : Uint16Array;
  const peak = bytes === 1 ? 255 : 4095;
  const setUp = (heap, length) => ({
    ...loadCosts(heap, bytes),
    a: heap.array(View, length),
    b: heap.array(View, length),
  });

  it('agree with their twins at any size', () => {
    expectTwinsAgree({
      heap: (simd) => new Heap(32768, simd),
      setUp: (heap) => setUp(heap, 72 * 68),
      run({ sad, satd, sse, a, b }, random) {
        for (const block of [a, b]) random.fill(block, 0, peak);
        const side = () => random.pick([4, 8, 16, 32, 64, random.int(1, 66), random.int(1, 9)]);
        const args = [a.byteOffset, 70 * bytes, b.byteOffset + bytes, 67 * bytes, side(), side()];
        return [sad, satd, sse].map((cost) => cost(...args));
      },
    });
  });

  it.each([128, 256])('do not overflow on the worst %i-sample square', (side) => {
    const { sad, satd, sse, a, b } = setUp(new Heap(2048), 256);
    a.fill(peak);
    const costs = [sad, satd, sse].map((cost) => cost(a.byteOffset, 0, b.byteOffset, 0, side, side));
    expect(costs).toEqual([peak, peak / 2, peak ** 2].map((each) => each * side * side));
  });
});

it("the look-ahead's kernels agree with their twins", () => {
  expectTwinsAgree({
    heap: (simd) => new Heap(4096, simd),
    setUp: (heap) => ({ ...heap.load(binary, lookaheadTwins), from: heap.array(Uint8Array, 512), to: heap.alloc(512) }),
    run({ halveRow, interpolate, interpolatedSad, average, predictIntra, from, to }, random) {
      random.fill(from, 0, 255);
      halveRow(to, from.byteOffset, from.byteOffset + 200, 8 * random.int(1, 8));
      interpolate(to + 64, from.byteOffset + 3, 33, random.int(0, 3), random.int(0, 3));
      average(to + 128, from.byteOffset);
      predictIntra(to + 192, from.byteOffset + 40, 33);
      return interpolatedSad(from.byteOffset + 16, from.byteOffset + 1, 33, random.int(0, 3), random.int(0, 3));
    },
  });
});
