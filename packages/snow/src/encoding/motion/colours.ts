import type { Plane } from '@x/core';
import { COLOUR, INTRA, LEVEL, type CellGrid } from '../../portable/syntax/cells';
import type { Strip } from './field';

/** The mean of every second sample of a square, with the plane's edges repeated. */
function meanOf({ data, width, height, stride }: Plane, left: number, top: number, size: number): number {
  let sum = 0;
  for (let y = top; y < top + size; y += 2) {
    const row = Math.min(y, height - 1) * stride;
    for (let x = left; x < left + size; x += 2) sum += data[row + Math.min(x, width - 1)];
  }
  return Math.round((4 * sum) / (size * size));
}

/** Gives the intra blocks of a strip their chroma, since the search sees only luma. `shift` is log2 of its subsampling. */
export function addChroma(grid: CellGrid, { first, end }: Strip, planes: Plane[], shift: number): void {
  const { cells, depth, columns } = grid;
  const side = 16 >> (depth + shift);
  for (let y = first << depth; y < end << depth; y++) {
    for (let x = 0; x < columns; x++) {
      const cell = grid.at(x, y);
      if (!cells[cell + INTRA]) continue;
      const span = 1 << (depth - cells[cell + LEVEL]);
      for (let i = 1; i < planes.length; i++) {
        cells[cell + COLOUR + i] = meanOf(planes[i], (x & -span) * side, (y & -span) * side, span * side);
      }
    }
  }
}
