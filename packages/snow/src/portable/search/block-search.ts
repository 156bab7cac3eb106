import { COLOUR, INTRA, MX, MY, REF } from '../syntax/cells';
import { SearchContext } from './context';
import { Prices } from './prices';
import { BlockWindow } from './window';

/** The largest component of a vector, so that a prediction scaled to the eighth reference fits 16 bits. */
export const MAX_COMPONENT: i32 = 4090;
const MAX_MOVES = 32;
/** A flat colour is tried where a window's error is worth more bits than this. */
const ROUGH_BITS = 1000;

/** The search for one block's vector or colour, judged by the overlapped prediction and by its neighbours' bits too. */
export class BlockSearch {
  /** For the latest block: what a bit is worth, and the error of its best vector. */
  lambda: i32 = 0;
  bestError: i32 = 0;
  private bestRef: i32 = 0;
  private bestX: i32 = 0;
  private bestY: i32 = 0;
  private bestBits: i32 = 0;
  private readonly context: SearchContext;
  private readonly window: BlockWindow;
  private readonly prices: Prices;
  /** The vectors tried for the block at hand: its own, the predicted one, four neighbours', the moves, and one to stop at. */
  private readonly tried: Int32Array = new Int32Array(MAX_MOVES + 7);
  private triedCount: i32 = 0;

  constructor(context: SearchContext, blockWindow: BlockWindow, prices: Prices) {
    this.context = context;
    this.window = blockWindow;
    this.prices = prices;
  }

  /**
   * Updates the block that starts at a cell and the errors, and returns the gain in squared error. `stepLambda` is what a
   * bit is worth where there is no error. A block that has once turned intra stays so.
   */
  improve(x: i32, y: i32, level: i32, stepLambda: i32): i32 {
    const { window, prices } = this;
    const { grid } = this.context;
    const { cells } = grid;
    const cell = grid.at(x, y);
    this.lambda = stepLambda;
    this.bestError = 0;
    if (cells[cell + INTRA]) return 0;
    window.select(x, y, level);
    prices.open(x, y, level);
    const ref = cells[cell + REF];
    const mx = cells[cell + MX];
    const my = cells[cell + MY];
    const error = window.liftCore();
    const bits = prices.interBits(ref, mx, my) + prices.dependentBits(ref, mx, my);
    this.keep(ref, mx, my, error, bits);
    // Error that the residual will code costs less than error that stays.
    this.lambda += error >> (10 - window.cropped);

    this.searchAround(x, y, 1 << (grid.depth - level));
    const isRough = this.bestError > (ROUGH_BITS * stepLambda) >> window.cropped;
    const colourGain = isRough ? this.tryColour(cell, this.meanLuma(x, y, level)) : 0;
    const gain = error - this.bestError + this.lambda * (bits - this.bestBits) + colourGain;
    if (gain === 0) return 0;
    if (window.cropped) window.lift();
    cells[cell + INTRA] = colourGain > 0 ? 1 : 0;
    cells[cell + REF] = this.bestRef;
    cells[cell + MX] = this.bestX;
    cells[cell + MY] = this.bestY;
    window.replace();
    return gain;
  }

  /** @inline */
  private keep(ref: i32, mx: i32, my: i32, error: i32, bits: i32): void {
    this.bestRef = ref;
    this.bestX = mx;
    this.bestY = my;
    this.bestError = error;
    this.bestBits = bits;
  }

  /** @inline */
  private isNew(ref: i32, mx: i32, my: i32): boolean {
    const { tried, triedCount } = this;
    const key = (ref << 26) ^ ((my & 8191) << 13) ^ (mx & 8191);
    let at = 0;
    // With the key at its end, the scan needs no bound.
    tried[triedCount] = key;
    while (tried[at] !== key) at++;
    if (at < triedCount) return false;
    this.triedCount++;
    return true;
  }

  private tryVector(ref: i32, mx: i32, my: i32): boolean {
    const { context, window, prices } = this;
    if (Math.abs(mx) > MAX_COMPONENT || my < context.minY || my > context.maxY || !this.isNew(ref, mx, my))
      return false;
    const bits = prices.interBits(ref, mx, my) + prices.dependentBits(ref, mx, my);
    const extra = this.lambda * (bits - this.bestBits);
    // Another vector seldom takes away more than an eighth of the error.
    if (extra > this.bestError >> (3 - window.cropped)) return false;
    window.aimAtVector(ref, mx, my);
    const error = window.aimedError();
    if (error + extra >= this.bestError) return false;
    this.keep(ref, mx, my, error, bits);
    return true;
  }

  private tryNeighbour(x: i32, y: i32): void {
    const { grid } = this.context;
    if (x < 0 || x >= grid.columns || y < 0 || y >= grid.rows) return;
    const cell = grid.at(x, y);
    this.tryVector(grid.cells[cell + REF], grid.cells[cell + MX], grid.cells[cell + MY]);
  }

  /** Tries the predicted vector, those of the neighbours, and then small moves. */
  private searchAround(x: i32, y: i32, span: i32): void {
    this.triedCount = 0;
    // Notes the block's own vector as tried.
    this.isNew(this.bestRef, this.bestX, this.bestY);
    this.tryVector(this.bestRef, this.prices.predictedX, this.prices.predictedY);
    this.tryNeighbour(x - 1, y);
    this.tryNeighbour(x + span, y);
    this.tryNeighbour(x, y - 1);
    this.tryNeighbour(x, y + span);
    for (let i = 0, failures = 0; i < MAX_MOVES && failures < 4; i++) {
      const { bestRef, bestX, bestY } = this;
      const move = 2 * (i & 1) - 1;
      failures = this.tryVector(bestRef, i & 2 ? bestX : bestX + move, i & 2 ? bestY + move : bestY) ? 0 : failures + 1;
    }
  }

  /** The mean of every second sample of a block of the source. */
  private meanLuma(x: i32, y: i32, level: i32): i32 {
    const { machine, grid, source, stride } = this.context;
    const size = 16 >> level;
    const corner = source + (16 >> grid.depth) * (y * stride + x);
    let sum = 0;
    for (let j = 0; j < size; j += 2) for (let i = 0; i < size; i += 2) sum += machine.u8[corner + j * stride + i];
    return (sum + (32 >> (2 * level))) >> (6 - 2 * level);
  }

  /** Returns what a flat colour gains over the best vector. If it gains, that becomes the vector that it inherits. */
  private tryColour(cell: i32, colour: i32): i32 {
    const { window, prices } = this;
    const { grid } = this.context;
    // Even if it stays inter, this is a fair guess at what the block to its right will be predicted from.
    grid.cells[cell + COLOUR] = colour;
    window.aimAtColour(colour);
    const saved = this.bestError - window.aimedError();
    if (saved <= 0) return 0;
    const mx = grid.predict(MX, 0);
    const my = grid.predict(MY, 0);
    const gain = saved - this.lambda * (prices.intraBits(colour) + prices.dependentBits(0, mx, my) - this.bestBits);
    if (gain <= 0) return 0;
    this.keep(0, mx, my, this.bestError, this.bestBits);
    return gain;
  }
}
