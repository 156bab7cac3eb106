import { Heap } from '@x/core';
import { SnowRangeEncoder } from '@x/rangecoder';
import { expectTwinsAgree } from '@x/testkit';
import { expect, it } from 'vitest';
import { loadEncoderModule } from '../src/encoding/module';
import { loadDecoderModule } from '../src/decoding/module';
import { USUAL_TAPS } from '../src/plain/lattice';
import { FLAT, MEAN, ONE_TAP, WEIGHTED } from '../src/plain/prediction';
import { ReconstructionCore } from '../src/portable/reconstruction-core';
import { buildRecipes } from '../src/decoding/recipes';
import { PacketWriter } from '../src/encoding/packet-writer';

/** Both arrays are 40 rows of 128 bytes. */
const STRIDE = 128;

function twinTest(name, run) {
  it(`${name} agrees with its twin`, () => {
    expectTwinsAgree({
      heap: (simd) => new Heap(36864, simd),
      setUp(heap) {
        const [bytes, words] = [heap.array(Uint8Array, 5120), heap.array(Int16Array, 2560)];
        const addresses = { from: bytes.byteOffset + 4 * STRIDE + 8, out: heap.alloc(8192), scratch: heap.alloc(4352) };
        const module = loadDecoderModule(heap);
        // On the SIMD path the core's objects lie after this.
        const arena = heap.alloc(0);
        return {
          arena,
          ...module.kernels,
          ...loadEncoderModule(heap).kernels,
          core: module.open(ReconstructionCore, 'openReconstruction', 512, 0),
          bytes,
          words,
          table: heap.array(Int16Array, 2048),
          ...addresses,
        };
      },
      run(k, random, heap) {
        random.fill(k.bytes, 0, 255);
        random.fill(k.words, -32768, 32767);
        return run(k, random, heap);
      },
      scratch: (k) => [
        [k.scratch, 4352],
        [k.arena, 512],
      ],
      runs: 200,
    });
  });
}

for (const name of ['inversePass', 'forwardPass']) {
  twinTest(name, (k, random) => {
    // Small values, and zeros, take shorter ways.
    const limit = random.pick([0, 200, 800, 1400, 1500, 3000, 3600, 5000, 32767]);
    random.fill(k.words.subarray(0, random.pick([2560, 2560, 600])), -limit, limit);
    // Terms are largest where every value is at the limit.
    if (name === 'inversePass' && random.bool(0.5)) k.words.set(k.words.map((value) => limit * Math.sign(value)));
    const width = random.int(2, 47);
    if (random.bool(0.4)) k.words.set(k.words.map((value, i) => (2 * (i % (STRIDE / 2)) < width ? value : 0)));
    k[name](k.words.byteOffset, STRIDE, width, random.int(2, 38), random.int(0, 1), k.scratch);
  });
}

twinTest('nextMark', (k, random, heap) => {
  heap.u8.fill(0, k.out, k.out + 128).fill(1, k.out + 75, k.out + 76);
  for (let i = random.pick([0, 3, 50]); i > 0; i--) heap.u8[k.out + random.int(0, 74)] |= 1 << random.int(0, 7);
  return Array.from({ length: 20 }, () => k.nextMark(k.out, random.int(0, 600)));
});

twinTest('scatterBand', (k, random) => {
  for (let i = 0; i < 400; i += 2) {
    k.words.set(random.bool(0.3) ? [0, 0] : [random.int(0, 63), random.int(1, 32767) * random.pick([-1, 1])], i);
  }
  const step = random.int(128, 251) << random.int(0, 16);
  k.scatterBand(k.out, STRIDE, k.words.byteOffset, random.int(0, 20), step, (random.int(-127, 127) * step) >> 3);
});

twinTest('dequantise', (k, random) => {
  const step = random.int(128, 251) << random.int(0, 16);
  k.dequantise(
    k.out,
    STRIDE,
    k.words.byteOffset,
    STRIDE,
    random.int(1, 50),
    9,
    step,
    (random.int(-127, 127) * step) >> 3,
  );
});

twinTest('the lattice', (k) => {
  k.table.set(USUAL_TAPS);
  k.filterTiles(k.words.byteOffset, k.from, k.out, 2048, STRIDE, k.table.byteOffset, k.scratch);
});

twinTest('writeSources', (k, random, heap) => {
  for (let i = 0; i < 6; i++)
    k.words.set(
      [random.int(-99, 99), random.int(-999, 999), random.int(0, 1), Number(random.bool(0.2)), 0, 7, 8, 9],
      8 * i,
    );
  const lattices = k.table.byteOffset;
  heap.i32.set([10, 20, 30, 40, k.bytes.byteOffset, 0, 0, 0, 50, 60, 70, 80, k.bytes.byteOffset + 100], lattices >> 2);
  heap.u8.set(buildRecipes(random.int(0, 2)), k.out);
  const cells = [
    k.words.byteOffset,
    6,
    random.int(-24, 40),
    random.pick([2, 4, 8, 16]),
    random.int(0, 8),
    random.int(0, 2),
  ];
  return k.writeSources(k.words.byteOffset + 1024, 8, ...cells, 60, 40, 160, k.out, lattices);
});

