import { bitLength, clamp } from '@x/presets/portable/math';
import { Context, NO_COST } from './context';

/** What a bit of vector costs. */
const LAMBDA = 2;
const MAX_STEPS = 32;
/** Keeps the vectors of the full-size picture within 16 bits. */
const MAX_REACH = 2000;

/** The search for one 8x8 block of a thumbnail. It takes the steps of `MotionSearch`; vectors are in quarter samples. */
export class BlockSearch {
  /** The best vector so far, and its distortion plus the cost of its bits. */
  bestX: i32 = 0;
  bestY: i32 = 0;
  bestCost: i32 = 0;
  private readonly context: Context;
  private readonly machine: Machine;
  private readonly stride: i32;
  /** For each position modulo 16: the block for which it was last tried, and the position in full. */
  private readonly tried: Int32Array = new Int32Array(2 * 256);
  /** The block, the same place in the reference, and how far it may move in whole samples. */
  private block: i32 = 0;
  private reference: i32 = 0;
  private minX: i32 = 0;
  private maxX: i32 = 0;
  private minY: i32 = 0;
  private maxY: i32 = 0;
  private predictedX: i32 = 0;
  private predictedY: i32 = 0;

  constructor(context: Context) {
    this.context = context;
    this.machine = context.machine;
    this.stride = context.stride;
  }

  /** Forgets what was tried, for another pair of thumbnails. */
  reset(): void {
    for (let slot = 0; slot < 2 * 256; slot += 2) this.tried[slot] = 0;
  }

  /** Turns to the block in column `x` and row `y`. */
  place(picture: i32, reference: i32, x: i32, y: i32): void {
    this.block = picture + 8 * (y * this.stride + x);
    this.reference = reference + 8 * (y * this.stride + x);
    this.minX = Math.max(-8 * x - 16, -MAX_REACH);
    this.minY = Math.max(-8 * y - 16, -MAX_REACH);
    this.maxX = Math.min(8 * (this.context.columns - x) + 8, MAX_REACH);
    this.maxY = Math.min(8 * (this.context.rows - y) + 8, MAX_REACH);
  }

  /** Starts the search with the vector that is cheapest to code. */
  begin(x: i32, y: i32): void {
    this.predictedX = x;
    this.predictedY = y;
    this.bestCost = NO_COST;
    this.consider(x, y);
  }

  /** Tries the allowed whole-sample vector nearest to a candidate. @inline */
  consider(x: i32, y: i32): void {
    this.tryWhole((x + 2) >> 2, (y + 2) >> 2);
  }

  /** Tries rings of 2 to 16 samples around the best vector. */
  scan(): void {
    const x = this.bestX >> 2;
    const y = this.bestY >> 2;
    for (let radius = 2; radius <= 16; radius *= 2) {
      this.trySides(x, y, radius);
      const reach = radius - (radius >> 2);
      for (let i = 0; i < 4; i++) this.tryWhole(i & 1 ? x + reach : x - reach, i & 2 ? y + reach : y - reach);
    }
  }

  /** Walks downhill a sample at a time. */
  descend(): void {
    for (let steps = 0, before = -1; steps < MAX_STEPS && this.bestCost !== before; steps++) {
      before = this.bestCost;
      this.trySides(this.bestX >> 2, this.bestY >> 2, 1);
    }
  }

  /** Tries the four sides and the likeliest corner at half a sample and then at a quarter, and the predicted vector. */
  refine(): void {
    for (let step = 2; step > 0; step--) {
      const x = this.bestX;
      const y = this.bestY;
      const dx = this.tryFraction(x - step, y) < this.tryFraction(x + step, y) ? -step : step;
      const dy = this.tryFraction(x, y - step) < this.tryFraction(x, y + step) ? -step : step;
      this.tryFraction(x + dx, y + dy);
    }
    const { predictedX, predictedY } = this;
    if (predictedX !== this.bestX || predictedY !== this.bestY) this.tryFraction(predictedX, predictedY);
  }

  /** Two signed Exp-Golomb codes. @inline */
  private vectorCost(x: i32, y: i32): i32 {
    const magnitudeBits = bitLength(Math.abs(x - this.predictedX)) + bitLength(Math.abs(y - this.predictedY));
    return LAMBDA * (2 + 2 * magnitudeBits);
  }

  /** @inline */
  private keep(x: i32, y: i32, cost: i32): void {
    if (cost >= this.bestCost) return;
    this.bestX = x;
    this.bestY = y;
    this.bestCost = cost;
  }

  private tryWhole(x: i32, y: i32): void {
    const { tried, block, stride } = this;
    x = clamp(x, this.minX, this.maxX);
    y = clamp(y, this.minY, this.maxY);
    const slot = 2 * (16 * (y & 15) + (x & 15));
    const position = (y << 16) + x;
    if (tried[slot] === block && tried[slot + 1] === position) return;
    tried[slot] = block;
    tried[slot + 1] = position;
    const rate = this.vectorCost(4 * x, 4 * y);
    if (rate >= this.bestCost) return;
    this.keep(4 * x, 4 * y, rate + this.machine.sad(block, stride, this.reference + y * stride + x, stride, 8, 8));
  }

  private trySides(x: i32, y: i32, reach: i32): void {
    this.tryWhole(x - reach, y);
    this.tryWhole(x + reach, y);
    this.tryWhole(x, y - reach);
    this.tryWhole(x, y + reach);
  }

  private tryFraction(x: i32, y: i32): i32 {
    const { stride, bestCost } = this;
    if (x < 4 * this.minX || x > 4 * this.maxX || y < 4 * this.minY || y > 4 * this.maxY) return NO_COST;
    const rate = this.vectorCost(x, y);
    if (rate >= bestCost) return rate + bestCost;
    const from = this.reference + (y >> 2) * stride + (x >> 2);
    const cost = rate + this.machine.interpolatedSad(this.block, from, stride, x & 3, y & 3);
    this.keep(x, y, cost);
    return cost;
  }
}
