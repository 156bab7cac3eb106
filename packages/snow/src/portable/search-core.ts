import { clamp } from '@x/presets/portable/math';
import { SearchArea, SearchContext } from './search/context';
import { RootSearch } from './search/root-search';
import { CELL, MX, MY } from './syntax/cells';

/** Keeps vectors within 16 bits when they are scaled to the eighth reference. */
const MAX_SEED = 4000;

/** The motion search: it improves the blocks of a grid one at a time, with their overlap taken into account. */
export class SearchCore {
  private readonly context: SearchContext;
  private readonly roots: RootSearch;

  constructor(machine: EncoderMachine, width: i32, height: i32, stride: i32, unit: i32, directory: i32) {
    const context = new SearchContext(machine, width, height, stride, unit, directory);
    this.context = context;
    this.roots = new RootSearch(context);
  }

  /** See `SearchContext`. */
  openFrame(source: i32, sparse: i32, parity: i32): void {
    this.context.source = source;
    this.context.sparse = sparse;
    this.context.parity = parity;
  }

  limitDown(minY: i32, maxY: i32): void {
    this.context.minY = minY;
    this.context.maxY = maxY;
  }

  /** Makes the grid one of depth 0, with inter blocks that have the seeds' vectors. */
  seedBlocks(): void {
    const { machine, areas, grid, unit } = this.context;
    grid.setDepth(0);
    let seeds = areas[SearchArea.Seeds] >> 1;
    for (let cell = grid.at(0, 0), end = grid.at(0, grid.rows); cell < end; cell += CELL, seeds += 2) {
      for (let field = 0; field < CELL; field++) grid.cells[cell + field] = 0;
      for (let field = MX; field <= MY; field++) {
        const seed = clamp(machine.i16[seeds + field], -MAX_SEED, MAX_SEED);
        grid.cells[cell + field] = unit === 1 ? seed : (seed / 2) | 0;
      }
    }
  }

  /** Lays out the blocks of depth 0 for depth 1. The last comes first, as they move to later cells. */
  deepenBlocks(): void {
    const { grid } = this.context;
    grid.setDepth(1);
    for (let y = grid.rows - 2; y >= 0; y -= 2) {
      for (let x = grid.columns - 2; x >= 0; x -= 2) {
        grid.copy(grid.at(x, y), grid.at((y >> 1) * grid.rootColumns + (x >> 1), 0));
        grid.spread(grid.at(x, y));
      }
    }
  }

  /** The largest `sign * MY`, or 0, in the rows of roots from `first` up to `end`. */
  furthestDown(first: i32, end: i32, sign: i32): i32 {
    const { grid } = this.context;
    let furthest = 0;
    for (let cell = grid.at(0, first << grid.depth), last = grid.at(0, end << grid.depth); cell < last; cell += CELL) {
      furthest = Math.max(furthest, sign * grid.cells[cell + MY]);
    }
    return furthest;
  }

  /** Sets the errors from the even row `top` up to row `bottom` of samples to the source, with no block placed. */
  startRows(top: i32, bottom: i32): void {
    const { machine, areas, sparse, parity, source, stride, errorStride, width } = this.context;
    for (let y = top + parity; y < bottom; y += 1 << sparse) {
      machine.startErrors(areas[SearchArea.Errors] + (y >> sparse) * errorStride, source + y * stride, width);
    }
  }

  /** This and the next two methods are described in {@link RootSearch}. */
  placeRow(row: i32): void {
    this.roots.placeRow(row);
  }

  improveRow(row: i32, frameLambda: f64): void {
    this.roots.improveRow(row, frameLambda);
  }

  rowCost(row: i32, bitCost: f64): f64 {
    return this.roots.rowCost(row, bitCost);
  }
}
