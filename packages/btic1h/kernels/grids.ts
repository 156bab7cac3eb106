// Where the `gridTable` of src/syntax/grids.ts lies, for parsing, painting and fitting alike.

let grids: usize = 0;

export function useGrids(gridTable: usize): void {
  grids = gridTable;
}

/** A grid's entry in the table. @inline */
export function gridEntry(grid: i32): usize {
  return grids + 128 * grid;
}
