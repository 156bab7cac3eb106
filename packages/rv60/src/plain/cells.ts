import type { Heap } from '@x/core/kit';
import { Block, CELL_BYTES } from '../portable/layout';

/** The maps of cells and blocks (format.md, 2 and 10.1). */
export interface CellKernels {
  fillCells(
    at: number,
    stride: number,
    columns: number,
    rows: number,
    kind: number,
    first: number,
    second: number,
  ): void;
  /** Sets the segment bits of whole rows of blocks, starting at an even one. `cellsAbove` is 0 at the picture's top. */
  findEdges(blocks: number, columns: number, rows: number, cells: number, cellsAbove: number): void;
}

/** The plain twins of kernels/cells.ts. */
export function cellKernels({ u8, i16, i32 }: Heap): CellKernels {
  function disagree(p: number, q: number): number {
    let distance = 0;
    for (let i = 0; i < 4; i++) distance += Math.abs(i16[(p >> 1) + i] - i16[(q >> 1) + i]);
    return distance > 4 || i32[(p >> 2) + 2] !== i32[(q >> 2) + 2] ? 1 : 0;
  }

  function segments(strengths: number, p: number, q: number, step: number): number {
    return strengths & Block.Strength ? 3 : disagree(p, q) | (disagree(p + step, q + step) << 1);
  }

  return {
    fillCells(at, stride, columns, rows, kind, first, second) {
      for (; rows > 0; rows--, at += stride) {
        for (let x = 0, to = at >> 2; x < columns; x++, to += 4) {
          i32[to] = first;
          i32[to + 1] = second;
          i32[to + 2] = kind;
          i32[to + 3] = 0;
        }
      }
    },

    findEdges(blocks, columns, rows, cells, cellsAbove) {
      const stride = 2 * CELL_BYTES * columns;
      for (let y = 0; y < rows; y++, cellsAbove = cells + stride, cells += 2 * stride) {
        for (let x = 0; x < columns; x++, blocks += 2) {
          const q = u8[blocks];
          const offset = 2 * CELL_BYTES * x;
          const cell = cells + offset;
          const hasLeft = x > 0 && !(q & Block.IsTile && x & 1);
          const hasTop = cellsAbove && !(q & Block.IsTile && y & 1);
          const left = hasLeft ? segments(q | u8[blocks - 2], cell - CELL_BYTES, cell, stride) : 0;
          const top = hasTop ? segments(q | u8[blocks - 2 * columns], cellsAbove + offset, cell, CELL_BYTES) : 0;
          u8[blocks + 1] = left | (top << 2);
        }
      }
    },
  };
}
