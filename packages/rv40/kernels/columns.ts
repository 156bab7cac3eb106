// Turning 16 lines of 8 samples into 8 vectors, one for each column, and back. Lines 8 to 15 start at an address of their
// own, so that they can be those of V.
import {
  zipHigh16,
  zipHigh32,
  zipHigh64,
  zipHigh8,
  zipLow16,
  zipLow32,
  zipLow64,
  zipLow8,
} from '@x/presets/kernels/lanes';
import { storePair } from './pairs';

/** @inline */
function zipLines(at: usize, stride: usize): v128 {
  return zipLow8(v128.load64_zero(at), v128.load64_zero(at + stride));
}

/** Stores four columns, given four lines of them in each vector. @inline */
function storeColumns(to: usize, a: v128, b: v128, c: v128, d: v128): void {
  v128.store(to, zipLow64(zipLow32(a, b), zipLow32(c, d)));
  v128.store(to, zipHigh64(zipLow32(a, b), zipLow32(c, d)), 16);
  v128.store(to, zipLow64(zipHigh32(a, b), zipHigh32(c, d)), 32);
  v128.store(to, zipHigh64(zipHigh32(a, b), zipHigh32(c, d)), 48);
}

export function toColumns(to: usize, upper: usize, lower: usize, stride: usize): void {
  const pair = 2 * stride;
  const a = zipLines(upper, stride);
  const b = zipLines((upper += pair), stride);
  const c = zipLines((upper += pair), stride);
  const d = zipLines(upper + pair, stride);
  const e = zipLines(lower, stride);
  const f = zipLines((lower += pair), stride);
  const g = zipLines((lower += pair), stride);
  const h = zipLines(lower + pair, stride);
  storeColumns(to, zipLow16(a, b), zipLow16(c, d), zipLow16(e, f), zipLow16(g, h));
  storeColumns(to + 64, zipHigh16(a, b), zipHigh16(c, d), zipHigh16(e, f), zipHigh16(g, h));
}

/** Stores eight lines, given two columns of them in each vector. @inline */
function storeLines(to: usize, stride: usize, a: v128, b: v128, c: v128, d: v128): void {
  const pair = 2 * stride;
  storePair(to, to + stride, zipLow32(zipLow16(a, b), zipLow16(c, d)));
  storePair((to += pair), to + stride, zipHigh32(zipLow16(a, b), zipLow16(c, d)));
  storePair((to += pair), to + stride, zipLow32(zipHigh16(a, b), zipHigh16(c, d)));
  storePair((to += pair), to + stride, zipHigh32(zipHigh16(a, b), zipHigh16(c, d)));
}

export function fromColumns(from: usize, upper: usize, lower: usize, stride: usize): void {
  const a = v128.load(from);
  const b = v128.load(from, 16);
  const c = v128.load(from, 32);
  const d = v128.load(from, 48);
  const e = v128.load(from, 64);
  const f = v128.load(from, 80);
  const g = v128.load(from, 96);
  const h = v128.load(from, 112);
  storeLines(upper, stride, zipLow8(a, b), zipLow8(c, d), zipLow8(e, f), zipLow8(g, h));
  storeLines(lower, stride, zipHigh8(a, b), zipHigh8(c, d), zipHigh8(e, f), zipHigh8(g, h));
}

/** Stores lines 0 to 3 of four columns as four vectors, each with lines 8 to 11 in its second lane. @inline */
export function topLinesOf(columns: usize, to: usize): void {
  const a = v128.load(columns);
  const b = v128.load(columns, 16);
  const c = v128.load(columns, 32);
  const d = v128.load(columns, 48);
  const upper = zipLow16(zipLow8(a, b), zipLow8(c, d));
  const lower = zipLow16(zipHigh8(a, b), zipHigh8(c, d));
  const first = zipLow32(upper, lower);
  const third = zipHigh32(upper, lower);
  v128.store(to, first);
  v128.store(to, zipHigh64(first, first), 16);
  v128.store(to, third, 32);
  v128.store(to, zipHigh64(third, third), 48);
}

/** Replaces lanes 0 and 2 of the vector at `at`. @inline */
function putTops(at: usize, tops: v128): void {
  v128.store(at, v128.shuffle<u16>(tops, v128.load(at), 0, 1, 10, 11, 4, 5, 14, 15));
}

/** The reverse of `topLinesOf`. @inline */
export function restoreTopLines(columns: usize, from: usize): void {
  const first = zipLines(from, 16);
  const second = zipLines(from + 32, 16);
  const left = zipLow64(zipLow16(first, second), zipHigh16(first, second));
  const right = zipHigh64(zipLow16(first, second), zipHigh16(first, second));
  putTops(columns, left);
  putTops(columns + 16, i64x2.shr_u(left, 32));
  putTops(columns + 32, right);
  putTops(columns + 48, i64x2.shr_u(right, 32));
}
