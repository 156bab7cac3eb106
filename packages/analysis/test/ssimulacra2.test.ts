import { ssimulacra2 } from '@x/analysis';
import { convertFrame, createFrame } from '@x/core';
import { expect, it } from 'vitest';

/** Rings of colour, with their levels rounded down to multiples of `step`. */
function rings(width, height, step, alpha = false) {
  const data = Uint8Array.from({ length: 4 * width * height }, (_, i) => {
    const [x, y, channel] = [(i >> 2) % width, Math.floor((i >> 2) / width), i & 3];
    if (channel === 3) return alpha ? 255 - x : 255;
    return step * Math.floor((((x * x + 3 * y * (channel + 1) + x * y) >> 3) % 200) / step);
  });
  return createFrame({ width, height, format: 'RGBA' }, data);
}

it.each([
  [200, 150, 4, false, 93.39],
  [200, 150, 24, false, 57.25],
  [67, 33, 8, false, 58.26],
  [8, 9, 8, false, 93.94],
  [120, 90, 12, true, 69.93],
])('scores %ix%i in steps of %i, alpha %s, as the reference program does', (width, height, step, alpha, expected) => {
  const score = ssimulacra2(rings(width, height, 1, alpha), rings(width, height, step, alpha));
  expect(Math.abs(score - expected)).toBeLessThan(0.2);
});

it('gives 100 for equal frames of any format, and refuses what it cannot score', () => {
  const planar = convertFrame(rings(40, 30, 1), { format: 'I420' });
  expect(ssimulacra2(planar, planar)).toBe(100);
  expect(() => ssimulacra2(planar, rings(40, 31, 1))).toThrow('cannot compare 40x30 with 40x31');
  expect(() => ssimulacra2(rings(7, 30, 1), rings(7, 30, 1))).toThrow('at least 8x8');
});
