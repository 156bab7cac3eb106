// The encoder's inner loops: src/portable, compiled over the SIMD kernels.
import { useArena } from '@x/presets/kernels/runtime';
import { EncoderCore } from '../src/portable/core';
import { Machine } from './machine';

export { loadBlock, loadYuv, measure, packIndices, setUpSearch, tryRecord } from './fit';
export { bestMatch, blendAhead, blockError, isOpaque } from './match';
export { mergeAlpha, paint, setUpPaint } from './paint';

let core = changetype<EncoderCore>(0);

export function open(arena: usize, arenaBytes: usize, color: i32, alpha: i32, margin: f64): void {
  useArena(arena, arenaBytes);
  core = new EncoderCore(new Machine(), color, alpha, margin);
}

export function addType(
  plane: i32,
  method: i32,
  grid: i32,
  chromaGrid: i32,
  indexBits: i32,
  chromaBits: i32,
  command: i32,
  update: i32,
  runCommand: i32,
  isBySubMode: bool,
): void {
  core.addType(plane, method, grid, chromaGrid, indexBits, chromaBits, command, update, runCommand, isBySubMode);
}

export function startFrame(plane: i32, maySkip: bool, horizon: i32, lambda: f64, variables: i32): void {
  core.startFrame(plane, maySkip, horizon, lambda, variables);
}

export function searchBand(plane: i32, uses: i32, top: i32, bottom: i32, start: i32): i32 {
  return core.searchBand(plane, uses, top, bottom, start);
}

export function writeStream(plane: i32, start: i32, end: i32, out: i32, room: i32, shadow: i32): i32 {
  return core.writeStream(plane, start, end, out, room, shadow);
}
