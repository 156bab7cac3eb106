import { TOKEN_LITERAL } from '../layout';
import { Places } from '../setup';

/** Rates count this many units to the bit. */
export const BIT = 256;

/** Where the syntax of a tile goes: to a counter during the search, and to a recorder once it is decided. */
export abstract class SymbolSink {
  protected readonly machine: BaseMachine;
  /** The address of the distributions. Each has rising cumulative counts that end in 32768, then a count of its uses. */
  protected readonly cdfs: i32;

  constructor(machine: BaseMachine, cdfs: i32) {
    this.machine = machine;
    this.cdfs = cdfs;
  }

  /** One of `count` symbols, with row `context` of the table of distributions at `table`. */
  abstract symbol(table: i32, context: i32, count: i32, value: i32): void;
  /** A bit that is 0 with a chance of `zeroChance` in 32768. Nothing adapts. */
  abstract bit(zeroChance: i32, value: i32): void;
  /** Up to 16 bits at even odds. */
  abstract literal(value: i32, bits: i32): void;

  /** The chance of a symbol in 32768. @inline */
  chanceOf(table: i32, context: i32, count: i32, value: i32): i32 {
    const { u16 } = this.machine;
    const at = (this.cdfs >> 1) + table + context * (count + 1) + value;
    // A mask, since a branch on the value is often mispredicted.
    return u16[at] - (u16[at - 1] & ((0 - value) >> 31));
  }
}

/** Adds up what symbols would cost, and changes nothing. */
export class RateCounter extends SymbolSink {
  private rate: i32 = 0;
  private readonly rates: Int16Array;

  constructor(machine: BaseMachine, { cdfs, symbolRates }: Places) {
    super(machine, cdfs);
    this.rates = machine.shortsAt(symbolRates);
  }

  /** Returns the rate counted since the last call. */
  take(): i32 {
    const { rate } = this;
    this.rate = 0;
    return rate;
  }

  symbol(table: i32, context: i32, count: i32, value: i32): void {
    this.rate += this.rates[this.chanceOf(table, context, count, value) >> 4];
  }

  bit(zeroChance: i32, value: i32): void {
    this.rate += this.rates[(value ? 32768 - zeroChance : zeroChance) >> 4];
  }

  literal(_value: i32, bits: i32): void {
    this.rate += BIT * bits;
  }
}

/** Adapts the distributions as a decoder will, and leaves the symbols in the heap as tokens. */
export class TokenWriter extends SymbolSink {
  /** The address of the next token. */
  end: i32 = 0;

  symbol(table: i32, context: i32, count: i32, value: i32): void {
    const cdfs = this.machine.u16;
    const at = (this.cdfs >> 1) + table + context * (count + 1);
    this.interval(value ? cdfs[at + value - 1] : 0, cdfs[at + value], count - 1 - value);
    const uses = cdfs[at + count];
    const rate = 4 + (uses >> 4) + (count > 3 ? 1 : 0);
    for (let i = at; i < at + value; i++) cdfs[i] -= cdfs[i] >> rate;
    for (let i = at + value; i < at + count - 1; i++) cdfs[i] += (32768 - cdfs[i]) >> rate;
    if (uses < 32) cdfs[at + count] = uses + 1;
  }

  bit(zeroChance: i32, value: i32): void {
    if (value) this.interval(zeroChance, 32768, 0);
    else this.interval(0, zeroChance, 1);
  }

  literal(value: i32, bits: i32): void {
    this.push(TOKEN_LITERAL | (bits << 16) | (value & 0xffff));
  }

  push(token: i32): void {
    this.machine.i32[this.end >> 2] = token;
    this.end += 4;
  }

  /** The coder looks at cumulative counts only in 64ths, rounded up. */
  private interval(start: i32, end: i32, later: i32): void {
    this.push((((start + 63) >> 6) << 14) | (((end + 63) >> 6) << 4) | later);
  }
}

/** A token writer that also takes the levels of a whole transform block. */
export class SymbolRecorder extends TokenWriter {
  private readonly kernels: Machine;
  private readonly sums: i32;

  /** `sums` is the address of a table of level sums. */
  constructor(machine: Machine, cdfs: i32, sums: i32) {
    super(machine, cdfs);
    this.kernels = machine;
    this.sums = sums;
  }

  /** The arguments are as for the `recordLevels` kernel. Returns the sum of the levels' magnitudes. */
  levels(levels: i32, eob: i32, plan: i32, set: i32, dcContext: i32): i32 {
    this.end = this.kernels.recordLevels(this.end, this.cdfs, this.sums, levels, eob, plan, set, dcContext);
    return this.machine.i32[this.end >> 2];
  }
}
