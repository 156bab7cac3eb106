import { RATE_BASE, RATE_BASE_EOB, RATE_EOB_EXTRA, RATE_RANGE, RATE_SIZE } from '../layout';
import { rangeRowOf, tableSetOf, writeEobGroup } from '../syntax/coefficients';
import type { Residual } from '../syntax/residual';
import type { RateCounter } from '../syntax/symbols';
import * as cdf from '../tables/cdf-offsets';
import type { Workspace } from '../workspace';

const TABLE_SETS = 10;
const EOB_TABLES = 7 * 4;
const EOB_TABLE_SIZE = 32;

/** The rates of coefficient symbols in the form that the `quantize` kernel reads, made when they are needed. */
export class RateTables {
  private readonly counter: RateCounter;
  private readonly u16: Uint16Array;
  private readonly levelTables: number;
  private readonly eobTables: number;
  /** A bit for each table that matches its distributions, and for each whose distributions have been used since. */
  private freshLevels = 0;
  private freshEobs = 0;
  private usedLevels = 0;

  constructor(workspace: Workspace, counter: RateCounter) {
    this.counter = counter;
    this.u16 = workspace.heap.u16;
    this.levelTables = workspace.buffer('level rates', TABLE_SETS * RATE_SIZE);
    this.eobTables = workspace.buffer('end of block rates', EOB_TABLES * EOB_TABLE_SIZE);
  }

  /** Notes that a residual's levels were written, which has changed their distributions. */
  noteWritten(residual: Residual): void {
    this.usedLevels |= 1 << tableSetOf(residual);
  }

  /** Lets the tables catch up with what has been written. */
  refresh(): void {
    if (this.usedLevels) this.freshEobs = 0;
    this.freshLevels &= ~this.usedLevels;
    this.usedLevels = 0;
  }

  /** The address of the rate table for a residual's levels. */
  levels(residual: Residual): number {
    const set = tableSetOf(residual);
    const table = this.levelTables + set * RATE_SIZE;
    if (!(this.freshLevels & (1 << set))) this.fillLevels(table, set);
    return table;
  }

  /** The address of the rates of eob_pt. */
  eobs(residual: Residual, txClass: number): number {
    const index = 4 * (residual.codedLog2 - 4) + (residual.plane ? 2 : 0) + (txClass ? 1 : 0);
    const table = this.eobTables + index * EOB_TABLE_SIZE;
    if (this.freshEobs & (1 << index)) return table;
    this.freshEobs |= 1 << index;
    for (let group = 0; group <= residual.codedLog2; group++) {
      writeEobGroup(this.counter, residual, txClass, group);
      this.u16[(table >> 1) + group] = this.counter.take();
    }
    return table;
  }

  private fillLevels(table: number, set: number): void {
    const { counter, u16 } = this;
    this.freshLevels |= 1 << set;
    for (let context = 0; context < 42; context++) {
      const row = cdf.COEFF_BASE + 5 * (42 * set + context);
      for (let level = 0; level < 4; level++)
        u16[((table + RATE_BASE) >> 1) + 4 * context + level] = counter.rateOf(row, level);
    }
    for (let context = 0; context < 4; context++) {
      const row = cdf.COEFF_BASE_EOB + 4 * (4 * set + context);
      for (let level = 1; level < 4; level++)
        u16[((table + RATE_BASE_EOB) >> 1) + 4 * context + level] = counter.rateOf(row, level - 1);
    }
    for (let context = 0; context < 21; context++) {
      const row = cdf.COEFF_BR + 5 * (rangeRowOf(set) + context);
      const rates = ((table + RATE_RANGE) >> 1) + 16 * context;
      const more = counter.rateOf(row, 3);
      for (let level = 3; level < 6; level++) u16[rates + level] = counter.rateOf(row, level - 3);
      for (let level = 6; level < 15; level++) u16[rates + level] = u16[rates + level - 3] + more;
      u16[rates + 15] = 4 * more;
    }
    for (let i = 0; i < 18; i++) {
      u16[((table + RATE_EOB_EXTRA) >> 1) + i] = counter.rateOf(cdf.EOB_EXTRA + 3 * (9 * set + (i >> 1)), i & 1);
    }
  }
}
