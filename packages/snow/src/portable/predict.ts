// Overlapped block motion compensation of one plane, a row of tiles at a time. Tiles start half a cell before the plane.
import { CELL } from './cells';
import { LATTICE_BYTES, MARGIN, SOURCE_BYTES } from './layout';
import { addResidual, blendRow, filterTiles, intAt, least, most, setInt, setShort, shortAt } from './plain-machine';
import { writeSources } from './plain-machine';
import { windowWeight } from './weights';

/** Where a lattice's entry has the address of its tiles' wishes. */
const WANTED: i32 = 16;
export const TILE_WEIGHT_BYTES: i32 = 8 * 512;

// A job is 32-bit words at these offsets, which a `Predictor` fills.
/** The plane, and the bytes between the planes of its lattices. */
export const WIDTH: i32 = 0;
const HEIGHT: i32 = 4;
const STRIDE: i32 = 8;
const PLANE_BYTES: i32 = 12;
/** The side of a tile, their numbers, and their weights. */
export const SIZE: i32 = 16;
const COLUMNS: i32 = 20;
const ROWS: i32 = 24;
const WEIGHTS: i32 = 28;
/** Room for the sources, for `blendRow`, and for the rows of lattice tiles that each row of cells needs by then. */
export const SOURCES: i32 = 32;
const SCRATCH: i32 = 36;
const REACH: i32 = 40;
/** The usual filter's taps, and room for `filterTiles`. */
export const TAPS: i32 = 44;
const FILTER_SCRATCH: i32 = 48;
/** How many lattices have tiles to be filtered, and an entry for each of eight references. */
export const LATTICE_COUNT: i32 = 52;
export const LATTICES: i32 = 64;
export const JOB_BYTES: i32 = LATTICES + 8 * LATTICE_BYTES;

/** Fills zeroed memory with the weights of the four cells around a tile, as `blendRow` takes them. */
export function makeTileWeights(weights: i32, size: i32): void {
  for (let corner = 1; corner < 4; corner++) {
    for (let y = 0; y < size; y++) {
      for (let x = 0; x < size; x++) {
        const weight = windowWeight(size, corner & 1 ? x : x + size, corner & 2 ? y : y + size);
        for (let subset = 0, at = weights + 2 * (y * most(size, 4) + x); subset < 8; subset++, at += 512) {
          if ((2 * subset) & (1 << corner)) setShort(at, shortAt(at) + weight);
        }
      }
    }
  }
}

/**
 * Works out what each cell reads, from the first of `columns` by `rows` cells, and returns the row of lattice tiles
 * after the last that is wanted. The other arguments are those of `writeSources`.
 */
export function findSources(job: i32, cells: i32, columns: i32, rows: i32, unit: i32, plane: i32, recipes: i32): i32 {
  const size = intAt(job + SIZE);
  const count = intAt(job + COLUMNS) + 1;
  let reach = 0;
  for (let row = 0; row <= intAt(job + ROWS); row++) {
    const lowest = writeSources(
      intAt(job + SOURCES) + row * count * SOURCE_BYTES,
      count,
      cells + CELL * columns * least(most(row - 1, 0), rows - 1),
      columns,
      (row - 1) * size - (size >> 1),
      size,
      unit,
      plane,
      intAt(job + WIDTH),
      intAt(job + HEIGHT),
      intAt(job + STRIDE),
      recipes,
      job + LATTICES,
    );
    reach = most(reach, lowest);
    setInt(intAt(job + REACH) + 4 * row, reach);
  }
  return reach;
}

/** Computes what is wanted in a row of 16x16 tiles of every lattice. */
function filterRow(job: i32, row: i32): void {
  const stride = intAt(job + STRIDE);
  const position = (16 * row - MARGIN) * stride - MARGIN;
  for (let i = 0, lattice = job + LATTICES; i < intAt(job + LATTICE_COUNT); i++, lattice += LATTICE_BYTES) {
    filterTiles(
      intAt(lattice + WANTED) + row * (stride >> 4),
      intAt(lattice) + position,
      intAt(lattice + 4) + position,
      intAt(job + PLANE_BYTES),
      stride,
      intAt(job + TAPS),
      intAt(job + FILTER_SCRATCH),
    );
  }
}

/**
 * Blends the plane's prediction into `to`, which is its place (0, 0), and up to 8 before and 16 after each row. With a
 * `picture`, each row of tiles starts at `to` instead, and `addResidual` turns it into samples there at once.
 */
export function blendPlane(
  job: i32,
  to: i32,
  toStride: i32,
  picture: i32,
  canvas: i32,
  canvasStride: i32,
  gain: i32,
): void {
  const size = intAt(job + SIZE);
  const columns = intAt(job + COLUMNS);
  const stride = intAt(job + STRIDE);
  for (let row = 0, filtered = 0, top = -(size >> 1); row < intAt(job + ROWS); row++, top += size) {
    // Filtering just ahead of the blend keeps the lattice in the cache.
    for (; filtered < intAt(intAt(job + REACH) + 4 * (row + 1)); filtered++) filterRow(job, filtered);
    blendRow(
      (picture ? to : to + top * toStride) - size,
      toStride,
      intAt(job + SOURCES) + row * (columns + 1) * SOURCE_BYTES,
      columns,
      top * stride - (size >> 1),
      stride,
      size,
      intAt(job + WEIGHTS),
      intAt(job + SCRATCH),
    );
    if (!picture) continue;
    const y = most(top, 0);
    const height = least(top + size, intAt(job + HEIGHT)) - y;
    const prediction = to + (y - top) * toStride;
    const residual = canvas + y * canvasStride;
    addResidual(
      picture + y * stride,
      stride,
      prediction,
      toStride,
      residual,
      canvasStride,
      intAt(job + WIDTH),
      height,
      gain,
    );
  }
}
