// The decoder's inner loops: two cores of src/portable, compiled over the SIMD kernels, and the kernels themselves.
import { useArena } from '@x/presets/kernels/runtime';
import { ParsingCore } from '../src/portable/parsing-core';
import { ReconstructionCore } from '../src/portable/reconstruction-core';
import { Machine } from './machine';

export { dequantise, scatterBand } from './coefficients';
export { inversePass } from './inverse-wavelet';
export { filterTiles } from './lattice';
export { addResidual, extendRows, packRows } from './output';
export { blendRow } from './prediction';
export { writeSources } from './sources';

let parsing = changetype<ParsingCore>(0);

export function openParsing(
  arena: usize,
  arenaBytes: usize,
  width: i32,
  height: i32,
  cells: i32,
  registers: i32,
  transitions: i32,
  states: i32,
  sums: i32,
  marks: i32,
): void {
  useArena(arena, arenaBytes);
  parsing = new ParsingCore(new Machine(), width, height, cells, registers, transitions, states, sums, marks);
}

export function readBlocks(depth: i32, planeCount: i32, referenceCount: i32, log: i32): i32 {
  return parsing.readBlocks(depth, planeCount, referenceCount, log);
}

export function culprit(): i32 {
  return parsing.culprit();
}

export function readBand(contexts: i32, list: i32, width: i32, height: i32, parents: i32, parentHeight: i32): i32 {
  return parsing.readBand(contexts, list, width, height, parents, parentHeight);
}

export function undoLowBandPrediction(band: i32, stride: i32, width: i32, height: i32): void {
  parsing.undoLowBandPrediction(band, stride, width, height);
}

let reconstruction = changetype<ReconstructionCore>(0);

export function openReconstruction(arena: usize, arenaBytes: usize, directory: i32): void {
  useArena(arena, arenaBytes);
  reconstruction = new ReconstructionCore(new Machine(), directory);
}

export function makeTileWeights(weights: i32, size: i32): void {
  reconstruction.makeTileWeights(weights, size);
}

export function openPlane(
  width: i32,
  height: i32,
  stride: i32,
  planeBytes: i32,
  size: i32,
  weights: i32,
  latticeCount: i32,
): void {
  reconstruction.openPlane(width, height, stride, planeBytes, size, weights, latticeCount);
}

export function findSources(cells: i32, columns: i32, rows: i32, unit: i32, plane: i32, recipes: i32): i32 {
  return reconstruction.findSources(cells, columns, rows, unit, plane, recipes);
}

export function blendPlane(to: i32, toStride: i32, picture: i32, canvas: i32, canvasStride: i32, gain: i32): void {
  reconstruction.blendPlane(to, toStride, picture, canvas, canvasStride, gain);
}

export function extendPlane(samples: i32, stride: i32, width: i32, height: i32): void {
  reconstruction.extendPlane(samples, stride, width, height);
}
