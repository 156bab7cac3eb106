import { afterEach, expect, test, vi } from 'vitest';
import { expectTwinsAgree, missing, mutate, Random } from '../src';

afterEach(() => vi.unstubAllEnvs());

const compare = (run) => () =>
  expectTwinsAgree({ heap: (simd) => ({ simd, u8: new Uint8Array(64) }), setUp: (heap) => heap, run });

test('the twin harness passes equal kernels, and catches a wrong result and a stray zero', () => {
  expect(compare(({ u8 }, random) => random.fill(u8.subarray(8, 16), 0, 255))).not.toThrow();
  expect(compare(({ simd }) => simd)).toThrow('returns true');
  expect(compare(({ u8, simd }) => void u8.fill(0, 8, simd ? 17 : 16))).toThrow('address 16');
});

test('a missing tool skips, except in CI', () => {
  vi.spyOn(console, 'warn').mockImplementation(() => undefined);
  vi.stubEnv('CI', '');
  expect(missing('no-such-program')).toBe(true);
  vi.stubEnv('CI', 'true');
  expect(() => missing('no-such-program')).toThrow('CI needs');
});

test('mutations are seeded and spare the original', () => {
  const original = new Random(1).bytes(300);
  expect(mutate(original, new Random(2))).toEqual(mutate(original, new Random(2)));
  expect(mutate(original, new Random(2))).not.toEqual(original);
  expect(original).toEqual(new Random(1).bytes(300));
});
