import { adaptAv1Cdf, type Av1SymbolEncoder } from '@x/rangecoder';

/** Where the syntax of a tile goes: to a counter during the search, and to a recorder once it is decided. */
export interface SymbolSink {
  /** One of `count` symbols, with row `context` of the table of distributions at `table`. */
  symbol(table: number, context: number, count: number, value: number): void;
  /** A bit that is 0 with a chance of `zeroChance` in 32768. Nothing adapts. */
  bit(zeroChance: number, value: number): void;
  /** Up to 16 bits at even odds. */
  literal(value: number, bits: number): void;
}

/** Rates count this many units to the bit. */
export const BIT = 256;

let rates: Uint16Array | undefined;

/** The rate of a symbol, by its chance in 2048. */
function rateTable(): Uint16Array {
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

  /** The rate of one symbol, with the distribution at `at`. */
  rateOf(at: number, value: number): number {
    return this.rates[(this.cdfs[at + value] - (value ? this.cdfs[at + value - 1] : 0)) >> 4];
  }

  /** Returns the rate counted since the last call. */
  take(): number {
    const { rate } = this;
    this.rate = 0;
    return rate;
  }

  symbol(table: number, context: number, count: number, value: number): void {
    this.rate += this.rateOf(table + context * (count + 1), value);
  }

  bit(zeroChance: number, value: number): void {
    this.rate += this.rates[(value ? 32768 - zeroChance : zeroChance) >> 4];
  }

  literal(_value: number, bits: number): void {
    this.rate += BIT * bits;
  }
}

const LITERAL = 1 << 28;
const MARK = 2 << 28;

/**
 * Adapts the distributions as a decoder will, and keeps the symbols for later. The loop filters are chosen from the
 * finished picture, yet their parameters stand among the blocks: marks hold those places until `replay`.
 */
export class SymbolRecorder implements SymbolSink {
  private tokens = new Int32Array(1 << 14);
  private length = 0;
  private readonly cdfs: Uint16Array;

  constructor(cdfs: Uint16Array) {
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
    this.push(LITERAL | (bits << 16) | (value & 0xffff));
  }

  /** Holds a place, which `replay` reports with the same `id`. */
  mark(id: number): void {
    this.push(MARK | id);
  }

  /** Codes and forgets what has been recorded. */
  replay(encoder: Av1SymbolEncoder, onMark: (id: number) => void): void {
    const { tokens, length } = this;
    for (let i = 0; i < length; i++) {
      const token = tokens[i];
      if (token < LITERAL) encoder.interval((token >> 14) << 6, ((token >> 4) & 1023) << 6, token & 15);
      else if (token < MARK) encoder.literal(token & 0xffff, (token >> 16) & 31);
      else onMark(token - MARK);
    }
    this.length = 0;
  }

  /** The coder looks at cumulative counts only in 64ths, rounded up. */
  private interval(start: number, end: number, later: number): void {
    this.push((((start + 63) >> 6) << 14) | (((end + 63) >> 6) << 4) | later);
  }

  private push(token: number): void {
    if (this.length === this.tokens.length) {
      const larger = new Int32Array(2 * this.length);
      larger.set(this.tokens);
      this.tokens = larger;
    }
    this.tokens[this.length++] = token;
  }
}
