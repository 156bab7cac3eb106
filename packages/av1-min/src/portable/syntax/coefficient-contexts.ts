import { Residual } from './residual';
import { Tile } from './tile';

const NEGATIVE = 64;
const POSITIVE = 128;
const MAX_SIDE_LOG2 = 16;

/** The contexts along the top or the left side of what is still to be coded. Spans are given in samples. */
class Side {
  private readonly values: Uint8Array;
  private readonly length: i32;

  constructor(length: i32) {
    this.values = new Uint8Array(length);
    this.length = length;
  }

  copy(other: Side, start: i32, log2: i32): void {
    for (let i = start >> 2, end = this.endOf(start, log2); i < end; i++) this.values[i] = other.values[i];
  }

  fill(start: i32, log2: i32, value: i32): void {
    for (let i = start >> 2, end = this.endOf(start, log2); i < end; i++) this.values[i] = value;
  }

  largest(start: i32, log2: i32): i32 {
    let level = 0;
    for (let i = start >> 2, end = this.endOf(start, log2); i < end; i++) level = Math.max(level, this.values[i] & 63);
    return level;
  }

  /** How many more DC levels are positive than negative. */
  balance(start: i32, log2: i32): i32 {
    const { values } = this;
    let sum = 0;
    for (let i = start >> 2, end = this.endOf(start, log2); i < end; i++)
      sum += (values[i] >> 7) - ((values[i] >> 6) & 1);
    return sum;
  }

  private endOf(start: i32, log2: i32): i32 {
    return Math.min((start + (1 << log2)) >> 2, this.length);
  }
}

/**
 * What one plane's transform blocks leave for those below and to the right: for every four samples, the sum of the
 * levels up to 63, plus the sign of the DC level. Outside the picture it stays 0.
 */
export class CoefficientContexts {
  private readonly above: Side;
  private readonly left: Side;

  constructor(tile: Tile, plane: i32) {
    const shift = plane && tile.subsampling;
    this.above = new Side(tile.grid.columns >> shift);
    this.left = new Side(tile.grid.rows >> shift);
  }

  /** Forgets the tile before. */
  reset(): void {
    this.above.fill(0, MAX_SIDE_LOG2, 0);
    this.left.fill(0, MAX_SIDE_LOG2, 0);
  }

  /** Takes over the part of `other` that borders on a block, so that a trial can change it. */
  copy(other: CoefficientContexts, { x, y, widthLog2, heightLog2 }: Residual): void {
    this.above.copy(other.above, x, widthLog2);
    this.left.copy(other.left, y, heightLog2);
  }

  /** Notes a transform block by the sum of its levels' magnitudes and its DC level. */
  update(residual: Residual, index: i32, total: i32, dc: i32): void {
    const value = Math.min(total, 63) | (dc < 0 ? NEGATIVE : dc > 0 ? POSITIVE : 0);
    this.above.fill(residual.x + residual.offsetX(index), residual.txWidthLog2, value);
    this.left.fill(residual.y + residual.offsetY(index), residual.txHeightLog2, value);
  }

  /** Notes a skipped block. */
  clear(residual: Residual): void {
    this.above.fill(residual.x, residual.widthLog2, 0);
    this.left.fill(residual.y, residual.heightLog2, 0);
  }

  /** The context of all_zero. */
  allZeroContext(residual: Residual, index: i32): i32 {
    const whole = residual.isWhole;
    if (whole && residual.plane === 0) return 0;
    const above = this.above.largest(residual.x + residual.offsetX(index), residual.txWidthLog2);
    const left = this.left.largest(residual.y + residual.offsetY(index), residual.txHeightLog2);
    if (residual.plane) return (whole ? 7 : 10) + (above ? 1 : 0) + (left ? 1 : 0);
    const large = (above > 3 ? 1 : 0) + (left > 3 ? 1 : 0);
    return (above && left ? 4 : above || left ? 2 : 1) + large;
  }

  /** The context of dc_sign. */
  dcSignContext(residual: Residual, index: i32): i32 {
    const above = this.above.balance(residual.x + residual.offsetX(index), residual.txWidthLog2);
    const sum = above + this.left.balance(residual.y + residual.offsetY(index), residual.txHeightLog2);
    return sum < 0 ? 1 : sum > 0 ? 2 : 0;
  }
}
