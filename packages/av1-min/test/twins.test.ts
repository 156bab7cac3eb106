import { Heap } from '@x/core';
import { plainBaseMachine } from '@x/presets/machine';
import { expectTwinsAgree } from '@x/testkit';
import { describe, it } from 'vitest';
import binary from '../src/generated/video';
import * as layout from '../src/portable/layout';
import { plainVideoModule } from '../src/plain/video';
import { MODE_TO_ANGLE } from '../src/portable/reconstruct/intra';
import { TransformPlans } from '../src/portable/reconstruct/transform-plans';
import { SUMS_LENGTH, SUMS_MARGIN } from '../src/portable/syntax/level-contexts';
import { packMv } from '../src/portable/syntax/mv';
import { defaultCdfs, rateTable } from '../src/syntax/cdfs';
import { putNetworks } from '../src/syntax/networks';
import { SUBPEL_FILTERS, WARPED_FILTERS } from '../src/syntax/tables/inter';
import { INTRA_DERIVATIVE, INTRA_FILTER_TAPS, SMOOTH_WEIGHTS } from '../src/syntax/tables/intra';

const { PRED_SIZE, PRED_STRIDE, WORK_SIZE } = layout;
const STRIDE = 2 * 96;
const PLANE = 96 * STRIDE;

function setUp(heap) {
  const kernels = heap.load(binary, plainVideoModule);
  // The kernels do not use the tables that only one of the modules has put there.
  heap.u8.fill(0, 0, heap.alloc(4096) + 4096).fill(0, 1 << 18);
  const [a, b, c] = [0, 1, 2].map(() => heap.alloc(PLANE) + 16 * STRIDE + 32);
  const [p, q] = [0, 1].map(() => heap.alloc(PRED_SIZE));
  const [record, loose, work] = [8192, 4 * PRED_SIZE, WORK_SIZE].map((size) => heap.alloc(size));
  heap.alloc(1 << 17);
  const tables = {
    weights: heap.put(Uint8Array.from(SMOOTH_WEIGHTS)),
    derivatives: heap.put(Uint16Array.from(INTRA_DERIVATIVE)),
    taps: heap.put(
      Int16Array.from(INTRA_FILTER_TAPS.slice(0, 56), (_, i) => INTRA_FILTER_TAPS[7 * (i & 7) + (i >> 3)]),
    ),
    filters: heap.put(Int16Array.from(SUBPEL_FILTERS)),
    cdfs: heap.put(defaultCdfs(100)),
    rates: heap.put(rateTable()),
    warps: heap.put(Int16Array.from(WARPED_FILTERS)),
  };
  const places = { networks: putNetworks(heap), plans: heap.alloc(layout.PLANS_SIZE) };
  return {
    ...kernels,
    ...tables,
    a,
    b,
    c,
    p,
    q,
    record,
    loose,
    work,
    plans: new TransformPlans(plainBaseMachine(heap), places),
  };
}

/**
 * Fills the planes `a`, `b` and `c` and the predictions `p` and `q`, and calls `run`. Kernels may write past a narrow
 * block in `loose`, so what counts there is read back with `rows`.
 */
function check(name, run, runs = 60) {
  it(name, () =>
    expectTwinsAgree({
      heap: (simd) => new Heap(1 << 19, simd),
      setUp,
      runs,
      scratch: (k) => [[k.loose, 4 * PRED_SIZE + WORK_SIZE]],
      run(k, random, heap) {
        const bitDepth = random.pick([8, 10]);
        const peak = (1 << bitDepth) - 1;
        const low = random.pick([0, 0, random.int(0, peak - 24)]);
        const samples = heap.u16.subarray((k.a - 16 * STRIDE - 32) >> 1, k.record >> 1);
        const pattern = new Uint16Array(random.pick([997, 1024]));
        random.fill(pattern, low, low ? low + random.pick([1, 4, 24]) : peak);
        for (let i = 0; i < samples.length; i += pattern.length)
          samples.set(pattern.subarray(0, samples.length - i), i);
        const widthLog2 = random.int(2, 6);
        const heightLog2 = random.int(Math.max(2, widthLog2 - 2), Math.min(6, widthLog2 + 2));
        const [width, height] = [1 << widthLog2, 1 << heightLog2];
        const rows = (at, w = width, h = height) =>
          Array.from({ length: h }, (_, y) => heap.u16.slice((at >> 1) + 64 * y, (at >> 1) + 64 * y + w).join());
        return run(k, { random, heap, bitDepth, peak, widthLog2, heightLog2, width, height, rows });
      },
    }),
  );
}

