import { expect, it } from 'vitest';
import { Stretcher } from '../src/decoding/stretcher';

it.each([0.25, 0.75, 1.5, 4])('at %dx, a tone changes its length and keeps its pitch and level', (rate) => {
  const [sampleRate, pitch] = [22050, 220];
  const stretcher = new Stretcher(sampleRate, rate);
  const block = (first) =>
    Float32Array.from({ length: 1000 }, (_, i) => Math.sin((2 * Math.PI * pitch * (first + i)) / sampleRate));
  const output = Array.from({ length: 40 }, (_, i) => [...stretcher.push([block(1000 * i)])[0]]).flat();
  expect(output.length * rate + stretcher.pending).toBeCloseTo(40_000, 3);
  expect(stretcher.pending).toBeLessThan(3000);
  const crossings = output.filter((sample, i) => sample > 0 && output[i - 1] <= 0).length;
  expect((crossings * sampleRate) / output.length / pitch).toBeCloseTo(1, 1);
  expect(Math.sqrt((2 * output.reduce((sum, sample) => sum + sample ** 2, 0)) / output.length)).toBeCloseTo(1, 1);
});
