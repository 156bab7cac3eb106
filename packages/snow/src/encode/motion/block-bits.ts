import { COLOUR, INTRA, LEVEL, MX, MY, REF, type CellGrid } from '../../syntax/cells';
import { ilog2 } from '../../syntax/contexts';

// The estimates leave out what every block pays.
const DIFFERENCE_BITS = 3;
const BITS_PER_DOUBLING = 1.5;
const REFERENCE_CHANGE_BITS = 1.5;
const INTRA_BITS = 14;
const SPLIT_BITS = 6;

/** Roughly what a vector component's difference costs beyond a zero. It is dearer where the neighbours agree. */
export function componentBits(difference: number, agree: boolean): number {
  return difference === 0 ? 0 : DIFFERENCE_BITS + (agree ? 1 : 0) + BITS_PER_DOUBLING * ilog2(Math.abs(difference));
}

/** Roughly the bits of one block. */
function blockBits(grid: CellGrid, x: number, y: number, level: number): number {
  const { cells } = grid;
  const cell = grid.visit(x, y, level);
  const { left, top } = grid;
  if (cells[cell + INTRA]) {
    const alone = 2 - cells[left + INTRA] - cells[top + INTRA];
    return (
      INTRA_BITS +
      2 * alone +
      componentBits(cells[left + INTRA] ? cells[cell + COLOUR] - cells[left + COLOUR] : 16, false)
    );
  }
  const ref = cells[cell + REF];
  const refBits =
    (ref === cells[left + REF] ? 0 : REFERENCE_CHANGE_BITS) +
    (ref === cells[top + REF] ? 0 : REFERENCE_CHANGE_BITS) +
    0.5 * ref;
  return (
    refBits +
    componentBits(cells[cell + MX] - grid.predict(MX, ref), cells[left + MX] === cells[top + MX]) +
    componentBits(cells[cell + MY] - grid.predict(MY, ref), cells[left + MY] === cells[top + MY])
  );
}

/** Roughly the bits of the root block in a column and row of roots, or 0 outside the picture. */
export function rootBits(grid: CellGrid, column: number, row: number): number {
  if (column < 0 || column >= grid.rootColumns || row >= grid.rootRows) return 0;
  const x = column << grid.depth;
  const y = row << grid.depth;
  if (grid.cells[grid.at(x, y) + LEVEL] === 0) return blockBits(grid, x, y, 0);
  let bits = SPLIT_BITS;
  for (let i = 0; i < 4; i++) bits += blockBits(grid, x + (i & 1), y + (i >> 1), 1);
  return bits;
}

/** The bits of a root block and of the three that it helps to predict. */
export function nearbyBits(grid: CellGrid, column: number, row: number): number {
  return (
    rootBits(grid, column, row) +
    rootBits(grid, column + 1, row) +
    rootBits(grid, column - 1, row + 1) +
    rootBits(grid, column, row + 1)
  );
}
