import type { CodedBand } from '../syntax/write-bands';
import { costRow, TOP_LEVEL } from './level-costs';

/** A band, and what its magnitudes cost. */
export interface PricedBand extends CodedBand {
  bits: Float32Array;
}

/** What rate-distortion optimised quantisation weighs for one band. */
export interface BandProblem {
  band: PricedBand;
  child: PricedBand | undefined;
  /** The unquantised value at (x, y) is `canvas[canvasOrigin + y * canvasStride + x] * scale` steps. */
  canvas: Int16Array;
  canvasOrigin: number;
  canvasStride: number;
  scale: number;
  /** What a bit is worth, in squared steps, in each 16x16 block. A position is `1 << sizeLog2` luma samples wide. */
  lambdas: Float32Array;
  columns: number;
  sizeLog2: number;
}

/** How the bits of the value at an index change if its activity does. */
function knockOn({ activities, values, bits }: PricedBand, at: number, change: number): number {
  const before = costRow(activities[at]);
  const after = costRow(activities[at] + change);
  if (before === after) return 0;
  const level = Math.min(Math.abs(values[at]), TOP_LEVEL);
  return bits[after + level] - bits[before + level];
}

/** How the bits of the four neighbours and four children that look at (x, y) change if its magnitude does. */
function knockOnAll({ band, child }: BandProblem, x: number, y: number, change: number): number {
  const at = band.origin + y * band.stride + x;
  const below = at + band.stride;
  let bits = knockOn(band, at + 1, 3 * change) + knockOn(band, below, 2 * change);
  bits += knockOn(band, below - 1, change) + knockOn(band, below + 1, change);
  if (!child) return bits;
  const first = child.origin + 2 * (y * child.stride + x);
  bits += knockOn(child, first, change) + knockOn(child, first + 1, change);
  return bits + knockOn(child, first + child.stride, change) + knockOn(child, first + child.stride + 1, change);
}

function spreadChange({ band, child }: BandProblem, x: number, y: number, change: number): void {
  const { activities } = band;
  const at = band.origin + y * band.stride + x;
  activities[at + 1] += 3 * change;
  activities[at + band.stride - 1] += change;
  activities[at + band.stride] += 2 * change;
  activities[at + band.stride + 1] += change;
  if (!child) return;
  const first = child.origin + 2 * (y * child.stride + x);
  for (let i = 0; i < 4; i++) activities[first + (i >> 1) * child.stride + (i & 1)] += change;
}

/**
 * Moves each event to the other whole number beside its unquantised value if that is the better trade. A value's bits
 * include what it does to the contexts of others: a lone 1 also makes eight quiet positions busy.
 */
export function optimiseBand(problem: BandProblem): void {
  const { band, canvas, canvasOrigin, canvasStride, scale, lambdas, columns, sizeLog2 } = problem;
  const { events, values, activities, bits, origin, stride } = band;
  for (let i = events.length - 1; i >= 0; i--) {
    const x = events[i] & 0xffff;
    const y = events[i] >> 16;
    const at = origin + y * stride + x;
    const original = canvas[canvasOrigin + y * canvasStride + x];
    const exact = Math.abs(original) * scale;
    const level = Math.abs(values[at]);
    if (level >= TOP_LEVEL || (level === 0 && exact < 0.5)) continue;
    const change = exact > level + 0.4 ? 1 : -1;
    const errorChange = 1 - 2 * change * (exact - level);
    const row = costRow(activities[at]);
    const bitsChange = bits[row + level + change] - bits[row + level] + knockOnAll(problem, x, y, change);
    const lambda = lambdas[((y << sizeLog2) >> 4) * columns + ((x << sizeLog2) >> 4)];
    if (errorChange + lambda * bitsChange >= 0) continue;
    values[at] = original < 0 ? -level - change : level + change;
    spreadChange(problem, x, y, change);
  }
}