twinTest('blendRow', (k, random, heap) => {
  const size = random.pick([2, 4, 8, 16]);
  k.core.makeTileWeights(k.table.fill(0).byteOffset, size);
  const weights = {
    [FLAT]: [random.int(0, 255), 0],
    [ONE_TAP]: [64, 0],
    [MEAN]: [0x200020, 0],
    [WEIGHTED]: [0x70015, 0x9001b],
  };
  const kinds = random.pick([[ONE_TAP], [ONE_TAP, MEAN], [FLAT, ONE_TAP, MEAN, WEIGHTED]]);
  const choices = Array.from({ length: random.int(1, 5) }, () => {
    const kind = random.pick(kinds);
    const taps = [0, 1, 2, 3].map(() => k.from + random.int(0, 300));
    if (kind === ONE_TAP) taps.fill(taps[0]);
    const planes =
      size === 16 && (kind === ONE_TAP || kind === MEAN) ? random.int(0, 3) + 256 * (kind - 1) * random.int(0, 3) : 0;
    return [...taps, ...weights[kind], kind, planes];
  });
  for (let i = 0; i < 8; i++) heap.i32.set(random.pick(choices), (k.words.byteOffset >> 2) + 8 * i);
  k.blendRow(k.out, STRIDE, k.words.byteOffset, 3, random.int(-8, 8), STRIDE, size, k.table.byteOffset, k.scratch);
  for (let y = 0, end = k.out + 6 * size; y < size && size < 8; y++, end += STRIDE)
    heap.u8.fill(0, end, end + 16 - 2 * size);
});

twinTest('addResidual, extendRows, packRows and subtractPrediction', (k, random) => {
  random.fill(k.table, 0, 4080);
  const size = [random.int(1, 30), random.int(1, 16)];
  k.addResidual(
    k.out + 48,
    STRIDE,
    k.table.byteOffset,
    STRIDE,
    k.words.byteOffset,
    STRIDE,
    ...size,
    random.pick([1, 16]),
  );
  k.extendRows(k.out + 48, STRIDE, ...size);
  k.packRows(k.out + 2048, k.from, STRIDE, ...size);
  k.subtractPrediction(k.out + 4096, STRIDE, k.from, STRIDE, k.table.byteOffset, STRIDE, ...size, random.pick([0, 4]));
});

twinTest('quantise, findEvents and listEvents', (k, random, heap) => {
  const band = k.out + STRIDE + 16;
  const size = [random.int(1, 40), random.int(1, 12)];
  heap.u8.fill(0, k.out, k.out + 2048);
  k.quantise(
    band,
    STRIDE,
    k.words.byteOffset,
    STRIDE,
    ...size,
    random.pick([1, 2, 5, 900, 65536]),
    random.int(0, 32768),
    8191,
  );
  random.fill(k.table, 0, random.pick([0, 1, 8191]));
  const count = k.findEvents(k.out + 4096, k.out + 2048, band, STRIDE, ...size, k.table.byteOffset, STRIDE);
  return [count, k.listEvents(k.out + 6144, k.out + 2048, band, STRIDE, ...size)];
});

twinTest('matching', (k, random) => {
  random.fill(k.words, 0, 16320);
  random.fill(k.table, 0, 64);
  const window = [k.table.byteOffset, k.from, k.from + random.pick([0, 3]), STRIDE, random.pick([16, 24, 32])];
  window.push(window[4] >> random.int(0, 1));
  const costs = [k.meanSad(k.from + 40, k.from, k.from + 3, STRIDE), k.windowError(k.words.byteOffset, ...window)];
  costs.push(k.liftWindow(k.out + 128, k.words.byteOffset, STRIDE, ...window));
  k.placeWindow(k.out + 4096, STRIDE, k.words.byteOffset, STRIDE, ...window);
  k.startErrors(k.out, k.from, random.int(1, 40));
  return costs;
});

twinTest('optimiseBand', (k, random, heap) => {
  // The band and its child share 2048 bytes, and their activities the next 2048.
  const [band, child, events] = [k.out + STRIDE + 16, k.out + 6 * STRIDE + 16, k.out + 4096];
  const [width, height] = [random.int(1, 20), random.int(1, 4)];
  const limit = random.pick([1, 3, 20]);
  random.fill(heap.i16.subarray(k.out >> 1, (k.out >> 1) + 1024), -limit, limit);
  random.fill(heap.i16.subarray((k.out >> 1) + 1024, events >> 1), 12, 12 + 9 * limit);
  random.fill(k.words, -16 * limit, 16 * limit);
  random.fill(k.table, 0, 600);
  const count = width * height;
  for (let i = 0; i < count; i++) heap.i32[(events >> 2) + i] = (Math.floor(i / width) << 16) + (i % width);
  const bits = k.table.byteOffset;
  const children = random.bool(0.7) ? [child, STRIDE] : [0, 0];
  const canvas = [k.words.byteOffset, STRIDE, 4096];
  k.optimiseBand(
    events,
    count,
    band,
    STRIDE,
    bits,
    ...children,
    bits + 544,
    2048,
    ...canvas,
    bits + 2048,
    10,
    random.int(1, 3),
  );
});

it.each([true, false])(
  'the packet writer goes on as the range encoder would, and refuses to overflow, SIMD %s',
  (simd) => {
    const heap = new Heap(4096, simd);
    const writer = new PacketWriter(heap, loadEncoderModule(heap), 64, {
      width: 16,
      height: 16,
      cells: heap.alloc(80),
    });
    const coder = new SnowRangeEncoder();
    const states = new Uint8Array(32).fill(128);
    for (let value = 0; value < 30; value++) coder.unsigned(states, 0, value);
    writer.resume(coder.suspend());
    expect([...writer.finish()]).toEqual([...coder.finish(), 0, 0]);
    writer.resume({ range: 0xff00, low: 0, bytes: new Uint8Array(64) });
    expect(() => writer.finish()).toThrow('a frame takes 64 bytes or more');
  },
);
