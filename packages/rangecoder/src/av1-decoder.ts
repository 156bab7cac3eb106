import { adaptAv1Cdf, edge } from './av1-cdf';

/** Reads one tile of AV1's multi-symbol arithmetic code. Past the end of the data it reads zeros. */
export class Av1SymbolDecoder {
  private readonly bytes: Uint8Array;
  private position = 0;
  /** The distance from the code point to the top of the interval. */
  private value = 0;
  private range = 32768;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
    this.shift(15);
  }

  /** Reads one of `count` symbols with the distribution at `cdfs[at]`, and adapts that. */
  symbol(cdfs: Uint16Array, at: number, count: number): number {
    let symbol = 0;
    let top = this.range;
    let bottom = edge(this.range, cdfs[at], count - 1);
    while (this.value < bottom) {
      symbol++;
      top = bottom;
      bottom = edge(this.range, cdfs[at + symbol], count - 1 - symbol);
    }
    this.narrow(top, bottom);
    adaptAv1Cdf(cdfs, at, count, symbol);
    return symbol;
  }

  /** Reads `bits` bits at even odds, the highest first. */
  literal(bits: number): number {
    let value = 0;
    while (bits-- > 0) {
      const middle = edge(this.range, 16384, 1);
      const bit = this.value < middle ? 1 : 0;
      this.narrow(bit ? middle : this.range, bit ? 0 : middle);
      value = 2 * value + bit;
    }
    return value;
  }

  private narrow(top: number, bottom: number): void {
    const bits = Math.clz32(top - bottom) - 16;
    this.range = (top - bottom) << bits;
    this.value -= bottom;
    this.shift(bits);
  }

  private shift(bits: number): void {
    for (; bits > 0; bits--, this.position++) {
      const byte = this.bytes.at(this.position >>> 3) ?? 0;
      this.value = 2 * this.value + (~(byte >> (7 - (this.position & 7))) & 1);
    }
  }
}
