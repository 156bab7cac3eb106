import type { Heap } from '@x/core/kit';
import { LATTICE_BYTES, MARGIN, SOURCE_BYTES } from '../portable/layout';
import { CELL, COLOUR, INTRA, MX, MY, REF } from '../portable/syntax/cells';

/** A lattice is filtered in tiles of 16 by 16 points. */
export const TILE_WIDTH_LOG2 = 4;
export const TILE_HEIGHT_LOG2 = 4;

/**
 * A recipe makes a source for one fraction. It starts with four points, each a byte of plane + 4 * dx + 8 * dy, and a
 * byte with a bit for each half-pel plane that they use. Its second half is the second half of the source.
 */
export const RECIPE_BYTES = 32;

/** From cells to sources. */
export interface SourceKernels {
  /**
   * Writes `count` sources for a row of `columns` cells of side `size`, from the one left of the picture on, whose
   * windows start at row `top`. Marks the lattice tiles that they read, and returns the row of tiles after the last.
   */
  writeSources(
    to: number,
    count: number,
    cells: number,
    columns: number,
    top: number,
    size: number,
    unit: number,
    plane: number,
    width: number,
    height: number,
    stride: number,
    recipes: number,
    lattices: number,
  ): number;
}

/** The plain twin of {@link SourceKernels}. */
export function sourceTwins({ u8, i16, i32 }: Heap): SourceKernels {
  function want(tiles: number, tileColumns: number, x: number, y: number, window: number, planes: number): number {
    let row = (y + MARGIN) >> TILE_HEIGHT_LOG2;
    for (; row <= (y + MARGIN + window) >> TILE_HEIGHT_LOG2; row++) {
      for (let i = 0; i < 3; i++)
        u8[tiles + row * tileColumns + ((x + MARGIN + (i * window) / 2) >> TILE_WIDTH_LOG2)] |= planes;
    }
    return row;
  }

  return {
    writeSources(to, count, cells, columns, top, size, unit, plane, width, height, stride, recipes, lattices) {
      let lowest = 0;
      for (let i = -1; i < count - 1; i++, to += SOURCE_BYTES) {
        const cell = (cells >> 1) + CELL * Math.min(Math.max(i, 0), columns - 1);
        if (i16[cell + INTRA]) {
          i32.set([0, 0, 0, 0, i16[cell + COLOUR + plane], 0, 0, 0], to >> 2);
          continue;
        }
        const dx = i16[cell + MX] * unit;
        const dy = i16[cell + MY] * unit;
        const left = i * size - (size >> 1);
        // Five samples beyond an edge every lattice point repeats, so a window further out can be brought back.
        const x = Math.min(Math.max(left + (dx >> 4), -2 * size - 5), width + 3);
        const y = Math.min(Math.max(top + (dy >> 4), -2 * size - 5), height + 3);
        const recipe = recipes + RECIPE_BYTES * (16 * (dy & 15) + (dx & 15));
        const lattice = (lattices + LATTICE_BYTES * i16[cell + REF]) >> 2;
        for (let tap = 0; tap < 4; tap++) {
          const point = u8[recipe + tap];
          i32[(to >> 2) + tap] =
            i32[lattice + (point & 3)] + (y - top + (point >> 3)) * stride + x - left + ((point >> 2) & 1);
          i32[(to >> 2) + 4 + tap] = i32[(recipe >> 2) + 4 + tap];
        }
        const planes = u8[recipe + 4];
        if (planes)
          lowest = Math.max(lowest, want(i32[lattice + 4], stride >> TILE_WIDTH_LOG2, x, y, 2 * size, planes));
      }
      return lowest;
    },
  };
}
