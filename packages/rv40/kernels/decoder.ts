// The decoder's inner loops: src/portable, compiled over the SIMD kernels.
import { useArena } from '@x/presets/kernels/runtime';
import { DecoderCore } from '../src/portable/core';
import { Machine } from './machine';

// The kernels themselves are exported for the tests that hold them equal to their twins.
export { copyChroma, copyLuma, extendLines, findTears, mixChroma, mixLuma } from './blocks';
export { filterRv30 } from './filter-rv30';
export { filterRv40 } from './filter-rv40';
export { interpolateChroma, interpolateQuarters, interpolateThirds } from './interpolate';
export { predictBlock, predictSquare } from './intra';
export { addBlocks, spreadDcBlock } from './residual';

let core = changetype<DecoderCore>(0);

export function open(arena: usize, arenaBytes: usize, directory: i32, width: i32, height: i32, isRv30: bool): void {
  useArena(arena, arenaBytes);
  core = new DecoderCore(new Machine(), directory, width, height, isRv30);
}

export function buildTable(to: i32, lengths: i32, count: i32, book: i32): void {
  core.buildTable(to, lengths, count, book);
}

export function buildSpeltTable(to: i32, symbols: i32, lengths: i32, count: i32): i32 {
  return core.buildSpeltTable(to, symbols, lengths, count);
}

export function startSlice(data: i32, bytes: i32, headerBits: i32, firstMacroblock: i32, qp: i32): void {
  core.startSlice(data, bytes, headerBits, firstMacroblock, qp);
}

export function useKits(intra4: i32, intra16: i32, inter: i32): void {
  core.useKits(intra4, intra16, inter);
}

export function parse(row: i32, column: i32, end: i32): i32 {
  return core.parse(row, column, end);
}

export function conceal(row: i32, column: i32, end: i32): void {
  core.conceal(row, column, end);
}

export function reach(row: i32): i32 {
  return core.reach(row);
}

export function reconstructRow(row: i32): void {
  core.reconstructRow(row);
}

export function filterRow(row: i32): void {
  core.filterRow(row);
}
