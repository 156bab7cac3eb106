import { floorLog2 } from '@x/presets/portable/math';
import { SKIP_RUN, TRANSLATED_RUN } from '../../syntax/names';
import { Plane } from '../plane';
import { NEVER } from './color-search';
import { CONTINUE_BITS, RateModel } from './rate-model';

/** Starting a run of skips saves the next blocks its price. */
const START_SHARE: f64 = 0.7;
/** About what a new translated run takes before any error. */
const TRANSLATE_BITS: f64 = 14;

/** About what one offset of a translated skip takes. @inline */
function offsetBits(offset: i32): f64 {
  return 3.5 + 1.5 * floorLog2(Math.abs(offset));
}

/** Finds the block of the picture before that stands in best for the one at hand. */
export class SkipSearch {
  /** The best skip for the block at hand. */
  cost: f64 = 0;
  dx: i32 = 0;
  dy: i32 = 0;
  private readonly plane: Plane;
  private readonly rates: RateModel;
  /** For each column, the offsets of its latest skip. */
  private readonly above: Int32Array;
  /** The offsets of the latest translated run. */
  private runDx: i32 = 0;
  private runDy: i32 = 0;
  /** The block at hand: its place, the address of its pixels, and the squared error that a bit is worth. */
  private x: i32 = 0;
  private y: i32 = 0;
  private block: i32 = 0;
  private lambda: f64 = 0;

  constructor(plane: Plane, rates: RateModel) {
    this.plane = plane;
    this.rates = rates;
    this.above = new Int32Array(2 * plane.columns);
  }

  startBand(): void {
    this.runDx = this.runDy = 0;
    for (let i = 0; i < 2 * this.plane.columns; i++) this.above[i] = 0;
  }

  /** @inline */
  search(x: i32, y: i32, block: i32, lambda: f64): void {
    this.cost = NEVER;
    this.x = x;
    if (!this.plane.maySkip) return;
    this.y = y;
    this.block = block;
    this.lambda = lambda;
    // Most blocks try only this one, so it is kept apart from the checks of `trySkip`.
    const bits = this.rates.run === SKIP_RUN ? CONTINUE_BITS : START_SHARE * this.rates.newRunBits(SKIP_RUN);
    this.cost = lambda * bits + this.plane.machine.blockError(block, this.inPicture(x, y));
    this.dx = this.dy = 0;
    if (this.runDx | this.runDy) this.trySkip(this.runDx, this.runDy);
    if (this.cost >= lambda * TRANSLATE_BITS) this.lookAround();
  }

  /** Notes that the best skip is taken, and returns whether it starts a run. @inline */
  take(): boolean {
    const { dx, dy } = this;
    const starts = !this.continues(dx, dy);
    this.above[2 * this.x] = dx;
    this.above[2 * this.x + 1] = dy;
    this.rates.takeRun(dx | dy ? TRANSLATED_RUN : SKIP_RUN, starts);
    if (dx | dy) {
      this.runDx = dx;
      this.runDy = dy;
    }
    return starts;
  }

  private lookAround(): void {
    const { x, y, plane } = this;
    const aboveDx = this.above[2 * x];
    const aboveDy = this.above[2 * x + 1];
    if (aboveDx | aboveDy && (aboveDx ^ this.runDx) | (aboveDy ^ this.runDy)) this.trySkip(aboveDx, aboveDy);
    // Without a search, a few blocks still look next door, and what they find spreads along its run and downwards.
    const radius = Math.max(plane.searchRadius, (x + 5 * y) & 31 ? 0 : 1);
    if (radius === 0) return;
    const left = Math.max(x + this.dx - radius, 0);
    const top = Math.max(y + this.dy - radius, 0);
    const across = Math.min(x + this.dx + radius + 1, plane.columns) - left;
    const down = Math.min(y + this.dy + radius + 1, plane.rows) - top;
    const match = plane.machine.bestMatch(this.block, this.inPicture(left, top), across, down);
    this.trySkip(left + (match & 255) - x, top + (match >> 8) - y);
  }

  private trySkip(dx: i32, dy: i32): void {
    const { plane, rates } = this;
    const column = this.x + dx;
    const row = this.y + dy;
    if (column < 0 || row < 0 || column >= plane.columns || row >= plane.rows) return;
    let bits = CONTINUE_BITS;
    if (!this.continues(dx, dy))
      bits =
        START_SHARE *
        (dx | dy ? rates.newRunBits(TRANSLATED_RUN) + offsetBits(dx) + offsetBits(dy) : rates.newRunBits(SKIP_RUN));
    const cost = this.lambda * bits + plane.machine.blockError(this.block, this.inPicture(column, row));
    if (cost >= this.cost) return;
    this.cost = cost;
    this.dx = dx;
    this.dy = dy;
  }

  /** @inline */
  private continues(dx: i32, dy: i32): boolean {
    const run = this.rates.run;
    return dx | dy ? run === TRANSLATED_RUN && dx === this.runDx && dy === this.runDy : run === SKIP_RUN;
  }

  /** @inline */
  private inPicture(column: i32, row: i32): i32 {
    return this.plane.picture + 64 * this.plane.columns * row + 16 * column;
  }
}
