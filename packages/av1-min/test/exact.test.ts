import { packFrame } from '@x/core';
import { missing, Random, scratchFolder } from '@x/testkit';
import { afterAll, describe, expect, it } from 'vitest';
import { clip, encode, judge, randomCase } from './support';

const file = scratchFolder(afterAll);
// `pnpm sweep` runs many more.
const FIRST_SEED = Number(process.env.SWEEP_FROM ?? 0);
const CASES = Number(process.env.SWEEP_CASES ?? 28);

function expectExact(frames, options, label = '') {
  const { stream, shown } = encode(frames, options);
  expect(shown.map((frame) => frame.timestamp)).toEqual(frames.map((frame) => frame.timestamp));
  const { expected, ...decoded } = judge(stream, shown, file);
  expect(decoded, label).toEqual({ dav1d: expected, aomdec: expected });
  if (options.lossless)
    expect(Buffer.concat(shown.map(packFrame)).equals(Buffer.concat(frames.map(packFrame)))).toBe(true);
}

describe.skipIf(missing('dav1d', 'aomdec'))('dav1d and aomdec show the reconstruction', () => {
  it.each([
    [1, 1],
    [2, 38],
    [17, 33],
    [4100, 9],
    [9, 1030],
  ])('at %ix%i', (width, height) => {
    expectExact(clip({ width, height }, 4), { quality: 55 });
  });

  it('in a frame with rows and columns of tiles', () => {
    expectExact(clip({ width: 4104, height: 136 }, 2), { quality: 25, preset: 'fast' });
  });

  it.each([false, true])('when order hints wrap and slots are reused, lowDelay %s', (lowDelay) => {
    expectExact(clip({ width: 24, height: 16 }, 280), { quality: 50, keyInterval: 1000, lowDelay });
  });

  it.each([8, 10])('for harsh %i-bit content at the coarsest quantiser', (bitDepth) => {
    expectExact(clip({ width: 96, height: 64, bitDepth }, 3, 'harsh'), { qp: 255, preset: 'best' });
  });

  it.each([
    [{ format: 'I420' }, { quality: 50 }],
    [
      { format: 'I444', bitDepth: 10 },
      { quality: 70, preset: 'fast' },
    ],
    [{ format: 'I400' }, { lossless: true }],
  ])('for scrolling text, %j %j', (layout, options) => {
    expectExact(clip({ width: 394, height: 150, ...layout }, 4, 'text'), options);
  });

  it.each(Array.from({ length: CASES }, (_, i) => FIRST_SEED + i))('for seed %i', (seed) => {
    const { frames, options, label } = process.env.SWEEP_CASES
      ? randomCase(new Random(seed), 200, 20)
      : randomCase(new Random(seed), 90, 7);
    expectExact(frames, options, label);
  });
});
