import { createFrame } from '@x/core';
import { CONTENTS, paint, Random } from '@x/testkit';
import { expect, it } from 'vitest';
import { MotionEstimator } from '../src/encoding/motion/estimator';
import { resolveSettings } from '../src/encoding/settings';

const STRIPS = [
  { first: 0, end: 2 },
  { first: 2, end: 4 },
];

/** The choices for some strips of three frames. */
function search(seed, simd, strips) {
  const random = new Random(seed);
  const layout = { width: random.int(20, 44), height: random.int(49, 64), format: 'I420' };
  const tools = { references: random.int(1, 2), quarterSample: random.bool(), splitBlocks: random.bool() };
  tools.sparseOverlap = random.bool();
  const estimator = new MotionEstimator(resolveSettings({ ...layout, ...tools, overlapPasses: 2, simd }));
  const blocks = 4 * Math.ceil(layout.width / 16);
  const frames = [0, 1, 2, 3].map((time) => paint(createFrame(layout), random.pick(CONTENTS), time, seed));
  return frames.slice(1).map(({ planes }, i) => {
    const reach = random.pick([4, 40, 400]);
    const seeds = Int16Array.from({ length: 2 * blocks }, () => random.int(-reach, reach));
    const blockScales = Float32Array.from({ length: blocks }, () => random.int(2, 8) / 4);
    const job = { planes, reference: frames[i].planes[0], afterKey: i === 0, seeds, blockScales };
    return estimator.estimate({ ...job, step: random.int(0, 5) }, strips);
  });
}

const SEEDS = Array.from({ length: 12 }, (_, seed) => seed);

it.each(SEEDS)('the search kernels agree with their twins, seed %i', (seed) => {
  expect(search(seed, true, STRIPS)).toEqual(search(seed, false, STRIPS));
});

it.each(SEEDS)('a strip is searched alike with and without the others, seed %i', (seed) => {
  const together = search(seed, true, STRIPS);
  STRIPS.forEach((strip, i) => expect(search(seed, true, [strip])).toEqual(together.map((frame) => [frame[i]])));
});
