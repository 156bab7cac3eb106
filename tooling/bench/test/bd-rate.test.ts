import { missing, shared } from '@x/testkit';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { bdRate } from '../src/bd-rate';

const curve = (factor, psnrs) => psnrs.map((psnr) => ({ psnr, bytes: factor * 2 ** (psnr / 3) }));

test('a curve that is 20% smaller everywhere scores -20%, wherever its points lie', () => {
  expect(bdRate(curve(1, [30, 34, 38, 42]), curve(0.8, [45, 33, 36, 40]))).toBeCloseTo(-0.2, 6);
  expect(bdRate(curve(1, [30, 31, 32]), curve(1, [40, 41, 42]))).toBeNaN();
});

test.skipIf(missing('shared'))('it gives the BD-rates that were published with the clips', () => {
  const { video } = JSON.parse(readFileSync(shared('clips', 'baselines.json'), 'utf8'));
  const find = (name) => video.find(({ encoder, mode }) => encoder === name && mode === 'random-access');
  const points = (name) => find(name).points.bunny.map(({ bytes, psnrY }) => ({ bytes, psnr: psnrY }));
  for (const name of ['rav1e speed 10', 'SVT-AV1 preset 8']) {
    expect(100 * bdRate(points('x264 medium'), points(name))).toBeCloseTo(find(name).bdRatePercent.bunny, 0);
  }
});
