import { expectTwinsAgree, missing, paint, run } from '@x/testkit';
import { expect, test } from 'vitest';
import { createFrame, Heap, packFrame, scaleFrame } from '../src';
import binary from '../src/generated/scale';
import { plainScale } from '../src/scale/plain';

test('the scaling kernels equal their twins', () =>
  expectTwinsAgree({
    heap: (simd) => new Heap(8192, simd),
    setUp: (heap) => ({
      kernels: heap.load(binary, plainScale),
      rows: heap.array(Uint8Array, 2048),
      weights: heap.array(Int16Array, 128),
      firsts: heap.array(Int32Array, 8),
      line: heap.alloc(512),
      out: heap.alloc(256),
    }),
    run({ kernels, rows, weights, firsts, line, out }, random) {
      const [bitDepth, taps, w] = [random.pick([8, 10, 16]), 4 * random.int(1, 3), weights.byteOffset];
      random.fill(rows, 0, 255);
      random.fill(weights, -4000, 16384);
      random.fill(firsts, 0, 4);
      kernels.filterDown(rows.byteOffset, 128, 64, bitDepth, w, taps, line);
      kernels.filterAcross(line, firsts.byteOffset, 8, bitDepth, w, taps, out);
      kernels.filterAcrossRgba(line, firsts.byteOffset, 8, bitDepth, w, taps, out + 64);
    },
  }));

test.each([
  ['I420', 8],
  ['I410', 10],
  ['RGBA', 8],
  ['RGBA', 16],
])('flat white %s of %i bits stays flat at any size', (format, bitDepth) => {
  const white = (width, height) => {
    const frame = createFrame({ width, height, format, bitDepth });
    for (const { data } of frame.planes) data.fill(2 ** bitDepth - 1);
    return frame;
  };
  for (const [from, to] of [
    [
      [1, 1],
      [9, 3],
    ],
    [
      [301, 77],
      [1, 2],
    ],
    [
      [17, 5],
      [6, 11],
    ],
  ])
    expect(packFrame(scaleFrame(white(...from), ...to))).toEqual(packFrame(white(...to)));
});

test('a hidden colour does not bleed into the visible one', () => {
  const frame = createFrame({ width: 2, height: 1, format: 'RGBA' }, Uint8Array.of(200, 0, 0, 255, 0, 255, 0, 0));
  expect([...packFrame(scaleFrame(frame, 1, 1))]).toEqual([200, 0, 0, 128]);
});

test.skipIf(missing('ffmpeg')).each([
  [100, 56],
  [500, 300],
])("scaling to %ix%i is within 48 dB of FFmpeg's Lanczos filter", (width, height) => {
  const frame = paint(createFrame({ width: 320, height: 180, format: 'I444' }), 'scene');
  const input = ['-f', 'rawvideo', '-pix_fmt', 'yuv444p', '-s', '320x180', '-i', '-'];
  const filter = `scale=${width}:${height}:flags=lanczos+accurate_rnd`;
  const theirs = run('ffmpeg', [...input, '-vf', filter, '-f', 'rawvideo', '-'], packFrame(frame));
  const ours = packFrame(scaleFrame(frame, width, height));
  const error = ours.reduce((sum, value, i) => sum + (value - theirs[i]) ** 2, 0) / ours.length;
  expect(10 * Math.log10(255 ** 2 / error)).toBeGreaterThan(48);
});
