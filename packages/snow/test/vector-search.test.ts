import { Heap } from '@x/core';
import { expectTwinsAgree } from '@x/testkit';
import { it } from 'vitest';
import { loadEncoderKernels } from '../src/encode/kernels';
import { OverlapError } from '../src/encode/motion/overlap-error';
import { SearchPicture } from '../src/encode/motion/references';
import binary from '../src/generated/vector-search';
import { planeShapes } from '../src/geometry';
import { FRAME_WORDS, vectorSearchTwins } from '../src/plain/vector-search';
import { CellGrid } from '../src/syntax/cells';

const [width, height] = [44, 30];

it('improveVector agrees with its twin', () => {
  expectTwinsAgree({
    heap: (simd) => new Heap(500000, simd),
    setUp(heap) {
      // Windows and the errors around the picture count on zeroed memory.
      heap.u8.fill(0);
      const [luma] = planeShapes(width, height, 'I400');
      const grid = new CellGrid(width, height, heap.array(Int16Array, CellGrid.entries(width, height)));
      const overlap = new OverlapError(heap, loadEncoderKernels(heap), luma, grid, 1);
      const pictures = [0, 1, 2].map(() => new SearchPicture(heap, luma));
      const kernels = heap.load(binary, () => vectorSearchTwins(heap, grid, overlap));
      const scratch = pictures.map(({ lattice }) => [lattice.scratch, 48]);
      return { ...kernels, grid, overlap, pictures, scratch, words: heap.array(Int32Array, FRAME_WORDS) };
    },
    run({ improveVector, grid, overlap, pictures, words }, random, heap) {
      for (const picture of pictures) {
        const data = new Uint8Array(width * height);
        random.fill(data, 100, 160);
        picture.load({ data, width, height, stride: width });
      }
      const [source, ...references] = pictures;
      heap.u8.fill(0, overlap.errors - 8 * overlap.stride - 16, overlap.colours);
      grid.setDepth(random.int(0, 1));
      words.set(overlap.open(source.samples, references, { first: 0, end: 2 }, [-20, 20]));
      const roots = [0, 1, 2, 3, 4, 5].map((i) => [(i % 3) << grid.depth, Math.floor(i / 3) << grid.depth]);
      for (const [x, y] of roots) {
        grid.cells.set([random.int(-9, 9), random.int(-9, 9), random.int(0, 1), 0, 0], grid.at(x, y));
        grid.spread(grid.at(x, y));
        overlap.select(x, y, 0);
        overlap.add();
      }
      return roots.map(([x, y]) => {
        overlap.select(x, y, 0);
        const gain = improveVector(words.byteOffset, x, y, 0, overlap.weights, random.int(1, 200));
        grid.spread(grid.at(x, y));
        return gain;
      });
    },
    scratch: ({ words, scratch }) => [[words.byteOffset + 4 * 24, 4 * (FRAME_WORDS - 24)], ...scratch],
    runs: 20,
  });
});
