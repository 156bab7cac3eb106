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
  private readonly books = books().tuples;
  /** By twice the level plus the sign bit. For level 0 that bit is the draw's, which is set for a positive value. */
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
      if (this.drawn + BAND > this.draws.length) this.refill();
      const factor = this.factors[scales[band] + LARGEST_SCALE];
      const isSent = classes[band] < NOISE_CLASS && bits.bitsLeft >= 0;
      if (!isSent || !this.readBand(bits, classes[band], to, BAND * band, factor))
        this.fillWithNoise(to, BAND * band, factor);
    }
  }

  /** Returns whether the band lies within the budget. If not, it has drawn no noise. */
  private readBand(bits: BlockBits, bandClass: number, to: Float32Array, start: number, factor: number): boolean {
    const { values, draws } = this;
    const book = this.books[bandClass];
    const size = TUPLE_SIZES[bandClass];
    const first = CODES * bandClass;
    let { position } = bits;
    let { drawn } = this;
    for (let i = start, bandEnd = start + BAND; i < bandEnd;) {
      const word = bits.peekAt(position);
      const entry = lookUpPrefix(book, word);
      let signs = word << (entry & 255);
      const drawnBefore = drawn;
      for (let levels = entry >> 8, end = i + size; i < end; i++, levels >>= 4) {
        // No branch on the level, which could not be foreseen.
        const isZero = ((levels & 15) - 1) >> 31;
        const sign = ((draws[drawn] & isZero) | (signs & ~isZero)) >>> 31;
        to[i] = factor * values[(first + ((levels & 15) << 1)) | sign];
        signs <<= 1 + isZero;
        drawn = (drawn - isZero) | 0;
      }
      position += (entry & 255) + size - (drawn - drawnBefore);
    }
    bits.position = position;
    if (bits.bitsLeft >= 0) this.drawn = drawn;
    return bits.bitsLeft >= 0;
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
