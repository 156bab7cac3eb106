import type { Heap } from '@x/core/kit';
import type { PlaneShape } from '../syntax/geometry';
import type { Kernels } from './module';
import { latticeTwins, USUAL_TAPS, type LatticeKernels } from '../plain/lattice';
import { TILE_HEIGHT_LOG2, TILE_WIDTH_LOG2 } from '../plain/sources';
import { MARGIN } from '../portable/layout';

/** The four planes of a lattice: the samples, and the points half a sample to the right, below, and both. */
const RIGHT = 1;
const CENTRE = 3;

const TILE_HEIGHT = 1 << TILE_HEIGHT_LOG2;
/** The room that `filterTiles` needs. */
export const FILTER_SCRATCH_BYTES = 2 * (TILE_HEIGHT + 7);

/** The half-pel lattice of one reference plane. Only the tiles that some block reads are filtered. */
export class Lattice {
  /** The address of point (0, 0) in each of the four planes. */
  readonly origins = new Int32Array(4);
  private readonly memory: number;
  private readonly taps: Int16Array;
  private readonly scratch: number;
  /** For each tile, a bit for each plane that is wanted. */
  readonly wanted: Uint8Array;
  private readonly anyFilter: LatticeKernels;
  private columns = 0;
  /** Whether the filter is the one that the SIMD kernels know. */
  usual = true;

  /** `plane` is the largest that it will serve. */
  constructor(
    heap: Heap,
    private readonly kernels: Kernels,
    private plane: PlaneShape,
  ) {
    this.memory = heap.alloc(3 * plane.bytes);
    this.taps = heap.array(Int16Array, 4);
    this.scratch = heap.alloc(FILTER_SCRATCH_BYTES);
    this.wanted = heap.array(Uint8Array, plane.bytes >> (TILE_WIDTH_LOG2 + TILE_HEIGHT_LOG2));
    this.anyFilter = latticeTwins(heap);
  }

  /** Starts on the plane whose sample (0, 0) is at `samples`. */
  open(plane: PlaneShape, samples: number, taps: number[]): void {
    this.plane = plane;
    this.columns = plane.stride >> TILE_WIDTH_LOG2;
    this.taps.set(taps);
    this.usual = taps.every((tap, i) => tap === USUAL_TAPS[i]);
    this.origins[0] = samples;
    for (let i = RIGHT; i <= CENTRE; i++) this.origins[i] = this.memory + (i - 1) * plane.bytes + plane.origin;
  }

  /** Computes every point from row `top` up to row `bottom`, both multiples of 16. */
  filterAll(top: number, bottom: number): void {
    const [first, end] = [top, bottom].map((y) => (y + MARGIN) >> TILE_HEIGHT_LOG2);
    this.wanted.fill(15, first * this.columns, end * this.columns);
    this.filter(first, end);
  }

  /** Computes what is wanted in the rows of tiles from `top` up to `bottom`. */
  filter(top: number, bottom: number): void {
    const { origins, columns, taps, scratch } = this;
    const { stride, bytes } = this.plane;
    const kernels = this.usual ? this.kernels : this.anyFilter;
    for (let row = top; row < bottom; row++) {
      const position = (row * TILE_HEIGHT - MARGIN) * stride - MARGIN;
      const wanted = this.wanted.byteOffset + row * columns;
      kernels.filterTiles(
        wanted,
        origins[0] + position,
        origins[RIGHT] + position,
        bytes,
        stride,
        taps.byteOffset,
        scratch,
      );
    }
  }
}
