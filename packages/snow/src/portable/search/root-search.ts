import { CELL, LEVEL } from '../syntax/cells';
import { BlockSearch } from './block-search';
import { SearchArea, SearchContext } from './context';
import { Prices } from './prices';
import { BlockWindow } from './window';

/** A change has to gain this many bits for its neighbours to be looked at again. */
const UNSETTLING_BITS = 2;
/** A root whose error is worth fewer bits than this is not split. */
const SPLIT_WORTH_BITS = 60;
/** Keeps costs within 32 bits. */
const MAX_LAMBDA = 1 << 20;

/** The refinement of rows of roots, whole or split. Gains are in squared error. */
export class RootSearch {
  private readonly context: SearchContext;
  private readonly window: BlockWindow;
  private readonly prices: Prices;
  private readonly blocks: BlockSearch;
  /** The cell of a root whose split is on trial. */
  private readonly whole: Int16Array = new Int16Array(CELL);

  constructor(context: SearchContext) {
    const blockWindow = new BlockWindow(context);
    const prices = new Prices(context.grid);
    this.context = context;
    this.window = blockWindow;
    this.prices = prices;
    this.blocks = new BlockSearch(context, blockWindow, prices);
  }

  /** Places a row of roots, none of which is split. */
  placeRow(row: i32): void {
    const { rootColumns, depth } = this.context.grid;
    for (let column = 0; column < rootColumns; column++) {
      this.window.select(column << depth, row << depth, 0);
      this.window.add();
    }
  }

  /** Goes over the unsettled roots of a row. `frameLambda` is what a bit is worth at a scale of 1, where there is no error. */
  improveRow(row: i32, frameLambda: f64): void {
    const { machine, areas, grid } = this.context;
    const { u8 } = machine;
    const { rootColumns, depth } = grid;
    const stride = rootColumns + 2;
    const scales = (areas[SearchArea.Scales] >> 2) + row * rootColumns;
    for (
      let column = 0, at = areas[SearchArea.Unsettled] + (row + 1) * stride + 1;
      column < rootColumns;
      column++, at++
    ) {
      if (!u8[at]) continue;
      u8[at] = 0;
      const stepLambda = Math.min(Math.trunc(frameLambda * machine.f32[scales + column]) + 1, MAX_LAMBDA);
      if (this.improveTree(column << depth, row << depth, stepLambda) <= UNSETTLING_BITS * this.blocks.lambda) continue;
      u8[at - 1] = 1;
      u8[at + 1] = 1;
      u8[at - stride] = 1;
      u8[at + stride] = 1;
    }
  }

  /** The squared error of a row of roots, plus `bitCost` for each of their bits. */
  rowCost(row: i32, bitCost: f64): f64 {
    let cost: f64 = 0;
    for (let column = 0; column < this.context.grid.rootColumns; column++) {
      cost += bitCost * this.prices.rootBits(column, row) + this.window.rootError(column, row);
    }
    return cost;
  }

  private improveTree(x: i32, y: i32, stepLambda: i32): i32 {
    const { blocks } = this;
    const { grid } = this.context;
    if (grid.cells[grid.at(x, y) + LEVEL] === 1) return this.improveQuarters(x, y, stepLambda);
    const gain = blocks.improve(x, y, 0, stepLambda);
    grid.spread(grid.at(x, y));
    const isWorthSplitting = grid.depth > 0 && blocks.bestError > SPLIT_WORTH_BITS * blocks.lambda;
    return isWorthSplitting ? gain + this.trySplit(x, y, stepLambda) : gain;
  }

  private improveQuarters(x: i32, y: i32, stepLambda: i32): i32 {
    let gain = 0;
    for (let i = 0; i < 4; i++) gain += this.blocks.improve(x + (i & 1), y + (i >> 1), 1, stepLambda);
    return gain;
  }

  /** The error of a root's window, plus its bits and those of the roots that it helps to predict. */
  private rootCost(column: i32, row: i32, bitCost: i32): i32 {
    const { prices } = this;
    const below = prices.rootBits(column - 1, row + 1) + prices.rootBits(column, row + 1);
    this.window.select(2 * column, 2 * row, 0);
    return this.window.lift() + bitCost * (prices.rootBits(column, row) + prices.rootBits(column + 1, row) + below);
  }

  private trySplit(x: i32, y: i32, stepLambda: i32): i32 {
    const { window, whole } = this;
    const { grid } = this.context;
    const { cells } = grid;
    const root = grid.at(x, y);
    const bitCost = this.blocks.lambda;
    const wholeCost = this.rootCost(x >> 1, y >> 1, bitCost);
    for (let field = 0; field < CELL; field++) whole[field] = cells[root + field];
    cells[root + LEVEL] = 1;
    grid.spread(root);
    const changed = this.improveQuarters(x, y, stepLambda) > 0;
    const gain = changed ? wholeCost - this.rootCost(x >> 1, y >> 1, bitCost) : 0;
    if (gain > 0) return gain;
    for (let i = 0; i < 4; i++) {
      const cell = grid.at(x + (i & 1), y + (i >> 1));
      window.select(x + (i & 1), y + (i >> 1), 1);
      if (changed) window.lift();
      for (let field = 0; field < CELL; field++) cells[cell + field] = whole[field];
      if (changed) window.replace();
    }
    return 0;
  }
}
