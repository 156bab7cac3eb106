import { readFileSync } from 'node:fs';
import { Heap } from '@x/core';
import { expectTwinsAgree } from '@x/testkit';
import { describe, expect, it } from 'vitest';
import { filterTables } from '../src/decoding/areas';
import binary from '../src/generated/decoder';
import { plainMachine } from '../src/plain/machine';
import { FilterWork, Macroblock, Mode } from '../src/portable/layout';
import { intraTaps } from '../src/syntax/intra-taps';
import * as tables from '../src/syntax/tables';

const STRIDE = 192;
const LINES = 48;
const COLUMNS = 4;

function setUp(heap: Heap) {
  const [to, from, other] = [0, 1, 2].map(() => heap.alloc(STRIDE * LINES) + 8 * STRIDE + 16);
  const work = heap.put(filterTables());
  heap.alloc(2048);
  return {
    ...heap.load(binary, plainMachine),
    ...{ heap, to, from, other, work },
    rv40Taps: heap.put(Int16Array.from(tables.RV40_TAPS)),
    rv30Taps: heap.put(Int16Array.from(tables.RV30_TAPS)),
    intra: heap.put(intraTaps()),
    blocks: heap.array(Int16Array, 16 * 25),
    records: heap.array(Int32Array, 3 * COLUMNS * Macroblock.Words),
  };
}

const picture = ({ heap }, at: number) => heap.u8.subarray(at - 8 * STRIDE - 16, at + (LINES - 8) * STRIDE - 16);

function agree(run, runs = 300) {
  expectTwinsAgree({
    heap: (simd) => new Heap(40_000, simd),
    setUp,
    run(bench, random) {
      for (const at of [bench.to, bench.from, bench.other]) random.fill(picture(bench, at), 0, 255);
      return run(bench, random);
    },
    runs,
    scratch: ({ work }) => [[work + FilterWork.Gathered, 2048]],
  });
}

/** Flat blocks with steps and noise of every size, so that each branch of the filters is reached, near black and white too. */
function fillForFilter(bench, random) {
  const [base, step, noise] = [
    random.pick([0, 3, 128, 252, 255]),
    random.pick([1, 4, 12, 60, 255]),
    random.pick([0, 1, 3, 12]),
  ];
  const samples = picture(bench, bench.to);
  const levels = Array.from({ length: (STRIDE * LINES) / 16 }, () => base + random.int(-step, step));
  samples.forEach((sample, i) => {
    const level = levels[(Math.floor(i / STRIDE / 4) * STRIDE + (i % STRIDE)) >> 2];
    samples[i] = Math.max(0, Math.min(level + (sample % (2 * noise + 1)) - noise, 255));
  });
  const mask = () => (random.bool(0.3) ? 0 : random.int(0, 0xffffff) & random.int(0, 0xffffff));
  for (let at = 0; at < bench.records.length; at += Macroblock.Words) {
    const isHeavy = random.bool(0.3);
    const busy = mask() | (isHeavy ? random.pick([0xffff, 0xffffff]) : 0);
    bench.records[at + Macroblock.Qp] = random.int(6, 31);
    bench.records[at + Macroblock.IsHeavy] = Number(isHeavy);
    bench.records[at + Macroblock.Busy] = busy;
    bench.records[at + Macroblock.Marked] = busy | (mask() & 0xffff);
  }
  const [above, own, below] = [0, 1, 2].map((row) => bench.records.byteOffset + 4 * row * COLUMNS * Macroblock.Words);
  return [
    bench.to,
    bench.to + 24 * STRIDE,
    STRIDE,
    COLUMNS,
    own,
    random.bool(0.8) ? above : 0,
    random.bool(0.8) ? below : 0,
  ];
}

describe('the SIMD kernel equals its twin:', () => {
  const size = (random) => [random.pick([8, 16]), random.pick([8, 16])];

  it('interpolateQuarters', () =>
    agree((b, random) =>
      b.interpolateQuarters(b.to, b.from, STRIDE, ...size(random), random.int(1, 15), b.rv40Taps, b.other),
    ));

  it('interpolateThirds', () =>
    agree((b, random) =>
      b.interpolateThirds(b.to, b.from, STRIDE, ...size(random), random.pick([1, 2, 4, 5, 6, 8, 9, 10]), b.rv30Taps),
    ));

  it('interpolateChroma', () =>
    agree((b, random) => {
      const [ex, ey] = [random.int(0, 6), random.int(0, 6)];
      b.interpolateChroma(b.to, b.from, STRIDE, random.pick([4, 8]), ex, ey, ex && ey ? 28 : random.pick([0, 16, 32]));
    }));

  it('the copies and mixes', () =>
    agree((b, random) => {
      const weight = random.pick([0, 8192, 16384, random.int(0, 16383), random.int(0, 16383)]);
      const rest = weight % 8192 ? 16384 - weight - random.int(0, 1) : 16384 - weight;
      b.mixLuma(b.to, b.from, b.other, STRIDE, weight, rest);
      b.mixChroma(b.to + 16, b.from, b.other, STRIDE, weight, rest);
      b.copyLuma(b.to + 32, b.from, STRIDE, random.pick([8, 16]));
      b.copyChroma(b.to + 48, b.from, STRIDE, random.pick([4, 8]));
      b.extendLines(b.from + 32, STRIDE, 24, 5, random.pick([16, 32]));
    }));

  it('findTears', () =>
    agree((b, random) => {
      const reach = random.pick([3, 32767]);
      random.fill(b.blocks, -reach - 1, reach);
      return b.findTears(b.blocks.byteOffset + 32, b.blocks.byteOffset);
    }));

  it('predictBlock and predictSquare', () =>
    agree((b, random) => {
      b.predictBlock(b.from, STRIDE, random.int(0, Mode.Grey), random.int(0, 31), b.intra);
      const mode = random.pick([0, 1, 2, 3, 9, 10, 11]);
      b.predictSquare(b.to, STRIDE, mode === Mode.Plane ? 16 : random.pick([8, 16]), mode);
    }));

  it('spreadDcBlock and addBlocks', () =>
    agree((b, random) => {
      const reach = random.pick([30, 2000, 32767]);
      const pattern = random.int(1, 0xffffff);
      random.fill(b.blocks, -reach - 1, reach);
      b.spreadDcBlock(b.to, STRIDE, b.blocks.byteOffset, pattern & 0xffff);
      b.addBlocks(b.to, b.to + 16, STRIDE, b.blocks.byteOffset + 32, pattern);
    }));

  it('filterRv40', () =>
    agree((b, random) => b.filterRv40(...fillForFilter(b, random), random.int(3, 4), b.work), 500));

  it('filterRv30', () => agree((b, random) => b.filterRv30(...fillForFilter(b, random).slice(0, -1), b.work)));
});

it('has the constants of docs/tables.json', () => {
  const json = JSON.parse(readFileSync(new URL('../docs/tables.json', import.meta.url), 'utf8'));
  const documented = Object.values(json).map((table) => JSON.stringify(table.flat()));
  documented.push(JSON.stringify([...json.rv30LumaTapsByFraction.flat(), ...json.rv30DiagonalTaps]));
  for (const [name, table] of Object.entries(tables)) expect(documented, name).toContain(JSON.stringify(table));
});
