// The look-ahead's inner loops: src/portable, compiled over the SIMD kernels.
import { useArena } from '@x/presets/kernels/runtime';
import { LookaheadCore } from '../src/portable/core';
import { Machine } from './machine';

let core = changetype<LookaheadCore>(0);

export function open(arena: usize, arenaBytes: usize, columns: i32, rows: i32, sparse: i32, directory: i32): void {
  useArena(arena, arenaBytes);
  core = new LookaheadCore(new Machine(), columns, rows, sparse, directory);
}

export function shrink(to: i32, luma: i32, width: i32, count: i32): void {
  core.shrink(to, luma, width, count);
}

export function finishThumbnail(thumbnail: i32, height: i32): void {
  core.finishThumbnail(thumbnail, height);
}

export function match(picture: i32, reference: i32, hintCount: i32, firstScale: i32, secondScale: i32): void {
  core.match(picture, reference, hintCount, firstScale, secondScale);
}

export function matchBothWays(picture: i32, past: i32, future: i32): void {
  core.matchBothWays(picture, past, future);
}

export function assumeFuture(referenceCount: i32, step: f64): void {
  core.assumeFuture(referenceCount, step);
}

export function propagate(side: i32, step: f64): void {
  core.propagate(side, step);
}
