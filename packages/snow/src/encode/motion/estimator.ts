import { Heap, type Plane } from '@x/core';
import { chromaShift, planeShapes } from '../../geometry';
import { CELL, CellGrid, MX, MY } from '../../syntax/cells';
import { loadEncoderKernels } from '../kernels';
import type { Settings } from '../settings';
import { BlockPrices } from './block-bits';
import { BlockMatcher } from './block-matcher';
import type { Strip, StripChoice } from './field';
import { OverlapError } from './overlap-error';
import { SearchPicture } from './references';
import { Refiner } from './refiner';

/** One frame to find the motion of. */
export interface MotionJob {
  planes: Plane[];
  /** The reconstructed luma of the frame before, and whether that was a key frame. */
  reference: Plane;
  afterKey: boolean;
  /** The look-ahead's vectors into it. */
  seeds: Int16Array;
  /** log2 of the quantiser step, and the multiple of the step that each 16x16 block deserves. */
  step: number;
  blockScales: Float32Array;
}

/** Keeps vectors within 16 bits when they are scaled to the eighth reference. */
const MAX_SEED = 4000;
/** What a bit is worth, in squared steps, when the two depths are compared. */
const DEPTH_LAMBDA = 0.3;

/** Decides the blocks of inter frames. It has to see every one, in order. */
export class MotionEstimator {
  private readonly grid: CellGrid;
  private readonly matcher: BlockMatcher;
  private readonly overlap: OverlapError;
  private readonly refiner: Refiner;
  private readonly source: SearchPicture;
  /** Newest first. */
  private readonly pictures: SearchPicture[];
  private references: SearchPicture[] = [];
  /** The quarter samples in one unit of a vector. */
  private readonly unit: number;

  constructor(private readonly settings: Settings) {
    const { width, height, references } = settings;
    const [luma] = planeShapes(width, height, 'I400');
    const cellCount = CellGrid.entries(width, height);
    const pictureBytes = (references + 1) * (4 * luma.bytes + (luma.bytes >> 8) + 1024);
    const heap = new Heap(pictureBytes + OverlapError.bytes(luma) + 2 * cellCount + 1024, settings.simd);
    const kernels = loadEncoderKernels(heap);
    const unit = (this.unit = settings.quarterSample ? 1 : 2);
    const grid = (this.grid = new CellGrid(width, height, heap.array(Int16Array, cellCount)));
    this.matcher = new BlockMatcher(heap, kernels, luma, grid, unit);
    this.overlap = new OverlapError(heap, kernels, luma, grid, unit);
    this.refiner = new Refiner(heap, grid, this.overlap);
    [this.source, ...this.pictures] = Array.from({ length: references + 1 }, () => new SearchPicture(heap, luma));
  }

  /** Returns the choices for some strips of a frame. No strip's result depends on which others are asked for. */
  estimate(job: MotionJob, strips: Strip[]): StripChoice[][] {
    const { pictures } = this;
    pictures.unshift(...pictures.splice(-1));
    pictures[0].load(job.reference);
    this.references = pictures.slice(0, job.afterKey ? 1 : this.references.length + 1);
    this.source.load(job.planes[0]);
    const step = 2 ** job.step;
    const steps = job.blockScales.map((scale) => step * Math.sqrt(scale));
    return strips.map((strip) => this.estimateStrip(job, steps, strip));
  }

  private estimateStrip(job: MotionJob, steps: Float32Array, strip: Strip): StripChoice[] {
    const { grid, overlap, source, references } = this;
    const { blockMatching, overlapPasses, splitBlocks, format } = this.settings;
    const refine = (): StripChoice => {
      if (overlapPasses > 0) {
        this.refiner.refine(
          { planes: job.planes, source: source.samples, references, steps, chromaShift: chromaShift(format), strip },
          overlapPasses,
        );
      }
      const cost = splitBlocks ? overlap.totalError(strip) + DEPTH_LAMBDA * 4 ** job.step * this.totalBits(strip) : 0;
      return {
        cells: grid.cells.slice(grid.at(0, strip.first << grid.depth), grid.at(0, strip.end << grid.depth)),
        cost,
      };
    };

    this.seed(job.seeds);
    if (blockMatching || references.length > 1) {
      const around = { first: Math.max(strip.first - 1, 0), end: Math.min(strip.end + 1, grid.rootRows) };
      this.matcher.match(source.samples, references, steps, around);
    }
    const whole = refine();
    if (!splitBlocks || overlapPasses === 0) return [whole];
    // Allowing splits also halves the overlap of every other block, so it has to pay over the whole frame.
    this.deepen();
    return [whole, refine()];
  }

  private seed(seeds: Int16Array): void {
    const { grid, unit } = this;
    const first = grid.at(0, 0);
    grid.setDepth(0);
    grid.cells.fill(0, first, grid.at(0, grid.rows));
    for (let i = 0; i < seeds.length; i++) {
      grid.cells[first + CELL * (i >> 1) + (i & 1 ? MY : MX)] =
        Math.min(Math.max(seeds[i], -MAX_SEED), MAX_SEED) / unit;
    }
  }

  /** Goes from depth 0 to depth 1 with the same blocks. The last comes first, as they move to later cells. */
  private deepen(): void {
    const { grid } = this;
    grid.setDepth(1);
    for (let i = grid.rootColumns * grid.rootRows - 1; i >= 0; i--) {
      const from = grid.at(i, 0);
      const root = grid.at(2 * (i % grid.rootColumns), 2 * Math.floor(i / grid.rootColumns));
      grid.cells.copyWithin(root, from, from + CELL);
      grid.spread(root);
    }
  }

  private totalBits({ first, end }: Strip): number {
    const prices = new BlockPrices(this.grid);
    let bits = 0;
    for (let row = first; row < end; row++) {
      for (let column = 0; column < this.grid.rootColumns; column++) bits += prices.rootBits(column, row);
    }
    return bits;
  }
}
