import type { Heap } from '@x/core';
import { shiftUp, type PlaneShape } from '../geometry';
import type { Kernels } from '../kernels';
import { USUAL_TAPS } from '../plain/lattice';
import { LATTICE_BYTES, SOURCE_BYTES } from '../portable/layout';
import * as Job from '../portable/predict';
import type { CellGrid } from '../syntax/cells';
import type { Header } from '../syntax/header';
import { FILTER_SCRATCH_BYTES, type Lattice } from './lattice';
import { BILINEAR, buildRecipes, DIAGONAL, UNFILTERED } from './recipes';

/** The bytes that the sources of a picture take, at most. */
export function sourceBytes(luma: PlaneShape): number {
  return SOURCE_BYTES * (shiftUp(luma.width, 3) + 3) * (shiftUp(luma.height, 3) + 3);
}

/** Sets up overlapped block motion compensation, one plane at a time. src/portable/predict.ts does the work. */
export class Predictor {
  private readonly words: Int32Array;
  /** The address of each set of recipes, and of the weights for each size. They are made on first use. */
  private readonly recipes: number[] = [];
  private readonly weights: number[] = [];

  constructor(
    private readonly heap: Heap,
    private readonly kernels: Kernels,
    luma: PlaneShape,
  ) {
    this.words = heap.array(Int32Array, Job.JOB_BYTES / 4);
    const reach = heap.alloc(4 * (shiftUp(luma.height, 3) + 3));
    this.set(Job.SOURCES, [heap.alloc(sourceBytes(luma)), heap.alloc(2176 + 16 * luma.stride), reach]);
    this.set(Job.TAPS, [heap.put(Int16Array.from(USUAL_TAPS)), heap.alloc(FILTER_SCRATCH_BYTES)]);
  }

  /** Works out what each cell reads, and returns the job for `blendPlane`. There is a lattice for each reference. */
  open(header: Header, plane: PlaneShape, grid: CellGrid, lattices: Lattice[]): number {
    const { width, height, stride, bytes, index, shift } = plane;
    const sizeLog2 = 4 - header.depth - shift;
    const size = 1 << sizeLog2;
    const { diagonal } = header.filters[index && 1];
    const [{ usual }] = lattices;
    // The largest cells with half-sample vectors read so few points twice that filtering as they go beats a lattice.
    const unfiltered = this.heap.simd && diagonal && size === 16 && header.mvScale % 4 === 0 && usual;
    const set = unfiltered ? UNFILTERED : diagonal ? DIAGONAL : BILINEAR;
    const tiles = [width, height].map((side) => shiftUp(side + (size >> 1), sizeLog2));
    this.set(Job.WIDTH, [width, height, stride, bytes]);
    this.set(Job.SIZE, [size, ...tiles, this.weightsOf(size)]);
    this.set(Job.LATTICE_COUNT, [usual ? lattices.length : 0]);
    lattices.forEach(({ origins, wanted }, i) => {
      this.set(Job.LATTICES + i * LATTICE_BYTES, [...origins, wanted.byteOffset]);
    });

    const job = this.words.byteOffset;
    const cells = grid.cells.byteOffset + 2 * grid.at(0, 0);
    const recipes = (this.recipes[set] ??= this.heap.put(buildRecipes(set)));
    const unit = (2 * header.mvScale) >> shift;
    const reach = this.kernels.findSources(job, cells, grid.columns, grid.rows, unit, index, recipes);
    // The SIMD kernels know no other filter.
    if (!usual) for (const lattice of lattices) lattice.filter(0, reach);
    return job;
  }

  private weightsOf(size: number): number {
    if (!this.weights[size]) {
      this.weights[size] = this.heap.alloc(Job.TILE_WEIGHT_BYTES);
      this.kernels.makeTileWeights(this.weights[size], size);
    }
    return this.weights[size];
  }

  /** Sets consecutive words of the job. */
  private set(offset: number, values: number[]): void {
    this.words.set(values, offset / 4);
  }
}
