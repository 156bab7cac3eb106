import { BlockSearch } from './block-search';
import { Area, Context } from './context';

/** Rings are scanned around a vector that costs more than this, and more than a third of the intra cost. */
const POOR_COST = 192;

/** Finds how well thumbnails predict one another, block by block. */
export class Matcher {
  private readonly context: Context;
  private readonly search: BlockSearch;
  /** 1 if only the first of every 2x2 blocks is measured, and the others are taken to be like it. */
  private readonly sparse: i32;
  private readonly firstGiven: Int16Array;
  private readonly secondGiven: Int16Array;

  constructor(context: Context, sparse: i32) {
    this.context = context;
    this.search = new BlockSearch(context);
    this.sparse = sparse;
    this.firstGiven = context.machine.shortsAt(context.areas[Area.FirstGiven]);
    this.secondGiven = context.machine.shortsAt(context.areas[Area.SecondGiven]);
  }

  /** Finds every block of `picture` in `reference`. The first `hintCount` given sets of vectors, scaled, are good guesses. */
  match(picture: i32, reference: i32, hintCount: i32, firstScale: i32, secondScale: i32): void {
    const { context, search } = this;
    const { columns, rows, stride, vectors } = context;
    const prediction = context.areas[Area.Predictions];
    context.machine.fillBytes(context.areas[Area.Vectors], 0, 4 * columns * rows);
    search.reset();
    for (let y = 0, i = 0; y < rows; y++) {
      for (let x = 0; x < columns; x++, i++) {
        if (this.sparse & (x | y)) {
          const first = this.copyShare(x, y);
          vectors[2 * i] = vectors[2 * first];
          vectors[2 * i + 1] = vectors[2 * first + 1];
          continue;
        }
        const neighbour = x > 0 ? i - 1 : Math.max(i - columns, 0);
        search.place(picture, reference, x, y);
        search.begin(vectors[2 * neighbour], vectors[2 * neighbour + 1]);
        search.consider(0, 0);
        for (let above = i - columns; y > 0 && above < i - columns + 2; above++) this.consider(vectors, above, 1);
        if (hintCount > 0) this.consider(this.firstGiven, i, firstScale);
        if (hintCount > 1) this.consider(this.secondGiven, i, secondScale);
        if (search.bestCost > POOR_COST && 3 * search.bestCost > context.intraCosts[i]) search.scan();
        search.descend();
        search.refine();
        vectors[2 * i] = search.bestX;
        vectors[2 * i + 1] = search.bestY;
        const offset = 8 * (y * stride + x);
        this.predict(prediction, reference + offset, vectors, i);
        context.costs[i] = context.costOf(picture + offset, prediction);
      }
    }
  }

  /** Finds the cost of each block when it is predicted from the mean of two references, by the given vectors. */
  matchBothWays(picture: i32, past: i32, future: i32): void {
    const { context } = this;
    const { columns, rows, stride } = context;
    const prediction = context.areas[Area.Predictions];
    for (let y = 0, i = 0; y < rows; y++) {
      for (let x = 0; x < columns; x++, i++) {
        if (this.sparse & (x | y)) {
          this.copyShare(x, y);
          continue;
        }
        const offset = 8 * (y * stride + x);
        this.predict(prediction, past + offset, this.firstGiven, i);
        this.predict(prediction + 64, future + offset, this.secondGiven, i);
        context.machine.average(prediction, prediction + 64);
        context.costs[i] = context.costOf(picture + offset, prediction);
      }
    }
  }

  /** Gives a block the same share of its intra cost as the first of its 2x2 has, and returns the number of that one. */
  private copyShare(x: i32, y: i32): i32 {
    const { costs, intraCosts, columns } = this.context;
    const own = y * columns + x;
    const first = (y & ~1) * columns + (x & ~1);
    costs[own] = ((costs[first] * intraCosts[own]) / intraCosts[first]) | 0;
    return first;
  }

  /** @inline */
  private consider(vectors: Int16Array, block: i32, scale: i32): void {
    this.search.consider(scale * vectors[2 * block], scale * vectors[2 * block + 1]);
  }

  private predict(to: i32, reference: i32, vectors: Int16Array, block: i32): void {
    const { machine, stride } = this.context;
    const x = vectors[2 * block];
    const y = vectors[2 * block + 1];
    machine.interpolate(to, reference + (y >> 2) * stride + (x >> 2), stride, x & 3, y & 3);
  }
}
