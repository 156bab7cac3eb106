import { expectNoFallback } from '@x/testkit';
import { afterEach, expect, test, vi } from 'vitest';
import { Heap, sharedHeapParts } from '../src';

/** (module (import "env" "memory" (memory 0)) (func (export "peek") (param i32) (result i32) (i32.load8_u (local.get 0)))) */
const PEEK =
  '\0asm\x01\0\0\0\x01\x06\x01\x60\x01\x7f\x01\x7f\x02\x0f\x01\x03env\x06memory\x02\0\0\x03\x02\x01\0' +
  '\x07\x08\x01\x04peek\0\0\x0a\x09\x01\x07\0\x20\0\x2d\0\0\x0b';
const twins = () => ({ peek: () => 'twin' });

afterEach(() => vi.unstubAllGlobals());

test('a kernel sees what TypeScript wrote', () => {
  const heap = new Heap(100);
  expect(heap.load(PEEK, twins).peek(heap.put(Uint8Array.of(42)))).toBe(42);
});

test('the twins stand in when SIMD is off, a module does not compile, or there is no WebAssembly', async () => {
  expect(new Heap(100, false).load(PEEK, twins).peek(0)).toBe('twin');
  expect(new Heap(100).load('broken', twins).peek(0)).toBe('twin');
  expect(expectNoFallback).toThrow('did not load');
  vi.resetModules();
  const fresh = await import('../src/heap');
  vi.stubGlobal('WebAssembly', undefined);
  expect(new fresh.Heap(100).load(PEEK, twins).peek(0)).toBe('twin');
});

test('allocations are aligned, apart and bounded', () => {
  const heap = new Heap(1000);
  const [first, second] = [heap.alloc(3), heap.array(Int16Array, 5).byteOffset];
  expect([first % 16, second - first]).toEqual([0, 16]);
  const exceeded = expect.objectContaining({ code: 'limit-exceeded' });
  expect(() => heap.alloc(2 ** 17)).toThrow(exceeded);
  expect(() => new Heap(2 ** 32)).toThrow(exceeded);
});

test.each([true, false])('heaps over shared parts see each other, and keep to their own part (SIMD: %s)', (simd) => {
  const [first, second] = sharedHeapParts([100, 2 ** 17], simd).map((part) => new Heap(structuredClone(part)));
  const address = first.put(Uint8Array.of(42));
  expect([second.u8[address], second.load(PEEK, twins).peek(address)]).toEqual([42, simd ? 42 : 'twin']);
  expect(second.alloc(2 ** 17)).toBeGreaterThan(address + 100);
  expect(() => first.alloc(2 ** 17)).toThrow(/used up/);
});

test('there are no shared parts where they cannot be had', () => {
  expect(sharedHeapParts([2 ** 30, 2 ** 30])).toBeUndefined();
  vi.stubGlobal('SharedArrayBuffer', undefined);
  expect(sharedHeapParts([100])).toBeUndefined();
});
