import { openDemuxer } from '@x/containers';
import { Heap } from '@x/core';
import { expectTwinsAgree, md5, mutate, Random } from '@x/testkit';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { CHROMA_WEIGHTS } from '../src/syntax/color-spaces';
import { FrameParser, recordBytes } from '../src/decoding/frame-parser';
import binary from '../src/generated/encoder';
import { gridTable } from '../src/syntax/grids';
import { paintWorkBytes, plainPaint } from '../src/plain/paint';
import { plainMachine } from '../src/plain/machine';
import { SCRATCH_BYTES, TRIAL_BYTES, TRIAL_INDICES } from '../src/portable/scratch';
import * as R from '../src/portable/record';
import { RecordList } from '../src/decoding/record-list';
import { blockGrid, readChunks, readStreams } from '../src/syntax/chunks';
import { COLOR_COMMANDS } from '../src/syntax/commands';
import { StreamReader } from '../src/syntax/stream-reader';

const [COLUMNS, BLOCKS] = [5, 15];
const TYPES = Object.values(COLOR_COMMANDS).filter(({ method }) => method <= R.PLANAR);

function twins(run) {
  const setUp = (heap) => {
    const kernels = heap.load(binary, plainMachine);
    const [picture, other] = [0, 1].map(() => heap.array(Uint8Array, 64 * BLOCKS));
    const work = [heap.alloc(paintWorkBytes(BLOCKS)), paintWorkBytes(BLOCKS)];
    kernels.setUpPaint(COLUMNS, BLOCKS, heap.put(gridTable()), work[0]);
    kernels.setUpSearch(heap.alloc(SCRATCH_BYTES), 16 * COLUMNS);
    const spaces = CHROMA_WEIGHTS.map((weights) => heap.put(Int16Array.from(weights)));
    const matrix = heap.put(Int16Array.of(38, 75, 15, 64, -22, -42, 64, 16448, 64, -54, -10, 16448));
    const frames = heap.put(Int32Array.of(picture.byteOffset, other.byteOffset, picture.byteOffset));
    return {
      ...kernels,
      work,
      picture,
      other,
      spaces,
      matrix,
      frames,
      records: new RecordList(heap.u8, heap.alloc(96 * BLOCKS + TRIAL_BYTES)),
    };
  };
  const filled = (kit, random, heap) => {
    const [low, range] = [random.int(0, 200), random.pick([3, 55])];
    for (const pixels of [kit.picture, kit.other])
      random.fill(
        pixels,
        ...random.pick([
          [0, 255],
          [low, low + range],
        ]),
      );
    kit.records.clear();
    return run(kit, random, heap);
  };
  expectTwinsAgree({
    heap: (simd) => new Heap(2 ** 15, simd),
    setUp,
    run: filled,
    runs: 600,
    scratch: ({ work }) => [work],
  });
}

function addRandomBlock(records, random, { method, grid = 0, chromaGrid = 0 }) {
  const values = new Int32Array(7);
  random.fill(
    values,
    ...random.pick([
      [-256, 255],
      [0, 4],
    ]),
  );
  return records.addBlock(method, grid, chromaGrid, values);
}

test('paint and mergeAlpha', () =>
  twins((kit, random) => {
    const { records, picture, other } = kit;
    for (let block = 0, count; block < BLOCKS; block += count) {
      count = random.bool(0.2) ? random.int(1, BLOCKS - block) : 1;
      if (count > 1) records.addSkip(count, random.pick([0, random.int(-block, BLOCKS - block - count)]));
      else if (random.bool(0.1)) records.addLiteral(random.bytes(64));
      else records.bytes.set(random.bytes(14), addRandomBlock(records, random, random.pick(TYPES)) + 10);
    }
    kit.paint(records.start, records.end, picture.byteOffset, random.pick(kit.spaces));
    if (random.bool()) kit.mergeAlpha(other.byteOffset, picture.byteOffset, picture.length);
  }));

