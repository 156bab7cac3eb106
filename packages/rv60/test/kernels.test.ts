import { Heap } from '@x/core';
import { expectTwinsAgree, type Random } from '@x/testkit';
import { describe, it } from 'vitest';
import binary from '../src/generated/decoder';
import encoderBinary from '../src/generated/encoder';
import { deblockWorkArea } from '../src/plain/deblock';
import { forwardKernels, forwardWorkArea } from '../src/plain/forward-transform';
import { intraWorkArea } from '../src/plain/intra';
import { inverseWorkArea } from '../src/plain/inverse-transform';
import { plainMachine, type Kernels } from '../src/plain/machine';
import { LUMA_TAPS } from '../src/syntax/tables';

const STRIDE = 320;
const ROWS = 136;

function setUp(heap: Heap) {
  const [from, to] = [0, 1].map(() => heap.alloc(STRIDE * ROWS) + 4 * STRIDE + 16);
  const taps = heap.put(Int16Array.from(LUMA_TAPS.flat()));
  const [intra, inverse, filter] = [intraWorkArea(), inverseWorkArea(), deblockWorkArea()].map((area) =>
    heap.put(area),
  );
  return { ...heap.load<Kernels>(binary, plainMachine), heap, from, to, taps, intra, inverse, filter };
}

type Bench = ReturnType<typeof setUp>;

function agree(run: (bench: Bench, random: Random) => void, runs = 300) {
  expectTwinsAgree({
    heap: (simd) => new Heap(100_000, simd),
    setUp,
    run,
    runs,
    scratch: ({ intra, inverse, filter }) => [
      [intra + 36, 1564],
      [inverse + 672, 512],
      [filter + 160, 64],
    ],
  });
}

function fill({ heap }: Bench, random: Random, at: number, rows: number, min = 0, max = 255) {
  random.fill(heap.u8.subarray(at - 3 * STRIDE, at + (rows + 3) * STRIDE), min, max);
}

/** Wipes the columns right of a block that a predictor is allowed to write. */
function wipeOverhang({ heap }: Bench, at: number, width: number, height: number) {
  for (let y = 0; y < height; y++) heap.u8.fill(0, at + y * STRIDE + width, at + y * STRIDE + ((width + 15) & ~15));
}

describe('the SIMD kernel equals its twin:', () => {
  const sides = [4, 8, 12, 16, 24, 32, 48, 64];

  it('predictLuma', () =>
    agree((bench, random) => {
      const [width, height] = [random.pick(sides), random.pick(sides)];
      fill(bench, random, bench.from, height);
      bench.predictLuma(
        bench.to,
        bench.from + random.int(0, 7),
        STRIDE,
        width,
        height,
        random.int(0, 15),
        random.bool(),
        bench.taps,
      );
      wipeOverhang(bench, bench.to, width, height);
    }));

  it('predictChroma', () =>
    agree((bench, random) => {
      const [width, height] = [random.pick(sides) / 2, random.pick(sides) / 2];
      fill(bench, random, bench.from, height);
      bench.predictChroma(bench.to, bench.from, STRIDE, width, height, random.int(0, 15), random.bool());
      for (const plane of [0, STRIDE / 2]) wipeOverhang(bench, bench.to + plane, width, height);
    }));

  it('extendRows and copyBlock', () =>
    agree((bench, random) => {
      bench.extendRows(bench.from + 96, STRIDE, 8 * random.int(1, 8), random.int(1, 20), random.pick([48, 96]));
      bench.copyBlock(
        bench.to,
        STRIDE,
        bench.from,
        random.pick([0, STRIDE]),
        2 * random.int(1, 100),
        random.int(1, 20),
      );
    }, 50));

  it('gatherNeighbours and predictIntra', () =>
    agree((bench, random) => {
      const size = random.pick([4, 8, 16, 32, 64]);
      const flags = random.int(0, 31);
      fill(bench, random, bench.from, Math.min(2 * size, 65));
      bench.gatherNeighbours(bench.intra, bench.from, STRIDE, size, flags);
      bench.predictIntra(bench.to, STRIDE, bench.intra, size, random.int(0, size === 64 ? 1 : 34), flags);
      wipeOverhang(bench, bench.to, size, size);
    }, 600));

  it('addResidual', () =>
    agree((bench, random) => {
      const size = random.pick([4, 8, 16]);
      const largest = random.pick([30, 500, 8000, 32767]);
      const all = 2 ** (size ** 2 / 16) - 1;
      random.fill(bench.heap.i16.subarray(bench.from / 2, bench.from / 2 + 256), -largest - 1, largest);
      const mask = random.int(0, all) & random.int(0, all) || random.pick([1, all]);
      bench.addResidual(bench.to, STRIDE, bench.from, mask, size, bench.inverse);
    }));

  it('fillCells, findEdges and deblock', () =>
    agree((bench, random) => {
      const [blocks, cells] = [bench.from, bench.from + 256];
      for (let i = 0; i < 16; i++)
        bench.heap.u16[blocks / 2 + i] = random.int(0, 31) | random.pick([0, 0, 32, 64, 128, 160]);
      bench.fillCells(cells, 128, 8, 8, 64, 0, 0);
      for (let i = 0; i < 20; i++) {
        const [first, second] = [0, 1].map(() => random.pick([0, 1, 4, 5, -1, 0x20002, 0x7fff8000]));
        bench.fillCells(
          cells + 16 * random.int(0, 54),
          128,
          random.int(1, 2),
          random.int(1, 2),
          random.pick([64, 64, 67]),
          first,
          second,
        );
      }
      bench.findEdges(blocks, 4, 4, cells, 0);
      const lowest = random.pick([0, 120, 240]);
      fill(bench, random, bench.to, 56, lowest, Math.min(lowest + random.pick([3, 15, 60]), 255));
      const [luma, chroma] = [bench.to, bench.to + 40 * STRIDE].map((plane) => (random.bool(0.9) ? plane : 0));
      bench.deblock(luma, chroma, STRIDE, blocks, 4, 4, bench.filter);
    }));

  it('transform', () =>
    expectTwinsAgree({
      heap: (simd) => new Heap(4096, simd),
      setUp: (heap) => ({
        ...heap.load(encoderBinary, forwardKernels),
        samples: heap.array(Uint8Array, 1024),
        to: heap.alloc(512),
        work: heap.put(forwardWorkArea()),
      }),
      run({ transform, findLarge, energy, samples, to, work }, random) {
        for (const half of [samples.subarray(0, 512), samples.subarray(512)])
          random.fill(half, 0, random.pick([8, 255, 255]));
        const size = random.pick([4, 8, 16]);
        const mask = transform(
          to,
          samples.byteOffset,
          samples.byteOffset + 512,
          32,
          size,
          random.pick([0, 30, 400]),
          work,
        );
        return [mask, findLarge(to, random.pick([0, 30, 400])), energy(to, size * size)];
      },
      scratch: ({ work }) => [[work + 336, 1024]],
      runs: 600,
    }));
});
