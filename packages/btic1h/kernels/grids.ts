// Where the `gridTable` of src/syntax/grids.ts lies, for parsing, painting and fitting alike.

// The parts of a grid's entry after its first, which says where each pixel's index is.
export const INDEX_FACTORS = 32;
export const GRID_WEIGHTS = 64;
export const GRID_LENGTH = 80;
export const FIRST_PIXELS = 96;

let grids: usize = 0;

export function useGrids(gridTable: usize): void {
  grids = gridTable;
}

/** A grid's entry in the table. @inline */
export function gridEntry(grid: i32): usize {
  return grids + 128 * grid;
}
