import { createFrame, Heap } from '@x/core';
import { expectTwinsAgree, Random } from '@x/testkit';
import { describe, expect, it } from 'vitest';
import { loadCosts } from '../src/costs';
import { Estimator } from '../src/lookahead/estimator';

describe('costs', () => {
  const peak = 255;
  const setUp = (heap, length) => ({
    ...loadCosts(heap),
    a: heap.array(Uint8Array, length),
    b: heap.array(Uint8Array, length),
  });

  it('agree with their twins at any size', () => {
    expectTwinsAgree({
      heap: (simd) => new Heap(32768, simd),
      setUp: (heap) => setUp(heap, 72 * 68),
      run({ sad, satd, sse, a, b }, random) {
        for (const block of [a, b]) random.fill(block, 0, peak);
        const side = () => random.pick([4, 8, 16, 32, 64, random.int(1, 66), random.int(1, 9)]);
        const args = [a.byteOffset, 70, b.byteOffset + 1, 67, side(), side()];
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
  for (let seed = 0; seed < 100; seed++) {
    const [fast, plain] = [true, false].map((simd) => {
      const random = new Random(seed);
      const size = { width: random.int(1, 70), height: random.int(1, 50) };
      const estimator = new Estimator({ ...size, simd, sparse: random.bool(0.3) }, 3);
      const arenaEnd = estimator.heap.alloc(0);
      expect(estimator.heap.simd).toBe(simd);
      const [picture, ...references] = [0, 1, 2].map(() => {
        const frame = createFrame({ ...size, format: 'I400' });
        random.fill(frame.planes[0].data, 0, 255);
        return estimator.shrink(frame);
      });
      const past = estimator.match(picture, references[0], []);
      const future = estimator.match(picture, references[1], [{ vectors: past.vectors, scale: random.int(-9, 9) }]);
      const both = estimator.matchBoth(picture, references, [past, future]);
      const weights = () => Float32Array.from(both, () => random.int(0, 99) / 10);
      const planned = {
        ...{ intraCosts: picture.intraCosts, costs: both, sides: Uint8Array.from(both, () => random.int(0, 3)) },
        ...{ motions: [past, future], weights: weights(), references: [0, 1].map(() => ({ weights: weights() })) },
      };
      estimator.propagate(planned, random.int(1, 50));
      estimator.assumeFuture(planned, random.int(1, 50));
      // Only the compiled core keeps its objects in the heap, which lie before the first thumbnail.
      const heap = Buffer.from(estimator.heap.u8)
        .fill(0, arenaEnd - 3072, arenaEnd)
        .toString('hex');
      return { planned, picture, past, future, both, heap };
    });
    expect(fast).toEqual(plain);
  }
});
