import type { Heap } from '@x/core/kit';
import { shiftUp, type PlaneShape } from '../syntax/geometry';
import type { DecoderModule } from './module';
import { USUAL_TAPS } from '../plain/lattice';
import { LATTICE_BYTES, SOURCE_BYTES, TILE_WEIGHT_BYTES } from '../portable/layout';
import { ReconstructionCore } from '../portable/reconstruction-core';
import type { CellGrid } from '../portable/syntax/cells';
import type { Header } from '../syntax/header';
import { FILTER_SCRATCH_BYTES, type Lattice } from './lattice';
import { BILINEAR, buildRecipes, DIAGONAL, UNFILTERED } from './recipes';

/** The bytes that the sources of a picture take, at most. */
export function sourceBytes(luma: PlaneShape): number {
  return SOURCE_BYTES * (shiftUp(luma.width, 3) + 3) * (shiftUp(luma.height, 3) + 3);
}

const ARENA_BYTES = 512;

/** Sets up overlapped block motion compensation, one plane at a time. Its `core` does the work. */
export class Predictor {
  readonly core: ReconstructionCore;
  /** `OverlapArea.Lattices`. */
  private readonly lattices: Int32Array;
  /** The address of each set of recipes, and of the weights for each size. They are made on first use. */
  private readonly recipes: number[] = [];
  private readonly weights: number[] = [];

  constructor(
    private readonly heap: Heap,
    module: DecoderModule,
    luma: PlaneShape,
  ) {
    this.lattices = heap.array(Int32Array, (8 * LATTICE_BYTES) / 4);
    const directory = Int32Array.of(
      // In the order of `OverlapArea`.
      heap.alloc(sourceBytes(luma)),
      heap.alloc(64 + 16 * luma.stride),
      heap.alloc(4 * (shiftUp(luma.height, 3) + 3)),
      heap.put(Int16Array.from(USUAL_TAPS)),
      heap.alloc(FILTER_SCRATCH_BYTES),
      this.lattices.byteOffset,
    );
    this.core = module.open(ReconstructionCore, 'openReconstruction', ARENA_BYTES, heap.put(directory));
  }

  /** Works out what each cell reads, for `blendPlane`. There is a lattice for each reference. */
  open(header: Header, plane: PlaneShape, grid: CellGrid, lattices: Lattice[]): void {
    const { width, height, stride, bytes, index, shift } = plane;
    const size = 16 >> (header.depth + shift);
    const { diagonal } = header.filters[index && 1];
    const [{ usual }] = lattices;
    // The largest cells with half-sample vectors read so few points twice that filtering as they go beats a lattice.
    const unfiltered = this.heap.simd && diagonal && size === 16 && header.mvScale % 4 === 0 && usual;
    const set = unfiltered ? UNFILTERED : diagonal ? DIAGONAL : BILINEAR;
    this.core.openPlane(width, height, stride, bytes, size, this.weightsOf(size), usual ? lattices.length : 0);
    lattices.forEach(({ origins, wanted }, i) =>
      this.lattices.set([...origins, wanted.byteOffset], (i * LATTICE_BYTES) / 4),
    );

    const cells = grid.cells.byteOffset + 2 * grid.at(0, 0);
    const recipes = (this.recipes[set] ??= this.heap.put(buildRecipes(set)));
    const unit = (2 * header.mvScale) >> shift;
    const reach = this.core.findSources(cells, grid.columns, grid.rows, unit, index, recipes);
    // The SIMD kernels know no other filter.
    if (!usual) for (const lattice of lattices) lattice.filter(0, reach);
  }

  private weightsOf(size: number): number {
    if (!this.weights[size]) {
      this.weights[size] = this.heap.alloc(TILE_WEIGHT_BYTES);
      this.core.makeTileWeights(this.weights[size], size);
    }
    return this.weights[size];
  }
}
