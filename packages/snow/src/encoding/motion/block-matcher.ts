import { loadCosts, MotionSearch, type SearchBlock } from '@x/analysis';
import type { Heap } from '@x/core/kit';
import type { PlaneShape } from '../../syntax/geometry';
import { componentBits } from '../../portable/search/prices';
import { MX, MY, REF, type CellGrid } from '../../portable/syntax/cells';
import type { EncoderKernels } from '../module';
import type { Strip } from './field';
import type { SearchPicture } from './references';
import type { RefinerFrame } from './refiner';

/** Keeps vectors, and predictions scaled to the eighth reference, within 16 bits. */
const MAX_REACH = 1000;
/** What a bit is worth in SAD, for a step of 1. */
const SAD_LAMBDA = 0.25;

/** The first guess at a frame's motion: each root block matched alone, as if blocks did not overlap. */
export class BlockMatcher {
  private readonly search: MotionSearch;
  private readonly block: SearchBlock;
  private reference!: SearchPicture;
  /** The block's corner, in quarter samples. */
  private x = 0;
  private y = 0;

  /** `unit` is the number of quarter samples in one unit of a vector. */
  constructor(
    heap: Heap,
    private readonly kernels: EncoderKernels,
    private readonly plane: PlaneShape,
    private readonly grid: CellGrid,
    private readonly unit: number,
  ) {
    const vectorBits = (dx: number, dy: number): number => componentBits(dx) + componentBits(dy);
    this.search = new MotionSearch({ distortion: loadCosts(heap).sad, precision: 3 - unit, vectorBits });
    const places = {
      source: 0,
      sourceStride: plane.stride,
      reference: 0,
      referenceStride: plane.stride,
      width: 16,
      height: 16,
    };
    this.block = { ...places, minX: 0, maxX: 0, minY: 0, maxY: 0, predictedX: 0, predictedY: 0, lambda: 0 };
  }

  /** Improves a strip of a grid of depth 0, which holds vectors into reference 0. */
  match({ source, references, step, blockScales }: RefinerFrame, { first, end }: Strip): void {
    const { grid, block, search, plane } = this;
    const { cells } = grid;
    const lambda = SAD_LAMBDA * 2 ** step;
    for (let row = first, i = first * grid.columns; row < end; row++) {
      for (let column = 0; column < grid.columns; column++, i++) {
        const cell = grid.visit(column, row, 0);
        const offset = 16 * (row * plane.stride + column);
        this.moveTo(column, row);
        block.source = source.samples + offset;
        block.lambda = lambda * Math.sqrt(blockScales[i]);
        let best = Infinity;
        let seedX = cells[cell + MX];
        let seedY = cells[cell + MY];
        for (let ref = 0; ref < references.length; ref++) {
          this.reference = references[ref];
          block.reference = this.reference.samples + offset;
          this.find(ref, seedX, seedY);
          seedX = Math.round((search.x * (ref + 2)) / (ref + 1));
          seedY = Math.round((search.y * (ref + 2)) / (ref + 1));
          const cost = search.cost + block.lambda * (ref > 0 ? 3 + ref : 0);
          if (cost >= best) continue;
          best = cost;
          cells[cell + REF] = ref;
          cells[cell + MX] = search.x;
          cells[cell + MY] = search.y;
        }
      }
    }
  }

  private find(ref: number, seedX: number, seedY: number): void {
    const { grid, block, search } = this;
    const { cells } = grid;
    block.predictedX = grid.predict(MX, ref);
    block.predictedY = grid.predict(MY, ref);
    search.begin(block);
    search.consider(seedX, seedY);
    search.consider(0, 0);
    search.consider(cells[grid.left + MX], cells[grid.left + MY]);
    search.consider(cells[grid.top + MX], cells[grid.top + MY]);
    search.descend(false);
    search.refine(this.distortion);
  }

  private moveTo(column: number, row: number): void {
    const { block, plane } = this;
    this.x = 64 * column;
    this.y = 64 * row;
    block.minX = Math.max(-16 * column - 24, -MAX_REACH);
    block.minY = Math.max(-16 * row - 24, -MAX_REACH);
    block.maxX = Math.min(plane.width - 16 * column + 8, MAX_REACH);
    block.maxY = Math.min(plane.height - 16 * row + 8, MAX_REACH);
  }

  private readonly distortion = (mx: number, my: number): number => {
    const x = this.x + this.unit * mx;
    const y = this.y + this.unit * my;
    this.reference.interpolate(y >> 2, (y >> 2) + 16);
    return this.kernels.meanSad(
      this.block.source,
      this.reference.point(x, y, 0),
      this.reference.point(x, y, 1),
      this.plane.stride,
    );
  };
}
