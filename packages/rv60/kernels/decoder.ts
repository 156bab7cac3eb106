// The decoder's inner loops: src/portable, compiled over the SIMD kernels.
import { DecoderCore } from '../src/portable/decoding/decoder-core';
import { Machine } from './parts/machine';
import { useArena } from './parts/runtime';

// The kernels themselves are exported for the tests that hold them equal to their twins.
export { fillCells, findEdges } from './parts/cells';
export { deblock } from './parts/deblock';
export { copyBlock, extendRows, predictChroma, predictLuma } from './parts/inter';
export { gatherNeighbours, predictIntra } from './parts/intra';
export { addResidual } from './parts/inverse-transform';

let core = changetype<DecoderCore>(0);

export function open(arena: usize, directory: i32, width: i32, height: i32): void {
  useArena(arena);
  core = new DecoderCore(new Machine(), directory, width, height);
}

export function parseRow(row: i32, bytes: i32): i32 {
  return core.parseRow(row, bytes);
}

export function reconstructRow(row: i32, steps: i32, planes: i32): void {
  core.reconstructRow(row, steps, planes);
}
