// The decoder's inner loops: src/portable, compiled over the SIMD kernels.
import { DecoderCore } from '../src/portable/decoder-core';
import { Machine } from './machine';
import { useArena } from '@x/presets/kernels/runtime';

// The kernels themselves are exported for the tests that hold them equal to their twins.
export { fillCells, findEdges } from './cells';
export { deblock } from './deblock';
export { copyBlock, extendRows, predictChroma, predictLuma } from './inter';
export { gatherNeighbours, predictIntra } from './intra';
export { addResidual } from './inverse-transform';

let core = changetype<DecoderCore>(0);

export function open(arena: usize, arenaBytes: usize, directory: i32, width: i32, height: i32): void {
  useArena(arena, arenaBytes);
  core = new DecoderCore(new Machine(), directory, width, height);
}

export function buildTable(to: i32, lengths: i32, count: i32, book: i32): void {
  core.buildTable(to, lengths, count, book);
}

export function parseRow(row: i32, bytes: i32): i32 {
  return core.parseRow(row, bytes);
}

export function planReach(): i32 {
  return core.planReach();
}

export function reconstructRow(row: i32, planLength: i32, planes: i32): void {
  core.reconstructRow(row, planLength, planes);
}

export function packLines(to: i32, from: i32, width: i32, lines: i32): void {
  core.packLines(to, from, width, lines);
}
