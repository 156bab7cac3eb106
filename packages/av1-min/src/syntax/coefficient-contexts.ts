import type { Residual } from './residual';
import type { Tile } from './tile';

const NEGATIVE = 64;
const POSITIVE = 128;

/**
 * What one plane's transform blocks leave for those below and to the right: for every four samples, the sum of the
 * levels up to 63, plus the sign of the DC level. Outside the picture it stays 0.
 */
export class CoefficientContexts {
  private readonly above: Uint8Array;
  private readonly left: Uint8Array;

  constructor(tile: Tile, plane: number) {
    const shift = plane && tile.subsampling;
    this.above = new Uint8Array(tile.grid.columns >> shift);
    this.left = new Uint8Array(tile.grid.rows >> shift);
  }

  /** Takes over the part of `other` that borders on a block, so that a trial can change it. */
  copy(other: CoefficientContexts, { x, y, widthLog2, heightLog2 }: Residual): void {
    const right = Math.min((x + (1 << widthLog2)) >> 2, this.above.length);
    const bottom = Math.min((y + (1 << heightLog2)) >> 2, this.left.length);
    for (let i = x >> 2; i < right; i++) this.above[i] = other.above[i];
    for (let i = y >> 2; i < bottom; i++) this.left[i] = other.left[i];
  }

  /** Notes a transform block by the sum of its levels' magnitudes and its DC level. */
  update(residual: Residual, index: number, total: number, dc: number): void {
    const value = Math.min(total, 63) | (dc < 0 ? NEGATIVE : dc > 0 ? POSITIVE : 0);
    fill(this.above, residual.x + residual.offsetX(index), residual.txWidthLog2, value);
    fill(this.left, residual.y + residual.offsetY(index), residual.txHeightLog2, value);
  }

  /** Notes a skipped block. */
  clear(residual: Residual): void {
    fill(this.above, residual.x, residual.widthLog2, 0);
    fill(this.left, residual.y, residual.heightLog2, 0);
  }

  /** The context of all_zero. */
  allZeroContext(residual: Residual, index: number): number {
    const whole = residual.txWidthLog2 === residual.widthLog2 && residual.txHeightLog2 === residual.heightLog2;
    if (whole && residual.plane === 0) return 0;
    const above = largest(this.above, residual.x + residual.offsetX(index), residual.txWidthLog2);
    const left = largest(this.left, residual.y + residual.offsetY(index), residual.txHeightLog2);
    if (residual.plane) return (whole ? 7 : 10) + (above ? 1 : 0) + (left ? 1 : 0);
    const large = (above > 3 ? 1 : 0) + (left > 3 ? 1 : 0);
    return (above && left ? 4 : above || left ? 2 : 1) + large;
  }

  /** The context of dc_sign. */
  dcSignContext(residual: Residual, index: number): number {
    const above = balance(this.above, residual.x + residual.offsetX(index), residual.txWidthLog2);
    const sum = above + balance(this.left, residual.y + residual.offsetY(index), residual.txHeightLog2);
    return sum < 0 ? 1 : sum > 0 ? 2 : 0;
  }
}

const endOf = (side: Uint8Array, start: number, log2: number): number =>
  Math.min((start + (1 << log2)) >> 2, side.length);

function fill(side: Uint8Array, start: number, log2: number, value: number): void {
  for (let i = start >> 2, end = endOf(side, start, log2); i < end; i++) side[i] = value;
}

function largest(side: Uint8Array, start: number, log2: number): number {
  let level = 0;
  for (let i = start >> 2, end = endOf(side, start, log2); i < end; i++) level = Math.max(level, side[i] & 63);
  return level;
}

function balance(side: Uint8Array, start: number, log2: number): number {
  let sum = 0;
  for (let i = start >> 2, end = endOf(side, start, log2); i < end; i++) sum += (side[i] >> 7) - ((side[i] >> 6) & 1);
  return sum;
}
