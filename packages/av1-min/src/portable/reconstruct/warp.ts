import { clamp } from '@x/presets/portable/math';
import { clampReal, roundSigned } from '../math';
import { Block, BlockList } from '../syntax/block';
import { mvColumn, mvRow } from '../syntax/mv';

/** Affine models have 16 fractional bits. */
export const WARP_ONE = 1 << 16;
const MAX_DEVIATION = (1 << 13) - 1;
const MAX_TRANSLATION = 1 << 23;
const LS_MV_MAX = 256;

/** What a decoder multiplies by in place of dividing by a positive number (section 7.11.3.7). */
function reciprocal(divisor: f64): f64 {
  let power: f64 = 1;
  while (2 * power <= divisor) power *= 2;
  return Math.round((1 << 22) / Math.floor((256 * divisor) / power + 0.5)) / (1 << 14) / power;
}

function centreX(block: Block): i32 {
  return 4 * block.column + 2 * block.columns - 1;
}

function centreY(block: Block): i32 {
  return 4 * block.row + 2 * block.rows - 1;
}

function product(a: i32, b: i32): i32 {
  return ((a * b) >> 2) + a + b;
}

/** How far a neighbour's vector is from a block's. */
function mvDistance({ mv0 }: Block, other: Block): i32 {
  return Math.abs(mvColumn(other.mv0) - mvColumn(mv0)) + Math.abs(mvRow(other.mv0) - mvRow(mv0));
}

function entry(value: f64, middle: i32): i32 {
  return roundSigned(clampReal(value, middle - MAX_DEVIATION, middle + MAX_DEVIATION));
}

function translation(block: Block, mv: i32, perX: i32, perY: i32): i32 {
  const exact = mv * (WARP_ONE >> 3) - centreX(block) * perX - centreY(block) * perY;
  return clamp(exact, -MAX_TRANSLATION, MAX_TRANSLATION - 1);
}

/** An affine model. */
export class Warp {
  /** LocalWarpParams. */
  readonly matrix: Int32Array = new Int32Array(6);
  /** alpha, beta, gamma and delta. */
  readonly shear: Int32Array = new Int32Array(4);

  /** Fits a block's local warp to the vectors of its neighbours (section 7.11.3.8). Returns whether it is valid. */
  fit(block: Block, neighbours: BlockList): boolean {
    const { matrix } = this;
    const mvX = mvColumn(block.mv0);
    const mvY = mvRow(block.mv0);
    const threshold = Math.max(16, 1 << block.longSideLog2);
    let anyAlike = false;
    for (let i = 0; i < neighbours.length; i++) if (mvDistance(block, neighbours.at(i)) <= threshold) anyAlike = true;
    let xx: f64 = 0;
    let xy: f64 = 0;
    let yy: f64 = 0;
    let xToX: f64 = 0;
    let yToX: f64 = 0;
    let xToY: f64 = 0;
    let yToY: f64 = 0;
    for (let i = 0; i < neighbours.length; i++) {
      const other = neighbours.at(i);
      if (anyAlike ? mvDistance(block, other) > threshold : i > 0) continue;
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
    if (determinant <= 0) return false;
    const scale = reciprocal(determinant) * WARP_ONE;
    matrix[2] = entry(scale * (yy * xToX - xy * yToX), WARP_ONE);
    matrix[3] = entry(scale * (xx * yToX - xy * xToX), 0);
    matrix[4] = entry(scale * (yy * xToY - xy * yToY), 0);
    matrix[5] = entry(scale * (xx * yToY - xy * xToY), WARP_ONE);
    matrix[0] = translation(block, mvX, matrix[2] - WARP_ONE, matrix[3]);
    matrix[1] = translation(block, mvY, matrix[4], matrix[5] - WARP_ONE);
    return this.findShear();
  }

  /** Section 7.11.3.6. */
  private findShear(): boolean {
    const { matrix, shear } = this;
    const slant = reciprocal(matrix[2]) * matrix[4];
    shear[0] = matrix[2] - WARP_ONE;
    shear[1] = matrix[3];
    shear[2] = roundSigned(slant * WARP_ONE);
    shear[3] = matrix[5] - roundSigned(slant * matrix[3]) - WARP_ONE;
    for (let i = 0; i < 4; i++) shear[i] = 64 * roundSigned(shear[i] / 64);
    const across = 4 * Math.abs(shear[0]) + 7 * Math.abs(shear[1]);
    const down = 4 * Math.abs(shear[2]) + 4 * Math.abs(shear[3]);
    return across < WARP_ONE && down < WARP_ONE;
  }
}
