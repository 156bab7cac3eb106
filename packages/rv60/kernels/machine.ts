// The `Machine` of src/portable in WebAssembly. Twin and contracts: src/plain/machine.ts.
import { BaseMachine } from '@x/presets/kernels/machine';
import { fillCells, findEdges } from './cells';
import { deblock } from './deblock';
import { copyBlock, extendRows, predictChroma, predictLuma, prefetch } from './inter';
import { gatherNeighbours, predictIntra } from './intra';
import { addResidual } from './inverse-transform';

@global
export class Machine extends BaseMachine {
  /** WebAssembly has no prefetch, only loads, and those are dropped unless something keeps their result. */
  private seen: i32 = 0;

  /** @inline */
  prefetch(at: i32, bytes: i32): void {
    this.seen = prefetch(at, bytes);
  }

  /** @inline */
  fillCells(at: i32, stride: i32, columns: i32, rows: i32, kind: i32, first: i32, second: i32): void {
    fillCells(at, stride, columns, rows, kind, first, second);
  }

  /** @inline */
  findEdges(blocks: i32, columns: i32, rows: i32, cells: i32, cellsAbove: i32): void {
    findEdges(blocks, columns, rows, cells, cellsAbove);
  }

  /** @inline */
  deblock(luma: i32, chroma: i32, stride: i32, blocks: i32, columns: i32, rows: i32, work: i32): void {
    deblock(luma, chroma, stride, blocks, columns, rows, work);
  }

  /** @inline */
  copyBlock(to: i32, toStride: i32, from: i32, fromStride: i32, width: i32, height: i32): void {
    copyBlock(to, toStride, from, fromStride, width, height);
  }

  /** @inline */
  extendRows(at: i32, stride: i32, width: i32, height: i32, border: i32): void {
    extendRows(at, stride, width, height, border);
  }

  /** @inline */
  predictLuma(to: i32, from: i32, stride: i32, width: i32, height: i32, fractions: i32, blend: bool, taps: i32): void {
    predictLuma(to, from, stride, width, height, fractions, blend, taps);
  }

  /** @inline */
  predictChroma(to: i32, from: i32, stride: i32, width: i32, height: i32, fractions: i32, blend: bool): void {
    predictChroma(to, from, stride, width, height, fractions, blend);
  }

  /** @inline */
  gatherNeighbours(work: i32, at: i32, stride: i32, size: i32, flags: i32): void {
    gatherNeighbours(work, at, stride, size, flags);
  }

  /** @inline */
  predictIntra(to: i32, stride: i32, work: i32, size: i32, mode: i32, flags: i32): void {
    predictIntra(to, stride, work, size, mode, flags);
  }

  /** @inline */
  addResidual(to: i32, stride: i32, groups: i32, mask: i32, size: i32, work: i32): void {
    addResidual(to, stride, groups, mask, size, work);
  }
}
