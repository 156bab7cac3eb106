// What magnitudes roughly cost in one band, learned from what the frames before coded there. A table has three parts,
// each with a row of 16 magnitudes for each bit length of the activity: the 16-bit prices, sign included, that
// `optimiseBand` reads; the 32-bit counts of the latest frame; and the fading counts of all frames.
import { clamp } from '@x/presets/portable/math';

/** Magnitudes from here up share one price. */
export const TOP_LEVEL: i32 = 15;
/** Prices are in 64ths of a bit. */
export const BIT: i32 = 64;
/** Quiet, and then each bit length of a 16-bit activity. */
export const COST_ROWS: i32 = 17;
const LATEST: i32 = 2 * 16 * COST_ROWS;
const COUNTS: i32 = LATEST + 4 * 16 * COST_ROWS;
export const COST_TABLE_BYTES: i32 = COUNTS + 8 * 16 * COST_ROWS;

/** What a frame's counts are still worth one frame later. */
const MEMORY: f64 = 0.85;
/** The prior is geometric. Its mean is the first of these when quiet, and else the second, grown for each row. */
const QUIET_MEAN: f64 = 0.01;
const BUSY_MEAN: f64 = 0.08;
const GROWTH: f64 = 1.8025;

/** log2 of a number from 1 up, to a thousandth. */
function log2(value: f64): f64 {
  let exponent: f64 = 0;
  for (; value >= 32; value *= 1 / 32) exponent += 5;
  for (; value >= 2; value *= 0.5) exponent += 1;
  const rest = value - 1;
  return exponent + rest * (1.42086 + rest * (0.15639 * rest - 0.57725));
}

/** Keeps such tables. Each is named by its address. */
export class LevelCosts {
  private readonly machine: BaseMachine;

  constructor(machine: BaseMachine) {
    this.machine = machine;
  }

  /** @inline */
  count(table: i32, row: i32, level: i32): void {
    this.machine.i32[((table + LATEST) >> 2) + 16 * row + Math.min(level, TOP_LEVEL)] += 1;
  }

  /** Renews the first `rows` rows of prices from the latest counts, and from the positions that were no event. */
  learn(table: i32, quietZeros: i32, rows: i32): void {
    this.machine.i32[(table + LATEST) >> 2] += quietZeros;
    this.learnRow(table, 0, QUIET_MEAN);
    let mean = BUSY_MEAN;
    for (let row = 1; row < rows; row++) {
      mean *= GROWTH;
      this.learnRow(table, row, mean);
    }
  }

  private learnRow(table: i32, row: i32, mean: f64): void {
    const { machine } = this;
    const counts = ((table + COUNTS) >> 3) + 16 * row;
    const latest = ((table + LATEST) >> 2) + 16 * row;
    const weight: f64 = row === 0 ? 200 : 20;
    let total = weight;
    for (let level = 0; level <= TOP_LEVEL; level++) {
      const count = MEMORY * machine.f64[counts + level] + machine.i32[latest + level];
      machine.f64[counts + level] = count;
      machine.i32[latest + level] = 0;
      total += count;
    }
    const ratio = mean / (1 + mean);
    let prior = weight * (1 - ratio);
    for (let level = 0, below = 0; level <= TOP_LEVEL; level++) {
      const cost = Math.trunc(log2(total / (machine.f64[counts + level] + prior)) * BIT + 0.5) + (level > 0 ? BIT : 0);
      // From 1 up, prices never fall, and rise by at most six bits a level.
      below = level > 1 ? clamp(cost, below, below + 6 * BIT) : cost;
      machine.i16[(table >> 1) + 16 * row + level] = below;
      prior *= level > 0 && ratio < 0.3 ? 0.3 : ratio;
    }
  }
}
