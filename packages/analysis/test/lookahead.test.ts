import { Lookahead, RateControl } from '@x/analysis';
import { createFrame } from '@x/core';
import { paint, Random } from '@x/testkit';
import { describe, expect, it } from 'vitest';

const settings = { keyInterval: 240, sceneCuts: true, lowDelay: false, simd: true, step: 4.5 };

function clip(length, content = 'scene', layout = {}, seed = 1) {
  const init = { width: 96, height: 64, format: 'I400', ...layout };
  return Array.from({ length }, (_, i) => paint(createFrame(init), content, i, seed));
}

function planAll(frames, options = {}) {
  const lookahead = new Lookahead({ ...frames[0], ...settings, ...options });
  return [...frames.flatMap((frame) => lookahead.push(frame)), ...lookahead.flush()];
}

const order = (plans) => plans.map((plan) => plan.type[0] + plan.index).join(' ');

describe('the look-ahead', () => {
  it('plans each structure', () => {
    const frames = clip(11, 'still');
    expect(order(planAll(frames, { keyInterval: 8 }))).toBe('k0 i1 i2 i3 i4 i5 i6 i7 k8 i9 i10');
    expect(order(planAll(frames, { groupSize: 4 }))).toBe('k0 i4 b1 b2 b3 i8 b5 b6 b7 i10 b9');
    expect(order(planAll(frames, { groupSize: 8, pyramid: true }))).toBe('k0 i8 b4 b2 b1 b3 b6 b5 b7 i10 b9');
  });

  it('shortens groups that drift', () => {
    const options = { groupSize: 4, adaptive: false, maxDrift: 1 };
    expect(order(planAll(clip(5, 'still'), options))).toBe('k0 i4 b1 b2 b3');
    expect(order(planAll(clip(5), options))).toBe('k0 i2 b1 i4 b3');
  });

  it('starts a key frame at a cut, but not all through noise', () => {
    const frames = [...clip(7), ...clip(6, 'scene', {}, 2), ...clip(6, 'noise')];
    const keys = (options) => planAll(frames, options).flatMap((plan) => (plan.type === 'key' ? plan.index : []));
    expect(keys({ groupSize: 4, pyramid: true })).toEqual([0, 7, 13]);
    expect(keys({ sceneCuts: false })).toEqual([0]);
  });

  it('follows motion over a distance, both ways', () => {
    const { past, future } = planAll(clip(9), { groupSize: 8, pyramid: true })[2];
    // The background moves by (1.25, 0.5) samples a frame; block 7 is clear of the disc and the edges.
    [20, 8].forEach((expected, i) => {
      expect(Math.abs(past.vectors[14 + i] - expected)).toBeLessThanOrEqual(2);
      expect(Math.abs(future.vectors[14 + i] + expected)).toBeLessThanOrEqual(2);
    });
  });

  it('favours frames by how much is inherited from them', () => {
    const offsets = planAll(clip(12, 'still')).map((plan) => plan.offset);
    expect(offsets).toEqual(offsets.toSorted((a, b) => a - b));
    expect(offsets[0]).toBeLessThan(-1);
    expect(offsets[11]).toBeCloseTo(0);
    expect(planAll(clip(12, 'noise'))[0].offset).toBeGreaterThan(-0.3);
  });

  it.each(Array.from({ length: 30 }, (_, seed) => seed))('keeps its promises, seed %i', (seed) => {
    const random = new Random(seed);
    const layout = {
      width: random.pick([1, 17, 50]),
      height: random.pick([1, 16, 35]),
      bitDepth: random.pick([8, 10]),
    };
    const frames = clip(random.int(1, 70), random.pick(['scene', 'noise', 'harsh', 'flat']), {
      ...layout,
      format: random.pick(['I420', 'I410']),
    });
    const options = {
      ...{ groupSize: random.int(1, 32), pyramid: random.bool(), depth: random.int(0, 20) },
      ...{ keyInterval: random.pick([1, 5, 240]), lowDelay: random.bool(0.2) },
    };
    const plans = planAll(frames, options);
    expect(planAll(frames, { ...options, simd: false })).toEqual(plans);
    expect(plans.map((plan) => plan.index).sort((a, b) => a - b)).toEqual(frames.map((_, i) => i));
    let available = [];
    for (const plan of plans) {
      if (plan.type === 'key') available = [];
      for (const reference of [plan.past, plan.future]) if (reference) expect(available).toContain(reference.index);
      if (plan.referenced) available.push(plan.index);
      expect(plan.blockOffsets.every(Number.isFinite)).toBe(true);
    }
    const lookahead = new Lookahead({ ...frames[0], ...settings, ...options });
    let held = 0;
    for (const frame of frames) {
      held += 1 - lookahead.push(frame).length;
      expect(held).toBeLessThanOrEqual(options.lowDelay ? 0 : options.depth + 2 * options.groupSize + 4);
    }
  });
});

describe('rate control', () => {
  const frames = [...clip(130), ...clip(120, 'scene', {}, 2)];

  /** Runs against a made-up codec whose sizes follow another law than the controller's, and returns the steps. */
  function simulate(plans, options, delay) {
    const rate = new RateControl({ ...frames[0], frameRate: 25, quality: 60, ...options });
    const random = new Random(1);
    const sizes = [];
    const steps = plans.map((plan, i) => {
      if (i > delay) rate.update(sizes[i - delay - 1]);
      const step = rate.next(plan);
      sizes.push((0.2 + 0.2 * random.next()) * plan.complexity * 2 ** (-1.4 * step));
      return step;
    });
    return { steps, bitrate: (8 * sizes.reduce((a, b) => a + b)) / 10 };
  }

  it.each([{ lowDelay: true }, {}, { groupSize: 4 }, { groupSize: 16, pyramid: true }])(
    'lands within 5% with %o',
    (structure) => {
      const plans = planAll(frames, structure);
      for (const bitrate of [5e3, 2e5]) {
        for (const lag of [0, 8]) expect(simulate(plans, { bitrate, lag }, lag).bitrate / bitrate).toBeCloseTo(1, 1);
      }
    },
  );

  it('gives the same steps however early sizes are reported, and refuses late ones', () => {
    const plans = planAll(frames.slice(0, 40));
    const options = { bitrate: 5e4, lag: 4 };
    expect(simulate(plans, options, 0).steps).toEqual(simulate(plans, options, 4).steps);
    expect(() => simulate(plans, options, 5)).toThrow(/within 4 frames/);
  });
});
