import type { BlockCost } from './plain/costs';

/** The block to find. Keep one such object and change its fields from block to block. */
export interface SearchBlock {
  /** The address of the block, and of the same place in the reference. Strides are in bytes. */
  source: number;
  sourceStride: number;
  reference: number;
  referenceStride: number;
  width: number;
  height: number;
  /** The furthest that it may move, in whole samples. No vector that is tried lies outside. */
  minX: number;
  maxX: number;
  minY: number;
  maxY: number;
  /** The vector that is cheapest to code. */
  predictedX: number;
  predictedY: number;
  /** What one bit of vector costs, in units of distortion. */
  lambda: number;
}

/** How a {@link MotionSearch} is made. */
export interface MotionSearchOptions {
  /** The whole-sample distortion, usually `sad`. */
  distortion: BlockCost;
  /** Vectors are in units of 2^-precision samples: 2 for quarters, 3 for eighths. */
  precision: number;
  /** The bits of a vector's difference from the predicted one; those of two signed Exp-Golomb codes by default. */
  vectorBits?: (dx: number, dy: number) => number;
}

/** The four sides of a square, then its four corners. */
const AROUND_X = [-1, 1, 0, 0, -1, 1, -1, 1];
const AROUND_Y = [0, 0, -1, 1, -1, -1, 1, 1];
const MAX_STEPS = 32;
/** More than any cost. */
const NO_COST = 0x3fffffff;

function expGolombBits(dx: number, dy: number): number {
  return 2 + 2 * (64 - Math.clz32(Math.abs(dx)) - Math.clz32(Math.abs(dy)));
}

/** Finds one block's vector: `begin`, `consider` each candidate, perhaps `scan`, `descend`, and then `refine`. */
export class MotionSearch {
  /** The best vector so far, and its distortion plus the cost of its bits. */
  x = 0;
  y = 0;
  cost = 0;
  private block!: SearchBlock;
  private readonly distortion: BlockCost;
  private readonly precision: number;
  private readonly vectorBits: (dx: number, dy: number) => number;
  /** For each position modulo 16: the block for which it was last tried, and the position in full. */
  private readonly tried = new Int32Array(2 * 256);
  private blockCount = 0;

  constructor(options: MotionSearchOptions) {
    this.distortion = options.distortion;
    this.precision = options.precision;
    this.vectorBits = options.vectorBits ?? expGolombBits;
  }

  /** Starts on a block, with its predicted vector as the first candidate. */
  begin(block: SearchBlock): void {
    this.block = block;
    this.blockCount = (this.blockCount + 1) | 0;
    this.cost = NO_COST;
    this.consider(block.predictedX, block.predictedY);
  }

  /** Tries the allowed whole-sample vector nearest to a candidate. A repeat costs next to nothing. */
  consider(x: number, y: number): void {
    const half = (1 << this.precision) >> 1;
    this.tryWhole((x + half) >> this.precision, (y + half) >> this.precision);
  }

  /** Tries rings of 2, 4, 8... up to `range` samples around the best vector, for motion that no candidate is near. */
  scan(range: number): void {
    const x = this.x >> this.precision;
    const y = this.y >> this.precision;
    for (let radius = 2; radius <= range; radius *= 2) {
      for (let i = 0; i < 8; i++) {
        const reach = i < 4 ? radius : radius - (radius >> 2);
        this.tryWhole(x + reach * AROUND_X[i], y + reach * AROUND_Y[i]);
      }
    }
  }

  /** Walks downhill a sample at a time, until none of the eight neighbours (or of the four sides) is better. */
  descend(corners = true): void {
    for (let steps = 0, before = -1; steps < MAX_STEPS && this.cost !== before; steps++) {
      const x = this.x >> this.precision;
      const y = this.y >> this.precision;
      before = this.cost;
      for (let i = 0; i < 4; i++) this.tryWhole(x + AROUND_X[i], y + AROUND_Y[i]);
      if (!corners || this.cost !== before) continue;
      for (let i = 4; i < 8; i++) this.tryWhole(x + AROUND_X[i], y + AROUND_Y[i]);
    }
  }

  /**
   * Refines the best vector from half a sample down to `finest` units, with the distortion of the codec's own
   * interpolation, in which `cost` is then given. Each size tries four sides and the likeliest corner, up to `rounds` times.
   */
  refine(distortion: (x: number, y: number) => number, finest = 1, rounds = 1): void {
    const { predictedX, predictedY } = this.block;
    this.cost = distortion(this.x, this.y) + this.vectorCost(this.x, this.y);
    for (let step = (1 << this.precision) >> 1; step >= finest; step >>= 1) {
      for (let round = 0, before = -1; round < rounds && this.cost !== before; round++) {
        const { x, y } = this;
        before = this.cost;
        const dx = this.tryFraction(distortion, x - step, y) < this.tryFraction(distortion, x + step, y) ? -step : step;
        const dy = this.tryFraction(distortion, x, y - step) < this.tryFraction(distortion, x, y + step) ? -step : step;
        this.tryFraction(distortion, x + dx, y + dy);
      }
    }
    const isNew = predictedX !== this.x || predictedY !== this.y;
    if (isNew && predictedX % finest === 0 && predictedY % finest === 0)
      this.tryFraction(distortion, predictedX, predictedY);
  }

  /** What a vector's bits cost, for the block at hand. */
  vectorCost(x: number, y: number): number {
    const { block } = this;
    return (block.lambda * this.vectorBits(x - block.predictedX, y - block.predictedY)) | 0;
  }

  private tryWhole(x: number, y: number): void {
    const { block, tried, precision } = this;
    x = Math.min(Math.max(x, block.minX), block.maxX);
    y = Math.min(Math.max(y, block.minY), block.maxY);
    const slot = 2 * (16 * (y & 15) + (x & 15));
    const position = (y << 16) + x;
    if (tried[slot] === this.blockCount && tried[slot + 1] === position) return;
    tried[slot] = this.blockCount;
    tried[slot + 1] = position;
    const rate = this.vectorCost(x << precision, y << precision);
    if (rate >= this.cost) return;
    const moved = block.reference + y * block.referenceStride + x;
    const distortion = this.distortion(
      block.source,
      block.sourceStride,
      moved,
      block.referenceStride,
      block.width,
      block.height,
    );
    this.keep(x << precision, y << precision, rate + distortion);
  }

  private tryFraction(distortion: (x: number, y: number) => number, x: number, y: number): number {
    const { block, precision } = this;
    const inside =
      x >= block.minX << precision &&
      x <= block.maxX << precision &&
      y >= block.minY << precision &&
      y <= block.maxY << precision;
    if (!inside) return NO_COST;
    const rate = this.vectorCost(x, y);
    const cost = rate >= this.cost ? rate + this.cost : rate + distortion(x, y);
    this.keep(x, y, cost);
    return cost;
  }

  private keep(x: number, y: number, cost: number): void {
    if (cost >= this.cost) return;
    this.x = x;
    this.y = y;
    this.cost = cost;
  }
}
