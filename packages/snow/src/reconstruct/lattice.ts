import type { Heap } from '@x/core';
import { MARGIN, shiftUp, type PlaneShape } from '../geometry';
import type { Kernels } from '../kernels';
import { latticeTwins, type LatticeKernels } from '../plain/lattice';

/** The four planes of a lattice: the samples, and the points half a sample to the right, below, and both. */
const RIGHT = 1;
const BELOW = 2;
const CENTRE = 3;

/** Tiles are 32 by 16 samples. */
const TILE_WIDTH_LOG2 = 5;
const TILE_HEIGHT_LOG2 = 4;
const TILE_HEIGHT = 1 << TILE_HEIGHT_LOG2;

/** The half-pel lattice of one reference plane. Only the tiles that some block reads are filtered. */
export class Lattice {
  /** The address of point (0, 0) in each of the four planes. */
  readonly origins = new Int32Array(4);
  private readonly memory: number;
  private readonly taps: Int16Array;
  private readonly scratch: number;
  /** For each tile, a bit for each plane that is wanted. */
  private readonly wanted: Uint8Array;
  private readonly anyFilter: LatticeKernels;
  private columns = 0;
  private rows = 0;

  /** `plane` is the largest that it will serve. */
  constructor(
    heap: Heap,
    private readonly kernels: Kernels,
    private plane: PlaneShape,
  ) {
    this.memory = heap.alloc(3 * plane.bytes);
    this.taps = heap.array(Int16Array, 4);
    this.scratch = heap.alloc(16 * (TILE_HEIGHT + 7));
    this.wanted = new Uint8Array(plane.bytes >> (TILE_WIDTH_LOG2 + TILE_HEIGHT_LOG2));
    this.anyFilter = latticeTwins(heap);
  }

  /** Starts on the plane whose sample (0, 0) is at `samples`. */
  open(plane: PlaneShape, samples: number): void {
    this.plane = plane;
    this.columns = plane.stride >> TILE_WIDTH_LOG2;
    this.rows = shiftUp(plane.height + 2 * MARGIN, TILE_HEIGHT_LOG2);
    this.origins[0] = samples;
    for (let i = RIGHT; i <= CENTRE; i++) this.origins[i] = this.memory + (i - 1) * plane.bytes + plane.origin;
  }

  /** Asks for the points from (x, y) to (x + size, y + size) of each plane that has a bit in `planes`. */
  want(x: number, y: number, size: number, planes: number): void {
    const { wanted, columns } = this;
    const first = (x + MARGIN) >> TILE_WIDTH_LOG2;
    const last = (x + MARGIN + size) >> TILE_WIDTH_LOG2;
    for (let row = (y + MARGIN) >> TILE_HEIGHT_LOG2; row <= (y + MARGIN + size) >> TILE_HEIGHT_LOG2; row++) {
      wanted[row * columns + first] |= planes;
      wanted[row * columns + last] |= planes;
    }
  }

  /** Asks for every point from row `top` up to row `bottom`, both multiples of 16. */
  wantRows(top: number, bottom: number): void {
    const tile = (y: number): number => ((y + MARGIN) >> TILE_HEIGHT_LOG2) * this.columns;
    this.wanted.fill(15, tile(top), tile(bottom));
  }

  /** Computes what was asked for. */
  filter(taps: number[]): void {
    const { wanted, columns } = this;
    const [h0, h1, h2, h3] = taps;
    this.taps.set(taps);
    const fits16Bits = h0 + h1 + h2 + h3 === 32 && Math.abs(h0) - h1 + h2 - h3 <= 64;
    const kernels = fits16Bits ? this.kernels : this.anyFilter;
    for (let row = 0; row < this.rows; row++) {
      for (let start = 0, end = 0; start < columns; start = end) {
        const planes = wanted[row * columns + start];
        while (end < columns && wanted[row * columns + end] === planes) wanted[row * columns + end++] = 0;
        const position = (row * TILE_HEIGHT - MARGIN) * this.plane.stride + (start << TILE_WIDTH_LOG2) - MARGIN;
        if (planes) this.filterTiles(kernels, planes, position, (end - start) << TILE_WIDTH_LOG2);
      }
    }
  }

  private filterTiles(kernels: LatticeKernels, planes: number, position: number, width: number): void {
    const { origins } = this;
    const { stride } = this.plane;
    const taps = this.taps.byteOffset;
    const from = origins[0] + position;
    const right = origins[RIGHT] + position;
    if (planes & (1 << CENTRE)) {
      kernels.filterCentre(origins[CENTRE] + position, right, from, stride, width, TILE_HEIGHT, taps, this.scratch);
    } else if (planes & (1 << RIGHT)) {
      kernels.filterHalf(right, from, stride, width, TILE_HEIGHT, 1, taps);
    }
    if (planes & (1 << BELOW))
      kernels.filterHalf(origins[BELOW] + position, from, stride, width, TILE_HEIGHT, stride, taps);
  }
}
