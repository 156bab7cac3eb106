// The `Machine` of src/portable in WebAssembly. Twin and contracts: src/plain/machine.ts.
import { BaseMachine } from '@x/presets/kernels/machine';
import { nextMark } from './coefficients';
import { filterTiles } from './lattice';
import { addResidual, extendRows } from './output';
import { blendRow } from './prediction';
import { preload } from './preload';
import { writeSources } from './sources';

@global
export class Machine extends BaseMachine {
  /** @inline */
  nextMark(marks: i32, x: i32): i32 {
    return nextMark(marks, x);
  }

  /** @inline */
  filterTiles(wanted: i32, from: i32, right: i32, planeBytes: i32, stride: i32, filter: i32, scratch: i32): void {
    filterTiles(wanted, from, right, planeBytes, stride, filter, scratch);
  }

  /** @inline */
  addResidual(
    to: i32,
    stride: i32,
    prediction: i32,
    predictionStride: i32,
    canvas: i32,
    canvasStride: i32,
    width: i32,
    height: i32,
    gain: i32,
  ): void {
    addResidual(to, stride, prediction, predictionStride, canvas, canvasStride, width, height, gain);
  }

  /** @inline */
  preload(at: i32, bytes: i32): void {
    preload(at, bytes);
  }

  /** @inline */
  extendRows(plane: i32, stride: i32, width: i32, height: i32): void {
    extendRows(plane, stride, width, height);
  }

  /** @inline */
  blendRow(
    to: i32,
    toStride: i32,
    sources: i32,
    count: i32,
    position: i32,
    stride: i32,
    size: i32,
    weights: i32,
    scratch: i32,
  ): void {
    blendRow(to, toStride, sources, count, position, stride, size, weights, scratch);
  }

  /** @inline */
  writeSources(
    to: i32,
    count: i32,
    cells: i32,
    columns: i32,
    top: i32,
    size: i32,
    unit: i32,
    plane: i32,
    width: i32,
    height: i32,
    stride: i32,
    recipes: i32,
    lattices: i32,
  ): i32 {
    return writeSources(to, count, cells, columns, top, size, unit, plane, width, height, stride, recipes, lattices);
  }
}