describe('kernels agree with their plain twins', () => {
  check('distortion', (k, { width, height }) => {
    k.grain(k.record, k.a, STRIDE, width, height);
    k.copyBlock(k.c, STRIDE, k.p, PRED_STRIDE, width, height);
    return [k.sse(k.a, STRIDE, k.p, PRED_STRIDE, width, height), k.satd(k.a, STRIDE, k.p, width, height)];
  });

  check(
    'transforms and quantisation',
    (k, { random, heap, bitDepth, widthLog2, heightLog2 }) => {
      const longSide = Math.max(widthLog2, heightLog2);
      const plan = k.plans.planOf(
        widthLog2,
        heightLog2,
        longSide === 6 ? 0 : longSide === 5 ? random.pick([0, 9]) : random.int(0, 15),
      );
      const [coefs, quantiser, rates] = [k.record, k.record + 4608, k.record + 4864];
      const [levels, sums] = [k.loose, k.loose + 4096];
      const step = random.pick([4, 30, 200, 1800]) << (bitDepth - 8);
      const weighting = k.loose + PRED_SIZE;
      const entries = (offset) => [(weighting + offset) >> 2, (weighting + offset + layout.COEFS_SIZE) >> 2];
      random.fill(heap.i32.subarray(...entries(layout.WEIGHTING_MATRIX)), 30, random.pick([32, 240]));
      const weights = heap.f32.subarray(...entries(layout.WEIGHTING_WEIGHTS));
      weights.forEach((_, i) => (weights[i] = 0.03 + 2 * random.next()));
      heap.i32[(quantiser + layout.QUANT_WEIGHTING) >> 2] = weighting;
      heap.i32.set([step - 1, step], quantiser >> 2);
      new Float64Array(heap.u8.buffer)[(quantiser + layout.QUANT_LAMBDA) >> 3] = (step * step) / 3000;
      heap.f32.set([4 / step ** 2, step ** 2 / 2 ** 26, step ** 2 / 7], (quantiser + layout.QUANT_MODEL) >> 2);
      random.fill(heap.u16.subarray(rates >> 1, (rates + 2048) >> 1), 10, 1500);
      heap.u16.fill(0, sums >> 1, (sums >> 1) + SUMS_LENGTH);
      k.forwardTransform(coefs, k.a, STRIDE, k.p, plan, bitDepth, k.work);
      const worthwhile = k.appraise(coefs, plan, quantiser);
      const appraisal = heap.u8.slice(quantiser, quantiser + layout.QUANT_SIZE).join();
      const eob = k.quantise(levels, coefs, plan, quantiser, rates, rates + 1200, sums + 2 * SUMS_MARGIN);
      const fits = eob && k.reconstruct(k.c, STRIDE, k.p, levels, eob, plan, quantiser, bitDepth, k.work);
      return [worthwhile, appraisal, fits, heap.i16.slice(levels >> 1, (levels >> 1) + eob).join()];
    },
    250,
  );

  check('the lossless transform', (k) => k.forwardWalshHadamard(k.record, k.a, STRIDE, k.p));

  check(
    'intra prediction',
    (k, { random, heap, bitDepth, width, height, rows }) => {
      const edges = k.loose + PRED_SIZE;
      const count = (side) => random.pick([0, side, side + Math.min(width, height), 4 * random.int(1, side / 4)]);
      heap.i32[(edges + layout.EDGE_BIT_DEPTH) >> 2] = bitDepth;
      k.gatherEdges(
        edges,
        k.a - 8 * STRIDE - 16,
        STRIDE,
        width,
        height,
        Math.min(count(width), 80),
        Math.min(count(height), 80),
      );
      const treatment = (away) =>
        away < 40 && width + height <= 16 && random.bool() ? layout.UPSAMPLE : random.int(0, 3);
      const directional = () => {
        const angle = MODE_TO_ANGLE[random.int(1, 8)] + 3 * random.int(-3, 3);
        k.predictDirectional(
          k.loose,
          edges,
          angle,
          k.derivatives,
          treatment(Math.abs(angle - 90)),
          treatment(Math.abs(angle - 180)),
          k.work,
        );
      };
      const predictors = [
        () => k.predictDc(k.loose, edges),
        () => k.predictPaeth(k.loose, edges),
        () => k.predictSmooth(k.loose, edges, k.weights, random.int(0, 2)),
        () => k.predictRecursive(k.loose, edges, k.taps),
        ...Array(4).fill(directional),
      ];
      return predictors.map((predict) => (predict(), rows(k.loose)));
    },
    120,
  );

  check('chroma from luma', (k, { random, bitDepth, peak, rows, ...size }) => {
    const [width, height] = [Math.min(size.width, 32), Math.min(size.height, 32)];
    const dc = random.int(0, peak);
    k.lumaContrast(
      k.loose,
      k.a,
      STRIDE,
      width,
      height,
      4 * random.int(1, width / 4),
      4 * random.int(1, height / 4),
      random.int(0, 1),
    );
    k.predictFromLuma(k.loose + PRED_SIZE, k.loose, dc, random.int(-16, 16), width, height, bitDepth);
    return [
      k.fitContrast(k.loose, k.b, STRIDE, dc, width, height),
      rows(k.loose, width, height),
      rows(k.loose + PRED_SIZE, width, height),
    ];
  });

  check('motion compensation', (k, { random, peak, width, height }) => {
    const filter = () => (random.bool(0.3) ? 0 : k.filters + 256 * random.int(0, 5) + 16 * random.int(1, 15));
    k.convolve(k.c, STRIDE, k.a, STRIDE, width, height, filter(), filter(), peak, 0, k.work);
    k.convolve(k.c + 64, STRIDE, k.b, STRIDE, width / 2, height, filter(), filter(), peak, 1, k.work);
    k.convolve(k.p, PRED_STRIDE, k.a, STRIDE, width, height, filter(), filter(), 0, 0, k.work);
    k.convolve(k.q, PRED_STRIDE, k.b, STRIDE, width, height, filter(), filter(), 0, 0, k.work);
    k.combine(k.p, k.p, k.q, Math.max(width, 8), height, peak);
  });

  check('gradients, overlapping and warping', (k, { random, heap, peak, width, height }) => {
    const [wide, tall] = [Math.max(width, 8), Math.max(height, 8)];
    k.motionGradient(k.record, k.a, STRIDE, k.p, k.q, wide, tall, random.pick([8, wide]));
    random.fill(heap.u8.subarray(k.record + 64, k.record + 128), 33, 64);
    k.blendOverlap(k.p, k.q, width / 2, height, k.record + 64, random.int(0, 1));
    const satd = k.satdCells(k.record + 256, k.a, STRIDE, k.p, random.pick([0, k.q]), wide, tall);
    k.average(k.q, k.p, k.q, wide, tall);
    heap.i32.set(
      [0, 1, 2, 3].map(() => 64 * random.int(-90, 90)),
      (k.record + 128) >> 2,
    );
    k.warpBlock(k.q, k.b, STRIDE, random.int(0, 65535), random.int(0, 65535), k.record + 128, k.warps, peak, k.work);
    return satd;
  });

  check('the walk over whole samples', (k, { random, heap, width, height }) => {
    const mv = () => packMv(random.int(-90, 90), random.int(-90, 90));
    const block = [k.a, k.b, STRIDE, Math.max(width, 8), Math.max(height, 8)];
    heap.i32.set([...block, -9, -7, 8, 10, mv(), random.pick([0, 3, 200])], k.loose >> 2);
    heap.i32.set([mv(), mv(), mv(), mv()], (k.loose + layout.WALK_GUESSES) >> 2);
    return k.walk(k.loose, random.int(1, 4), random.pick([1, 2, 8]));
  });

  check('recording and pricing levels', (k, { random, heap, widthLog2, heightLog2 }) => {
    const plan = k.plans.planOf(widthLog2, heightLog2, Math.max(widthLog2, heightLog2) > 4 ? 0 : random.int(0, 15));
    const eob = random.int(1, 1 << (Math.min(widthLog2, 5) + Math.min(heightLog2, 5)));
    const [levels, sums, table] = [k.record, k.record + 2048, k.record + 6144];
    const largest = random.pick([1, 4, 20, 32767]);
    random.fill(heap.i16.subarray(levels >> 1, (levels >> 1) + eob), -largest, largest);
    heap.i16[(levels >> 1) + eob - 1] ||= 1;
    heap.u16.fill(0, sums >> 1, (sums >> 1) + SUMS_LENGTH);
    const set = random.int(0, 9);
    const end = k.recordLevels(k.loose, k.cdfs, sums + 2 * SUMS_MARGIN, levels, eob, plan, set, random.int(0, 5));
    k.priceLevels(table, k.cdfs, set, k.rates);
    return heap.i32.slice(k.loose >> 2, (end >> 2) + 1).join();
  });

  check('loading planes and marking edges', (k, { random, width, height }) => {
    k.widenSamples(k.a, STRIDE, random.pick([64, 67, STRIDE]), random.int(1, 64), height);
    k.extendRows(k.b, STRIDE, random.int(1, 60), height, random.int(8, 16), random.int(8, 20));
    const [columnStep, rowStep] = [width, height].map((side) => Math.max(1, side >> random.int(2, 4)));
    const sizes = [random.int(1, 3), random.int(1, 3)];
    k.markEdges(k.record, k.record + 1024, 24, width / 4, height / 4, columnStep, rowStep, ...sizes);
  });

  check(
    'deblocking',
    (k, { random, heap, bitDepth }) => {
      const [size, chroma] = [random.int(1, 3), random.int(0, 1)];
      const span = 1 << (size - 1);
      for (let pass = 0; pass < 2; pass++) {
        for (let i = 0; i < 256; i++) {
          const [along, across] = pass ? [i & 15, i >> 4] : [i >> 4, i & 15];
          const own = along % 3 ? Math.min(size, 3 - chroma) : 1;
          heap.u8[k.record + i] = own | (across % span === 0 && random.bool(0.9) ? layout.DEBLOCK_EDGE : 0);
        }
        k.deblockPlane(
          k.a,
          STRIDE,
          k.record,
          16,
          random.int(1, 15),
          random.int(1, 15),
          random.int(1, 63) + 64 * chroma + 128 * pass,
          bitDepth,
          k.work,
        );
      }
    },
    150,
  );

  check('CDEF', (k, { random, heap, bitDepth }) => {
    const [size, offsets] = [random.pick([4, 8]), k.record + 256];
    for (let i = 0; i < 8; i++) heap.u16.set([i, random.int(0, 7)], (k.record + 8 * i) >> 1);
    for (let i = 0; i < 24; i++) heap.i32[(offsets >> 2) + i] = random.int(-2, 2) * STRIDE + 2 * random.int(-2, 2);
    heap.u16.fill(layout.CDEF_UNAVAILABLE, (k.a - 3 * STRIDE) >> 1, k.a >> 1);
    k.cdefDirections(k.record, 8, k.a, STRIDE, bitDepth, k.work);
    k.cdefFilter(
      k.record,
      8,
      k.c,
      k.a,
      STRIDE,
      size,
      offsets,
      random.int(0, 63) + 64 * random.int(2, 6) + 512 * random.int(0, 1),
      bitDepth,
    );
    return k.cdefError(k.record, 8, k.b, k.c, STRIDE, size);
  });

  check('Wiener statistics', (k, { random, heap }) => {
    heap.u8.fill(0, k.record, k.record + 42 * 8);
    k.wienerStatistics(k.record, k.a, k.b, k.c, STRIDE, random.int(1, 70), random.int(1, 20), k.work);
  });

  check('denoising', (k, { random, heap }) => {
    const size = random.pick([8, 16]);
    heap.u8.fill(0, k.loose, k.loose + PRED_SIZE);
    for (const pred of [k.p, k.q])
      k.denoiseGather(k.loose, k.a, STRIDE, pred, size, random.int(0, 400), random.int(32, 9000));
    k.denoiseApply(k.c, k.a, STRIDE, k.loose, size);
    return heap.u8.subarray(k.loose, k.loose + PRED_SIZE).some(Boolean);
  });
});