test('paint translates in place across many stripes, near and far', () => {
  const [columns, blocks] = [61, 61 * 70];
  const setUp = (heap) => {
    const kernels = heap.load(binary, plainPaint);
    const work = [heap.alloc(paintWorkBytes(blocks)), paintWorkBytes(blocks)];
    kernels.setUpPaint(columns, blocks, heap.put(gridTable()), work[0]);
    const records = new RecordList(heap.u8, heap.alloc(R.RECORD_BYTES * blocks));
    const space = heap.put(Int16Array.from(CHROMA_WEIGHTS[0]));
    return { ...kernels, work, records, space, picture: heap.array(Uint8Array, 64 * blocks) };
  };
  const run = ({ paint, records, space, picture }, random) => {
    random.fill(picture, 0, 255);
    records.clear();
    const [reach, longest] = [random.pick([1, 130, 512, blocks]), random.pick([1, 6, 1500])];
    for (let block = 0, count; block < blocks; block += count) {
      count = random.int(1, Math.min(longest, blocks - block));
      const shift = random.int(-Math.min(reach, block), Math.min(reach, blocks - block - count));
      if (count === 1 && random.bool(0.1)) addRandomBlock(records, random, { method: R.FLAT });
      else records.addSkip(count, shift % columns, Math.trunc(shift / columns));
    }
    paint(records.start, records.end, picture.byteOffset, space);
  };
  expectTwinsAgree({ heap: (simd) => new Heap(2 ** 20, simd), setUp, run, runs: 30, scratch: ({ work }) => [work] });
});

test('the fitting kernels', () =>
  twins((kit, random) => {
    const type = random.pick(TYPES.filter(({ grid }) => grid));
    const at = addRandomBlock(kit.records, random, type);
    kit.loadBlock(kit.picture.byteOffset + 16 * random.int(0, 4));
    kit.loadYuv(kit.matrix);
    const results = [kit.measure(random.int(0, 6), type.grid), kit.tryRecord(at, random.pick(kit.spaces))];
    kit.packIndices(at + TRIAL_INDICES, type.grid, at + R.LUMA_INDICES_END);
    return results;
  }));

test('the matching kernels', () =>
  twins((kit, random) => {
    const [a, b] = [kit.picture.byteOffset, kit.other.byteOffset];
    const kept = kit.blendAhead(16, kit.frames, random.int(1, 3), random.pick([0, 20_000, 1e7]), b + 48);
    const results = [kept, kit.blockError(a, b), kit.bestMatch(a, b, random.int(1, 5), random.int(1, 3))];
    kit.picture.fill(255)[random.int(0, 64 * BLOCKS - 1)] = random.pick([0, 254]);
    return [...results, kit.isOpaque(a, a + 64 * BLOCKS)];
  }));

test.each(['08-mandel-q85.bmp', '21-translate-odd.avi', '25-driver-default.avi', 'h04-planar.bmp', 'h02-wide.bmp'])(
  'the parser kernel reads %s, and its damaged copies, as StreamReader does or not at all',
  async (name) => {
    const demuxer = await openDemuxer(readFileSync(`${import.meta.dirname}/vectors/${name}`));
    const grid = blockGrid(demuxer.video.width, demuxer.video.height);
    const heap = new Heap(FrameParser.bytes(grid) + recordBytes(grid));
    const [parser, records] = [
      new FrameParser(heap, grid, heap.put(gridTable())),
      new RecordList(heap.u8, heap.alloc(recordBytes(grid))),
    ];
    const outcome = () => `${records.skips} ${md5(records.bytes.subarray(records.start, records.end))}`;
    const random = new Random(1);
    let taken = 0;
    for await (const { data } of demuxer.packets()) {
      const [sound] = readStreams(readChunks(data), 1, grid);
      for (let i = 0; i < 40; i++) {
        const stream = i ? { ...sound, data: mutate(sound.data, random) } : sound;
        records.clear();
        if (!parser.parseInKernel(stream, records)) continue;
        const fromKernel = outcome();
        records.clear();
        new StreamReader(stream, grid, records).read();
        expect(fromKernel).toBe(outcome());
        taken++;
      }
    }
    expect(taken).toBeGreaterThan(1);
  },
);
