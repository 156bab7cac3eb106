import { RATE_SIZE } from '../layout';
import type { PictureKernels } from '../picture-kernels';
import { tableSetOf, writeEobGroup } from '../syntax/coefficients';
import type { Residual } from '../syntax/residual';
import { RateCounter, rateTable } from '../syntax/symbols';
import type { Workspace } from '../workspace';

const TABLE_SETS = 10;
const EOB_TABLES = 7 * 4;
const EOB_TABLE_SIZE = 32;

/** The rates of coefficient symbols in the form that the `quantize` kernel reads, made when they are needed. */
export class RateTables {
  private readonly counter: RateCounter;
  private readonly kernels: PictureKernels;
  private readonly cdfs: number;
  private readonly symbolRates: number;
  private readonly u16: Uint16Array;
  private readonly levelTables: number;
  private readonly eobTables: number;
  /** A bit for each table that matches its distributions, and for each whose distributions have been used since. */
  private freshLevels = 0;
  private freshEobs = 0;
  private usedLevels = 0;

  /** `cdfs` must lie in the workspace's heap. */
  constructor(workspace: Workspace, cdfs: Uint16Array) {
    this.counter = new RateCounter(cdfs);
    this.kernels = workspace.kernels;
    this.cdfs = cdfs.byteOffset;
    this.symbolRates = workspace.table('symbol rates', rateTable);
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
    if (!(this.freshLevels & (1 << set))) this.kernels.priceLevels(table, this.cdfs, set, this.symbolRates);
    this.freshLevels |= 1 << set;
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
}
