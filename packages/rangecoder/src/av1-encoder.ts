import { adaptAv1Cdf, edge } from './av1-cdf';

/** AV1's multi-symbol arithmetic coder, for one tile. */
export class Av1SymbolEncoder {
  private low = 0;
  private range = 32768;
  /** Bits of `low` that are waiting for a whole byte. */
  private held = 0;
  /** Bytes with room for a carry, which `finish` resolves. */
  private words = new Uint16Array(256);
  private length = 0;

  /** Codes one of `count` symbols with the distribution at `cdfs[at]`, and adapts that. */
  symbol(cdfs: Uint16Array, at: number, count: number, symbol: number): void {
    this.interval(symbol ? cdfs[at + symbol - 1] : 0, cdfs[at + symbol], count - 1 - symbol);
    adaptAv1Cdf(cdfs, at, count, symbol);
  }

  /** Codes the low `bits` bits of `value` at even odds, the highest first. */
  literal(value: number, bits: number): void {
    while (bits-- > 0) {
      const bit = (value >> bits) & 1;
      this.interval(bit << 14, 16384 << bit, 1 - bit);
    }
  }

  /** Codes the symbol that owns the cumulative counts from `start` to `end` and has `later` symbols after it. */
  interval(start: number, end: number, later: number): void {
    const top = start ? edge(this.range, start, later + 1) : this.range;
    const range = top - edge(this.range, end, later);
    const bits = Math.clz32(range) - 16;
    this.low += this.range - top;
    this.range = range << bits;
    this.shift(bits);
  }

  /** Ends the tile with its trailing bits and returns it. Nothing may be coded afterwards. */
  finish(): Uint8Array<ArrayBuffer> {
    this.low = ((this.low + 0x3fff) & ~0x3fff) | 0x4000;
    this.shift(8 - this.held);
    const bytes = new Uint8Array(this.length);
    for (let i = this.length - 1, carry = 0; i >= 0; i--, carry >>= 8) {
      carry += this.words[i];
      bytes[i] = carry;
    }
    return bytes;
  }

  private shift(bits: number): void {
    while (this.held + bits >= 8) {
      if (this.length === this.words.length) {
        const larger = new Uint16Array(2 * this.length);
        larger.set(this.words);
        this.words = larger;
      }
      const low = this.low << (8 - this.held);
      bits -= 8 - this.held;
      this.words[this.length++] = low >> 15;
      this.low = low & 0x7fff;
      this.held = 0;
    }
    this.low <<= bits;
    this.held += bits;
  }
}
