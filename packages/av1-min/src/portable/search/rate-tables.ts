import { Context } from '../context';
import { RATE_SIZE } from '../layout';
import { Places } from '../setup';
import { tableSetOf, writeEobGroup } from '../syntax/coefficients';
import { Residual } from '../syntax/residual';
import { RateCounter } from '../syntax/symbols';

const TABLE_SETS = 10;
const EOB_TABLES = 7 * 4;
const EOB_TABLE_SIZE = 32;

/** The rates of coefficient symbols in the form that the `quantise` kernel reads, made when they are needed. */
export class RateTables {
  private readonly counter: RateCounter;
  private readonly machine: Machine;
  private readonly places: Places;
  private readonly levelTables: i32;
  private readonly eobTables: i32;
  /** A bit for each table that matches its distributions, and for each whose distributions have been used since. */
  private freshLevels: i32 = 0;
  private freshEobs: i32 = 0;
  private usedLevels: i32 = 0;

  constructor(context: Context) {
    this.counter = new RateCounter(context.machine, context.places);
    this.machine = context.machine;
    this.places = context.places;
    this.levelTables = context.reserve(TABLE_SETS * RATE_SIZE);
    this.eobTables = context.reserve(EOB_TABLES * EOB_TABLE_SIZE);
  }

  /** Notes that all distributions have changed. */
  reset(): void {
    this.freshLevels = this.freshEobs = this.usedLevels = 0;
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
  levels(residual: Residual): i32 {
    const set = tableSetOf(residual);
    const table = this.levelTables + set * RATE_SIZE;
    if (!(this.freshLevels & (1 << set)))
      this.machine.priceLevels(table, this.places.cdfs, set, this.places.symbolRates);
    this.freshLevels |= 1 << set;
    return table;
  }

  /** The address of the rates of eob_pt. */
  eobs(residual: Residual, txClass: i32): i32 {
    const index = 4 * (residual.codedLog2 - 4) + (residual.plane ? 2 : 0) + (txClass ? 1 : 0);
    const table = this.eobTables + index * EOB_TABLE_SIZE;
    if (this.freshEobs & (1 << index)) return table;
    this.freshEobs |= 1 << index;
    for (let group = 0; group <= residual.codedLog2; group++) {
      writeEobGroup(this.counter, residual, txClass, group);
      this.machine.u16[(table >> 1) + group] = this.counter.take();
    }
    return table;
  }
}
