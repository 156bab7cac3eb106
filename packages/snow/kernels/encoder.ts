// The encoder's inner loops: two cores of src/portable, compiled over the SIMD kernels, and the kernels themselves.
import { useArena } from '@x/presets/kernels/runtime';
import { SearchCore } from '../src/portable/search-core';
import { WritingCore } from '../src/portable/writing-core';
import { EncoderMachine } from './encoder-machine';

// The decoder has it inlined. This copy is for the test that holds it equal to its twin.
export { nextMark } from './coefficients';
export { forwardPass, subtractPrediction } from './forward-wavelet';
export { liftWindow, meanSad, placeWindow, startErrors, windowError } from './matching';
export { optimiseBand } from './optimise-band';
export { findEvents, listEvents, quantise } from './quantisation';

let writing = changetype<WritingCore>(0);

export function openWriting(arena: usize, arenaBytes: usize, width: i32, height: i32, directory: i32): void {
  useArena(arena, arenaBytes);
  writing = new WritingCore(new EncoderMachine(), width, height, directory);
}

export function writeBlocks(depth: i32, planeCount: i32, referenceCount: i32): void {
  writing.writeBlocks(depth, planeCount, referenceCount);
}

export function writeBand(
  contexts: i32,
  events: i32,
  count: i32,
  band: i32,
  stride: i32,
  width: i32,
  table: i32,
): void {
  writing.writeBand(contexts, events, count, band, stride, width, table);
}

export function finishPacket(): void {
  writing.finishPacket();
}

export function takeLowBandDifferences(band: i32, stride: i32, width: i32, height: i32): void {
  writing.takeLowBandDifferences(band, stride, width, height);
}

export function learnLevels(table: i32, quietZeros: i32, rows: i32): void {
  writing.learnLevels(table, quietZeros, rows);
}

let search = changetype<SearchCore>(0);

export function openSearch(
  arena: usize,
  arenaBytes: usize,
  width: i32,
  height: i32,
  stride: i32,
  unit: i32,
  directory: i32,
): void {
  useArena(arena, arenaBytes);
  search = new SearchCore(new EncoderMachine(), width, height, stride, unit, directory);
}

export function openFrame(source: i32, sparse: i32, parity: i32): void {
  search.openFrame(source, sparse, parity);
}

export function limitDown(minY: i32, maxY: i32): void {
  search.limitDown(minY, maxY);
}

export function seedBlocks(): void {
  search.seedBlocks();
}

export function deepenBlocks(): void {
  search.deepenBlocks();
}

export function furthestDown(first: i32, end: i32, sign: i32): i32 {
  return search.furthestDown(first, end, sign);
}

export function startRows(top: i32, bottom: i32): void {
  search.startRows(top, bottom);
}

export function placeRow(row: i32): void {
  search.placeRow(row);
}

export function improveRow(row: i32, frameLambda: f64): void {
  search.improveRow(row, frameLambda);
}

export function rowCost(row: i32, bitCost: f64): f64 {
  return search.rowCost(row, bitCost);
}
