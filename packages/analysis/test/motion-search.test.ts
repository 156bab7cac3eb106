import { Heap } from '@x/core';
import { expect, it } from 'vitest';
import { loadCosts, MotionSearch } from '../src';

/** A search for the middle of a picture of one hill, which has moved. */
function findHill(dx, dy, limit) {
  const heap = new Heap(2 * 128 * 128);
  const [source, reference] = [
    [0, 0],
    [dx, dy],
  ].map(([x, y]) =>
    heap.put(
      Uint8Array.from(
        { length: 128 * 128 },
        (_, i) => 250 * Math.exp(-(((i & 127) - 64 - x) ** 2 + ((i >> 7) - 64 - y) ** 2) / 200),
      ),
    ),
  );
  const middle = 56 * 128 + 56;
  const search = new MotionSearch({ distortion: loadCosts(heap).sad, precision: 2 });
  search.begin({
    ...{ source: source + middle, sourceStride: 128, reference: reference + middle, referenceStride: 128 },
    ...{ width: 16, height: 16, minX: -limit, maxX: limit, minY: -limit, maxY: limit },
    ...{ predictedX: 0, predictedY: 0, lambda: 1 },
  });
  search.scan(32);
  search.descend();
  return search;
}

it('finds a far block, then the fraction that the codec likes best', () => {
  const search = findHill(37, -22, 50);
  expect([search.x, search.y]).toEqual([4 * 37, 4 * -22]);
  search.refine((x, y) => 100 * ((x - 151) ** 2 + (y + 89) ** 2));
  expect([search.x, search.y, search.cost]).toEqual([151, -89, search.vectorCost(151, -89)]);
});

it('stays within its limits', () => {
  const search = findHill(9, -9, 5);
  search.consider(400, -400);
  search.refine((x, y) => 10000 - 100 * (x - y));
  expect([search.x, search.y]).toEqual([20, -20]);
});
