import type { Heap } from '@x/core';
import { shiftUp, type PlaneShape } from '../geometry';
import type { Kernels } from '../kernels';
import { SOURCE_BYTES } from '../plain/prediction';
import { COLOUR, INTRA, MX, MY, REF, type CellGrid } from '../syntax/cells';
import type { Header } from '../syntax/header';
import type { Lattice } from './lattice';
import { SourceWriter } from './sources';

/** The weight, in 64ths, that a cell of the given size has at a place in its window, which is twice as large. */
export function windowWeight(size: number, x: number, y: number): number {
  const ramp = (i: number): number => 2 * Math.min(i, 2 * size - 1 - i) + 1;
  return Math.round((ramp(x) * ramp(y) * 16) / (size * size));
}

/** The weights of the four cells around a tile, as `blendRow` takes them. */
export function tileWeights(size: number): Int16Array {
  const weights = new Int16Array(4 * 256);
  for (let corner = 0; corner < 4; corner++) {
    for (let y = 0; y < size; y++) {
      for (let x = 0; x < size; x++) {
        const weight = windowWeight(size, corner & 1 ? x : x + size, corner & 2 ? y : y + size);
        weights[256 * corner + y * Math.max(size, 4) + x] = weight;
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
  private readonly writer: SourceWriter;
  private readonly sources: number;
  private readonly scratch: number;
  /** The address of the weights for each size. */
  private readonly weights: number[] = [];

  constructor(
    heap: Heap,
    private readonly kernels: Kernels,
    private plane: PlaneShape,
  ) {
    this.writer = new SourceWriter(heap, plane);
    this.sources = heap.alloc(sourceBytes(plane));
    this.scratch = heap.alloc(2048);
    for (const size of [2, 4, 8, 16]) this.weights[size] = heap.put(tileWeights(size));
  }

  /** Works out what each cell reads. The lattices, one for each reference, must then be filtered. */
  open(header: Header, plane: PlaneShape, grid: CellGrid, lattices: Lattice[]): void {
    const { writer } = this;
    const { cells } = grid;
    const sizeLog2 = 4 - header.depth - plane.shift;
    const size = (this.size = 1 << sizeLog2);
    const unit = (2 * header.mvScale) >> plane.shift;
    this.plane = plane;
    this.columns = shiftUp(plane.width + (size >> 1), sizeLog2);
    this.rows = shiftUp(plane.height + (size >> 1), sizeLog2);
    writer.open(plane, 2 * size, header.filters[plane.index && 1].diagonal);
    let source = this.sources;
    for (let row = -1; row < this.rows; row++) {
      writer.y = row * size - (size >> 1);
      const y = Math.min(Math.max(row, 0), grid.rows - 1);
      for (let column = -1; column < this.columns; column++, source += SOURCE_BYTES) {
        writer.x = column * size - (size >> 1);
        const cell = grid.at(Math.min(Math.max(column, 0), grid.columns - 1), y);
        if (cells[cell + INTRA]) writer.flat(source, cells[cell + COLOUR + plane.index]);
        else writer.moved(source, lattices[cells[cell + REF]], cells[cell + MX] * unit, cells[cell + MY] * unit);
      }
    }
  }

  /** Blends one row of tiles. `to` is where column 0 of its first line goes; it writes up to 8 before and 16 after. */
  blend(row: number, to: number, toStride: number): void {
    const { size, columns } = this;
    const { stride } = this.plane;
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
