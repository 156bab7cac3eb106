import { lookUpPrefix } from '@x/bitio';
import type { BlockBits } from './block-bits';
import { books } from './books';
import { NOISE_CLASS } from './classes';
import { MAGNITUDES, NOISE_SEEDS, TUPLE_SIZES } from './tables';
import { LARGEST_SCALE } from './side-info';

/** The coefficients in a band. */
export const BAND = 20;
const SHORT_LAG = 24;
const LONG_LAG = 55;
/** Draws are made this many at a time. */
const DRAWS = 1024;
/** The room for a class in `values`. */
const CODES = 32;

/** Reads bands of coefficients, with noise for the levels that are 0 (format.md, 6). */
export class CoefficientReader {
  /** Twice each level of a band, plus its sign bit. */
  private readonly codes = new Int32Array(BAND);
  /** The value of each such code. For level 0 the last bit is that of the draw, which is set for a positive value. */
  private readonly values = new Float64Array(CODES * MAGNITUDES.length);
  private readonly factors = Float64Array.from(
    { length: 2 * LARGEST_SCALE + 1 },
    (_, i) => 2 ** ((i - LARGEST_SCALE) / 2),
  );
  private readonly draws = new Int32Array(LONG_LAG + DRAWS);
  private drawn = 0;

  constructor() {
    MAGNITUDES.forEach((magnitudes, i) => {
      const signed = magnitudes.flatMap((magnitude, level) =>
        level ? [magnitude, -magnitude] : [-magnitude, magnitude],
      );
      this.values.set(signed, CODES * i);
    });
    this.reset();
  }

  /** Starts the noise anew. */
  reset(): void {
    this.draws.set(NOISE_SEEDS, DRAWS);
    this.drawn = this.draws.length;
  }

  /** Reads `count` coded bands into `to`, one after another. */
  read(bits: BlockBits, classes: Int32Array, scales: Int32Array, count: number, to: Float32Array): void {
    for (let band = 0; band < count; band++) {
      const isSent = classes[band] < NOISE_CLASS && bits.bitsLeft >= 0 && this.readLevels(bits, classes[band]);
      if (this.drawn + BAND > this.draws.length) this.refill();
      const factor = this.factors[scales[band] + LARGEST_SCALE];
      if (isSent) this.dequantise(to, BAND * band, CODES * classes[band], factor);
      else this.fillWithNoise(to, BAND * band, factor);
    }
  }

  /** Returns whether the band lies within the budget. */
  private readLevels(bits: BlockBits, bandClass: number): boolean {
    const { codes } = this;
    const book = books().tuples[bandClass];
    const size = TUPLE_SIZES[bandClass];
    let { position } = bits;
    for (let i = 0; i < BAND;) {
      const word = bits.peekAt(position);
      const entry = lookUpPrefix(book, word);
      let used = entry & 255;
      for (let levels = entry >> 8, end = i + size; i < end; i++, levels >>= 4) {
        // No branch on the level, which could not be foreseen.
        const hasSign = ((levels & 15) + 15) >> 4;
        codes[i] = 2 * (levels & 15) + (hasSign & ((word << used) >>> 31));
        used += hasSign;
      }
      position += used;
    }
    bits.position = position;
    return bits.bitsLeft >= 0;
  }

  private dequantise(to: Float32Array, start: number, first: number, factor: number): void {
    const { codes, values, draws } = this;
    let { drawn } = this;
    for (let i = 0; i < BAND; i++) {
      const isZero = (codes[i] - 1) >>> 31;
      to[start + i] = factor * values[first + codes[i] + (isZero & (draws[drawn] >>> 31))];
      drawn += isZero;
    }
    this.drawn = drawn;
  }

  private fillWithNoise(to: Float32Array, start: number, factor: number): void {
    const { values, draws, drawn } = this;
    for (let i = 0; i < BAND; i++) to[start + i] = factor * values[CODES * NOISE_CLASS + (draws[drawn + i] >>> 31)];
    this.drawn += BAND;
  }

  /** Keeps the last numbers, among them those not yet drawn, and works out those that follow (6.3). */
  private refill(): void {
    const { draws } = this;
    draws.copyWithin(0, DRAWS);
    for (let n = LONG_LAG; n < draws.length; n++) draws[n] = draws[n - SHORT_LAG] + draws[n - LONG_LAG];
    this.drawn -= DRAWS;
  }
}
