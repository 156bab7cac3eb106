/**
 * A grid is a number: its index bits times 16, plus the bits of a pixel's position (4 * row + column) that vary within
 * one cell. 0 is no grid.
 */
function grid(columns: number, rows: number, bits: number): number {
  return 16 * bits + 4 * (4 / rows - 1) + (4 / columns - 1);
}

// The grids, named as in the format: columns, rows, and bits of an index.
export const G2x2x1 = grid(2, 2, 1);
export const G4x4x1 = grid(4, 4, 1);
export const G2x1x2 = grid(2, 1, 2);
export const G1x2x2 = grid(1, 2, 2);
export const G2x2x2 = grid(2, 2, 2);
export const G4x2x2 = grid(4, 2, 2);
export const G2x4x2 = grid(2, 4, 2);
export const G4x4x2 = grid(4, 4, 2);
export const G2x4x3 = grid(2, 4, 3);
export const G4x4x3 = grid(4, 4, 3);

/** Above the number of any grid. */
const GRID_COUNT = 64;

/** The bits of one index. */
export const indexBits = (grid: number): number => grid >> 4;
/** The cells across a block. */
export const columnsOf = (grid: number): number => 4 >> (((grid & 3) + 1) >> 1);
/** The cells down a block. */
export const rowsOf = (grid: number): number => columnsOf(grid >> 2);
/** The bits that all of a grid's indices take. */
export const gridBits = (grid: number): number => columnsOf(grid) * rowsOf(grid) * indexBits(grid);

/** The cell that covers a pixel. */
export function cellOf(grid: number, pixel: number): number {
  return (((pixel >> 2) * rowsOf(grid)) >> 2) * columnsOf(grid) + (((pixel & 3) * columnsOf(grid)) >> 2);
}

/** The share of the second end colour, in sixteenths, by index bits and index. */
export const WEIGHTS = [[0], [0, 16], [0, 5, 11, 16], [0, 2, 5, 7, 9, 11, 14, 16]];

/** Reads index number `cell` of the grid whose indices end at byte `end` of a record. */
export function readIndex(bytes: Uint8Array, end: number, grid: number, cell: number): number {
  const bits = indexBits(grid);
  const at = end - 1 - ((cell * bits) >> 3);
  return (((bytes[at] << 8) | bytes[at - 1]) >> (16 - bits - ((cell * bits) & 7))) & ((1 << bits) - 1);
}

/** Adds an index to a grid whose bytes were zero. */
export function writeIndex(bytes: Uint8Array, end: number, grid: number, cell: number, index: number): void {
  const bits = indexBits(grid);
  const at = end - 1 - ((cell * bits) >> 3);
  const pair = index << (16 - bits - ((cell * bits) & 7));
  bytes[at] |= pair >> 8;
  bytes[at - 1] |= pair;
}

/**
 * How the kernels read each grid, in 128 bytes: for every pixel, the two bytes that hold its index, and the factor that
 * moves the index to their top; then the weights by the top three bits; then the grid's length; and from byte 96,
 * the first pixel of each cell.
 */
export function gridTable(): Uint16Array {
  const table = new Uint16Array(64 * GRID_COUNT);
  const bytes = new Uint8Array(table.buffer);
  for (let grid = 16; grid < GRID_COUNT; grid++) {
    const bits = indexBits(grid);
    bytes.fill(255, 128 * grid + 96, 128 * grid + 112);
    for (let pixel = 15; pixel >= 0; pixel--) {
      bytes[128 * grid + 96 + cellOf(grid, pixel)] = pixel;
      const first = cellOf(grid, pixel) * bits;
      table[64 * grid + pixel] = 0x706 - 0x101 * (first >> 3);
      table[64 * grid + 16 + pixel] = 1 << (first & 7);
      bytes[128 * grid + 64 + pixel] = WEIGHTS[bits][(pixel & 7) >> (3 - bits)];
    }
    table[64 * grid + 40] = gridBits(grid);
  }
  return table;
}
