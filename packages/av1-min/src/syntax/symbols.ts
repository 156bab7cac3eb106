import { adaptAv1Cdf } from '@x/rangecoder';
import { TOKEN_LITERAL } from '../layout';

/** Where the syntax of a tile goes: to a counter during the search, and to a recorder once it is decided. */
export interface SymbolSink {
  /** One of `count` symbols, with row `context` of the table of distributions at `table`. */
  symbol(table: number, context: number, count: number, value: number): void;
  /** A bit that is 0 with a chance of `zeroChance` in 32768. Nothing adapts. */
  bit(zeroChance: number, value: number): void;
  /** Up to 16 bits at even odds. */
  literal(value: number, bits: number): void;
}

/** A sink that also takes the levels of a whole transform block. */
export interface LevelSink extends SymbolSink {
  /** The arguments are as for the `recordLevels` kernel. Returns the sum of the levels' magnitudes. */
  levels(levels: number, eob: number, plan: number, set: number, dcContext: number): number;
}

/** Rates count this many units to the bit. */
export const BIT = 256;

let rates: Uint16Array | undefined;

/** The rate of a symbol, by its chance in 2048. */
export function rateTable(): Uint16Array {
  return (rates ??= Uint16Array.from({ length: 2049 }, (_, i) =>
    Math.round(-BIT * Math.log2(Math.min(1, (i + 0.5) / 2048))),
  ));
}

/** Adds up what symbols would cost, and changes nothing. */
export class RateCounter implements SymbolSink {
  private rate = 0;
  private readonly rates = rateTable();
  private readonly cdfs: Uint16Array;

  constructor(cdfs: Uint16Array) {
    this.cdfs = cdfs;
  }

  /** Returns the rate counted since the last call. */
  take(): number {
    const { rate } = this;
    this.rate = 0;
    return rate;
  }

  symbol(table: number, context: number, count: number, value: number): void {
    const { cdfs } = this;
    const at = table + context * (count + 1) + value;
    this.rate += this.rates[(cdfs[at] - (value ? cdfs[at - 1] : 0)) >> 4];
  }

  bit(zeroChance: number, value: number): void {
    this.rate += this.rates[(value ? 32768 - zeroChance : zeroChance) >> 4];
  }

  literal(_value: number, bits: number): void {
    this.rate += BIT * bits;
  }
}

/** Adapts the distributions as a decoder will, and leaves the symbols in the heap as tokens. */
export class TokenWriter implements SymbolSink {
  /** The address of the next token. */
  end: number;
  protected readonly i32: Int32Array;
  protected readonly cdfs: Uint16Array;

  constructor(i32: Int32Array, start: number, cdfs: Uint16Array) {
    this.i32 = i32;
    this.end = start;
    this.cdfs = cdfs;
  }

  symbol(table: number, context: number, count: number, value: number): void {
    const { cdfs } = this;
    const at = table + context * (count + 1);
    this.interval(value ? cdfs[at + value - 1] : 0, cdfs[at + value], count - 1 - value);
    adaptAv1Cdf(cdfs, at, count, value);
  }

  bit(zeroChance: number, value: number): void {
    if (value) this.interval(zeroChance, 32768, 0);
    else this.interval(0, zeroChance, 1);
  }

  literal(value: number, bits: number): void {
    this.push(TOKEN_LITERAL | (bits << 16) | (value & 0xffff));
  }

  /** The coder looks at cumulative counts only in 64ths, rounded up. */
  private interval(start: number, end: number, later: number): void {
    this.push((((start + 63) >> 6) << 14) | (((end + 63) >> 6) << 4) | later);
  }

  protected push(token: number): void {
    this.i32[this.end >> 2] = token;
    this.end += 4;
  }
}
