import { clamp } from '@x/presets/portable/math';
import { LATTICE_BYTES, LATTICE_WISHES, MARGIN, SOURCE_BYTES } from '../layout';
import { CELL } from '../syntax/cells';
import { windowWeight } from './weights';

/** The latest reference is preloaded this far below the tiles at hand, ahead of most vectors and of the lattice. */
const PRELOAD_LEAD = 40;

/** The stretches of the heap that an `Overlapper` uses. A directory lists their addresses in this order. */
export const enum OverlapArea {
  Sources,
  /** For `blendRow`. */
  Scratch,
  /** For each row of cells, the rows of lattice tiles that are needed by then. */
  Reach,
  /** The usual filter's taps, and room for `filterTiles`. */
  Taps,
  FilterScratch,
  /** `LATTICE_BYTES` for each of eight references. */
  Lattices,
}

/** Overlapped block motion compensation of one plane, a row of tiles at a time. Tiles start half a cell before the plane. */
export class Overlapper {
  private readonly machine: Machine;
  private readonly areas: Int32Array;
  /** The plane, and the bytes between the planes of its lattices. */
  private width: i32 = 0;
  private height: i32 = 0;
  private stride: i32 = 0;
  private planeBytes: i32 = 0;
  /** The side of a tile, their numbers, and the address of their weights. */
  private size: i32 = 0;
  private columns: i32 = 0;
  private rows: i32 = 0;
  private weights: i32 = 0;
  /** How many lattices have tiles to be filtered. */
  private latticeCount: i32 = 0;

  constructor(machine: Machine, directory: i32) {
    this.machine = machine;
    this.areas = machine.wordsAt(directory);
  }

  /** Fills zeroed memory with the weights of the four cells around a tile, as `blendRow` takes them. */
  makeTileWeights(weights: i32, size: i32): void {
    for (let corner = 1; corner < 4; corner++) {
      for (let y = 0; y < size; y++) {
        for (let x = 0; x < size; x++) {
          const weight = windowWeight(size, corner & 1 ? x : x + size, corner & 2 ? y : y + size);
          for (let subset = 0, at = (weights >> 1) + y * Math.max(size, 8) + x; subset < 8; subset++, at += 256) {
            if ((2 * subset) & (1 << corner)) this.machine.i16[at] += weight;
          }
        }
      }
    }
  }

  openPlane(width: i32, height: i32, stride: i32, planeBytes: i32, size: i32, weights: i32, latticeCount: i32): void {
    this.width = width;
    this.height = height;
    this.stride = stride;
    this.planeBytes = planeBytes;
    this.size = size;
    this.columns = ((width + (size >> 1) + size - 1) / size) | 0;
    this.rows = ((height + (size >> 1) + size - 1) / size) | 0;
    this.weights = weights;
    this.latticeCount = latticeCount;
  }

  /**
   * Works out what each cell reads, from the first of `columns` by `rows` cells, and returns the row of lattice tiles
   * after the last that is wanted. The other arguments are those of `writeSources`.
   */
  findSources(cells: i32, columns: i32, rows: i32, unit: i32, plane: i32, recipes: i32): i32 {
    const { machine, areas, size, width, height, stride } = this;
    const count = this.columns + 1;
    const lattices = areas[OverlapArea.Lattices];
    let reach = 0;
    for (let row = 0; row <= this.rows; row++) {
      const to = areas[OverlapArea.Sources] + row * count * SOURCE_BYTES;
      const from = cells + 2 * CELL * columns * clamp(row - 1, 0, rows - 1);
      const top = (row - 1) * size - (size >> 1);
      const lowest = machine.writeSources(
        to,
        count,
        from,
        columns,
        top,
        size,
        unit,
        plane,
        width,
        height,
        stride,
        recipes,
        lattices,
      );
      reach = Math.max(reach, lowest);
      machine.i32[(areas[OverlapArea.Reach] >> 2) + row] = reach;
    }
    return reach;
  }

  /**
   * Blends the plane's prediction into `to`, which is its place (0, 0), and up to 8 before and 16 after each row. With a
   * `picture`, each row of tiles starts at `to` instead, and `addResidual` turns it into samples there at once.
   */
  blendPlane(to: i32, toStride: i32, picture: i32, canvas: i32, canvasStride: i32, gain: i32): void {
    const { machine, areas, size, columns, stride, weights, width } = this;
    const scratch = areas[OverlapArea.Scratch];
    const reference = machine.i32[areas[OverlapArea.Lattices] >> 2];
    for (let row = 0, filtered = 0, top = -(size >> 1); row < this.rows; row++, top += size) {
      if (top + PRELOAD_LEAD < this.height) machine.preload(reference + (top + PRELOAD_LEAD) * stride, size * stride);
      // Filtering just ahead of the blend keeps the lattice in the cache.
      for (; filtered < machine.i32[(areas[OverlapArea.Reach] >> 2) + row + 1]; filtered++) this.filterRow(filtered);
      const blended = (picture ? to : to + top * toStride) - size;
      const sources = areas[OverlapArea.Sources] + row * (columns + 1) * SOURCE_BYTES;
      machine.blendRow(blended, toStride, sources, columns, top * stride - (size >> 1), stride, size, weights, scratch);
      if (!picture) continue;
      const y = Math.max(top, 0);
      const height = Math.min(top + size, this.height) - y;
      const prediction = to + (y - top) * toStride;
      const residual = canvas + y * canvasStride;
      machine.addResidual(
        picture + y * stride,
        stride,
        prediction,
        toStride,
        residual,
        canvasStride,
        width,
        height,
        gain,
      );
    }
  }

  /** Computes what is wanted in a row of 16x16 tiles of every lattice. */
  private filterRow(row: i32): void {
    const { machine, areas, stride, planeBytes } = this;
    const position = (16 * row - MARGIN) * stride - MARGIN;
    for (let i = 0; i < this.latticeCount; i++) {
      const lattice = (areas[OverlapArea.Lattices] + i * LATTICE_BYTES) >> 2;
      const wishes = machine.i32[lattice + LATTICE_WISHES] + row * (stride >> 4);
      const samples = machine.i32[lattice] + position;
      const right = machine.i32[lattice + 1] + position;
      machine.filterTiles(
        wishes,
        samples,
        right,
        planeBytes,
        stride,
        areas[OverlapArea.Taps],
        areas[OverlapArea.FilterScratch],
      );
    }
  }
}
