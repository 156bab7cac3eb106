import { clamp, floorLog2, round2Signed } from '../math';
import type { Block } from '../syntax/block';
import { mvColumn, mvRow } from '../syntax/mv';

const ONE = 1 << 16;
const MAX_DEVIATION = (1 << 13) - 1;
const MAX_TRANSLATION = 1 << 23;
const LS_MV_MAX = 256;

/** An affine model, with 16 fractional bits. */
export interface Warp {
  /** LocalWarpParams. */
  matrix: Int32Array;
  /** alpha, beta, gamma and delta. */
  shear: Int32Array;
}

/** Divides by a positive number as a decoder does (section 7.11.3.7), and multiplies by 2^`bits`. */
function divider(divisor: number, bits: number): (value: number) => number {
  const log2 = divisor < 2 ** 32 ? floorLog2(divisor) : 32 + floorLog2(divisor / 2 ** 32);
  const factor = Math.round(2 ** 22 / Math.floor(divisor / 2 ** (log2 - 8) + 0.5));
  return (value) => round2Signed(value * factor, log2 + 14 - bits);
}

const centreX = (block: Block): number => 4 * block.column + 2 * block.columns - 1;
const centreY = (block: Block): number => 4 * block.row + 2 * block.rows - 1;
const product = (a: number, b: number): number => ((a * b) >> 2) + a + b;

/** Section 7.11.3.6. */
function shearOf(matrix: Int32Array): Int32Array | undefined {
  const divide = divider(matrix[2], 0);
  const exact = [matrix[2] - ONE, matrix[3], divide(matrix[4] * ONE), matrix[5] - divide(matrix[3] * matrix[4]) - ONE];
  const shear = Int32Array.from(exact, (value) => 64 * round2Signed(value, 6));
  const across = 4 * Math.abs(shear[0]) + 7 * Math.abs(shear[1]);
  const down = 4 * Math.abs(shear[2]) + 4 * Math.abs(shear[3]);
  return across < ONE && down < ONE ? shear : undefined;
}

/** Fits a block's local warp to the vectors of its neighbours (section 7.11.3.8), if that gives a valid one. */
export function fitWarp(block: Block, neighbors: Block[]): Warp | undefined {
  const mvX = mvColumn(block.mv0);
  const mvY = mvRow(block.mv0);
  const threshold = Math.max(16, 1 << block.longSideLog2);
  const alike = neighbors.filter(({ mv0 }) => Math.abs(mvColumn(mv0) - mvX) + Math.abs(mvRow(mv0) - mvY) <= threshold);
  let [xx, xy, yy, xToX, yToX, xToY, yToY] = [0, 0, 0, 0, 0, 0, 0];
  for (const other of alike.length > 0 ? alike : neighbors.slice(0, 1)) {
    const x = 8 * (centreX(other) - centreX(block));
    const y = 8 * (centreY(other) - centreY(block));
    const movedX = x + mvColumn(other.mv0) - mvX;
    const movedY = y + mvRow(other.mv0) - mvY;
    if (Math.abs(movedX - x) >= LS_MV_MAX || Math.abs(movedY - y) >= LS_MV_MAX) continue;
    xx += product(x, x) + 8;
    xy += product(x, y) + 4;
    yy += product(y, y) + 8;
    xToX += product(x, movedX) + 8;
    yToX += product(y, movedX) + 4;
    xToY += product(x, movedY) + 4;
    yToY += product(y, movedY) + 8;
  }
  const determinant = xx * yy - xy * xy;
  if (determinant <= 0) return undefined;
  const divide = divider(determinant, 16);
  const entry = (value: number, middle: number): number =>
    clamp(divide(value), middle - MAX_DEVIATION, middle + MAX_DEVIATION);
  const a = entry(yy * xToX - xy * yToX, ONE);
  const b = entry(xx * yToX - xy * xToX, 0);
  const c = entry(yy * xToY - xy * yToY, 0);
  const d = entry(xx * yToY - xy * xToY, ONE);
  const translation = (mv: number, perX: number, perY: number): number =>
    clamp((mv * ONE) / 8 - centreX(block) * perX - centreY(block) * perY, -MAX_TRANSLATION, MAX_TRANSLATION - 1);
  const matrix = Int32Array.of(translation(mvX, a - ONE, b), translation(mvY, c, d - ONE), a, b, c, d);
  const shear = shearOf(matrix);
  return shear && { matrix, shear };
}
