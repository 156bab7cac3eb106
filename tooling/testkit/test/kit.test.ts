import { afterEach, expect, test, vi } from 'vitest';
import { expectTwinsAgree, missing, mutate, Random } from '../src';

afterEach(() => vi.unstubAllEnvs());

const EMPTY_MODULE = Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0);

/** Swallows a failure, as `Heap.load` does. */
function load(heap, binary) {
  try {
    return heap.simd && binary ? { ...heap, instance: new WebAssembly.Instance(new WebAssembly.Module(binary)) } : heap;
  } catch {
    return heap;
  }
}

const compare =
  (run, binary = EMPTY_MODULE) =>
  () =>
    expectTwinsAgree({ heap: (simd) => ({ simd, u8: new Uint8Array(64) }), setUp: (heap) => load(heap, binary), run });

test('the twin harness refuses to compare the plain path with itself', () => {
  expect(compare(() => 0, Uint8Array.of(1, 2, 3))).toThrow('did not load');
  expect(compare(() => 0, null)).toThrow('SIMD path was not taken');
});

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

test('a fork can do without the shared folder, and only without that', () => {
  vi.spyOn(console, 'warn').mockImplementation(() => undefined);
  vi.stubEnv('CI', 'true');
  vi.stubEnv('XCODEC_SHARED', 'none');
  expect(missing('shared')).toBe(true);
  expect(() => missing('shared', 'no-such-program')).toThrow('CI needs no-such-program');
  vi.stubEnv('XCODEC_SHARED', 'no-such-folder');
  expect(() => missing('shared')).toThrow('CI needs shared');
});

test('mutations are seeded and spare the original', () => {
  const original = new Random(1).bytes(300);
  expect(mutate(original, new Random(2))).toEqual(mutate(original, new Random(2)));
  expect(mutate(original, new Random(2))).not.toEqual(original);
  expect(original).toEqual(new Random(1).bytes(300));
});
