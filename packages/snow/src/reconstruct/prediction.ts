import type { Heap } from '@x/core';
import { MAX_REFERENCES, shiftUp, type PlaneShape } from '../geometry';
import type { Kernels } from '../kernels';
import { SOURCE_BYTES } from '../plain/prediction';
import { LATTICE_BYTES } from '../plain/sources';
import { windowWeight } from '../portable/weights';
import type { CellGrid } from '../syntax/cells';
import type { Header } from '../syntax/header';
import type { Lattice } from './lattice';
import { BILINEAR, buildRecipes, DIAGONAL, UNFILTERED } from './recipes';

/** The weights of the four cells around a tile, as `blendRow` takes them. */
export function tileWeights(size: number): Int16Array {
  const weights = new Int16Array(8 * 256);
  for (let corner = 1; corner < 4; corner++) {
    for (let y = 0; y < size; y++) {
      for (let x = 0; x < size; x++) {
        const weight = windowWeight(size, corner & 1 ? x : x + size, corner & 2 ? y : y + size);
        for (let subset = 0; subset < 8; subset++) {
          if ((2 * subset) & (1 << corner)) weights[256 * subset + y * Math.max(size, 4) + x] += weight;
        }
      }
    }
  }
  return weights;
}

/** The bytes that the sources of a picture take, at most. */
export function sourceBytes(luma: PlaneShape): number {
  return SOURCE_BYTES * (shiftUp(luma.width, 3) + 3) * (shiftUp(luma.height, 3) + 3);
}

/** Overlapped block motion compensation, one plane at a time and a row of tiles at a time. */
export class Predictor {
  /** The side of a cell and of a tile in the plane at hand. Tiles start half of it before the plane. */
  size = 0;
  /** The number of rows of tiles. */
  rows = 0;
  private columns = 0;
  private lattices: Lattice[] = [];
  /** For each row of cells, from the one above the picture: the rows of lattice tiles that are needed by then. */
  private readonly reach: number[] = [];
  private readonly latticeTable: Int32Array;
  /** The address of each set of recipes. Like the weights, they are made on first use. */
  private readonly recipes: number[] = [];
  private readonly sources: number;
  private readonly scratch: number;
  /** The address of the weights for each size. */
  private readonly weights: number[] = [];

  constructor(
    private readonly heap: Heap,
    private readonly kernels: Kernels,
    private plane: PlaneShape,
  ) {
    this.latticeTable = heap.array(Int32Array, (MAX_REFERENCES * LATTICE_BYTES) / 4);
    this.sources = heap.alloc(sourceBytes(plane));
    this.scratch = heap.alloc(2176 + 16 * plane.stride);
  }

  /** Works out what each cell reads. There is a lattice for each reference. */
  open(header: Header, plane: PlaneShape, grid: CellGrid, lattices: Lattice[]): void {
    const sizeLog2 = 4 - header.depth - plane.shift;
    const size = (this.size = 1 << sizeLog2);
    const unit = (2 * header.mvScale) >> plane.shift;
    this.plane = plane;
    this.columns = shiftUp(plane.width + (size >> 1), sizeLog2);
    this.rows = shiftUp(plane.height + (size >> 1), sizeLog2);
    this.weights[size] ??= this.heap.put(tileWeights(size));
    const { diagonal } = header.filters[plane.index && 1];
    // The largest cells with half-sample vectors read so few points twice that filtering as they go beats a lattice.
    const unfiltered = this.heap.simd && diagonal && size === 16 && header.mvScale % 4 === 0 && lattices[0].usual;
    const set = unfiltered ? UNFILTERED : diagonal ? DIAGONAL : BILINEAR;
    this.lattices = unfiltered ? [] : lattices;
    for (let i = 0; i < lattices.length; i++) {
      this.latticeTable.set(lattices[i].origins, (i * LATTICE_BYTES) / 4);
      this.latticeTable[(i * LATTICE_BYTES) / 4 + 4] = lattices[i].wanted.byteOffset;
    }
    const recipes = (this.recipes[set] ??= this.heap.put(buildRecipes(set)));
    const count = this.columns + 1;
    for (let row = 0, reach = 0; row <= this.rows; row++) {
      const cells = grid.cells.byteOffset + 2 * grid.at(0, Math.min(Math.max(row - 1, 0), grid.rows - 1));
      const lowest = this.kernels.writeSources(
        this.sources + row * count * SOURCE_BYTES,
        count,
        cells,
        grid.columns,
        (row - 1) * size - (size >> 1),
        size,
        unit,
        plane.index,
        plane.width,
        plane.height,
        plane.stride,
        recipes,
        this.latticeTable.byteOffset,
      );
      this.reach[row] = reach = Math.max(reach, lowest);
    }
  }

  /** Blends the next row of tiles. `to` is where column 0 of its first line goes; it writes up to 8 before and 16 after. */
  blend(row: number, to: number, toStride: number): void {
    const { size, columns } = this;
    const { stride } = this.plane;
    // Filtering just ahead of the blend keeps the lattice in the cache.
    for (const lattice of this.lattices) lattice.filter(row && this.reach[row], this.reach[row + 1]);
    const sources = this.sources + row * (columns + 1) * SOURCE_BYTES;
    const position = (row * size - (size >> 1)) * stride - (size >> 1);
    this.kernels.blendRow(
      to - size,
      toStride,
      sources,
      columns,
      position,
      stride,
      size,
      this.weights[size],
      this.scratch,
    );
  }
}
