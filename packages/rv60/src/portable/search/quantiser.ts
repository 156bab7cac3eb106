import { BOOK_BYTES, LevelBook } from '@x/presets/portable/realvideo/code-tables';
import { floorLog2 } from '@x/presets/portable/math';
import { Area } from '../layout';
import { descriptorTerm, escapeSymbol, escapeWidth, MAX_LEVEL, topClass } from '../syntax/codes';
import { SearchContext } from './search-context';

/** What {@link Quantiser.quantise} returns for a group with no level. */
export const EMPTY = -0x10000000;

/**
 * Chooses the levels of a group by rate and distortion, with the true lengths of the codes.
 *
 * A gain is the squared coefficient error that some levels take away, less lambda times their bits.
 */
export class Quantiser {
  /** The address of the plane's level books. */
  books: i32 = 0;
  lambda: i32 = 0;
  step: i32 = 0;
  /** For the group's first coefficient. */
  firstStep: i32 = 0;
  private readonly machine: EncoderMachine;
  private readonly order: Int32Array;
  /** The inverse of `order`. */
  private readonly places: Int32Array = new Int32Array(16);
  /** By place in the order of sending: each coefficient's magnitude, its level's magnitude, and that level's gain. */
  private readonly sizes: Int32Array = new Int32Array(16);
  private readonly magnitudes: Int32Array = new Int32Array(16);
  private readonly gains: Int32Array = new Int32Array(16);
  private readonly descriptors: Int32Array = new Int32Array(4);
  private readonly quadGains: Int32Array = new Int32Array(4);
  /** A bit for each place whose level was rounded to more than 0. The others' entries are stale. */
  private present: i32 = 0;

  constructor(search: SearchContext) {
    const order = search.context.words(Area.LevelOrder);
    this.machine = search.machine;
    this.order = order;
    for (let index = 0; index < 16; index++) this.places[order[index]] = index;
  }

  /** Writes the levels for the coefficients at an address to `levels[to]` and on, and returns their gain. */
  quantise(coefficients: i32, levels: Int32Array, to: i32): i32 {
    const first = coefficients >> 1;
    const possible = this.round(first);
    if (!possible) return EMPTY;
    for (let quad = 1; quad < 4; quad++) {
      if (possible & (8 >> quad))
        this.quadGains[quad] = this.trim(quad, quad === 3 ? LevelBook.Corner : LevelBook.Side, 0, 0);
    }
    const flags = this.chooseQuads(possible & 7);
    const gain = this.trim(0, LevelBook.Head, 3, flags) + this.gainOfQuads(flags);
    for (let index = 0; index < 16; index++) levels[to + index] = 0;
    for (let rest = this.present; rest; rest &= rest - 1) {
      const index = this.machine.lowestBit(rest);
      const sign = this.machine.i16[first + this.order[index]] >> 31;
      if ((flags | 8) & (8 >> (index >> 2))) levels[to + index] = (this.magnitudes[index] ^ sign) - sign;
    }
    return gain;
  }

  /** Rounds to the nearest levels. Returns 8, 4, 2 and 1 for the quads that have any. */
  private round(first: i32): i32 {
    let possible = 0;
    this.present = 0;
    for (let quad = 0; quad < 4; quad++) {
      this.descriptors[quad] = 0;
      this.quadGains[quad] = 0;
    }
    for (let rest = this.machine.findLarge(first << 1, this.firstStep >> 3); rest; rest &= rest - 1) {
      const size = Math.abs(this.machine.i16[first + this.machine.lowestBit(rest)]);
      const index = this.places[this.machine.lowestBit(rest)];
      const step = index ? this.step : this.firstStep;
      if (8 * size <= step) continue;
      const magnitude = 8 * size < 3 * step ? 1 : Math.min(((8 * size + step) / (2 * step)) | 0, MAX_LEVEL);
      this.sizes[index] = size;
      this.magnitudes[index] = magnitude;
      this.gains[index] = this.gainOf(index, magnitude);
      this.quadGains[index >> 2] += this.gains[index];
      this.descriptors[index >> 2] += descriptorTerm(magnitude, index & 3);
      this.present |= 1 << index;
      possible |= 8 >> (index >> 2);
    }
    return possible;
  }

  /** Lowers the levels of a quad where that pays, and returns its gain. Its symbol is `descriptor << shift | flags`. */
  private trim(quad: i32, book: LevelBook, shift: i32, flags: i32): i32 {
    let descriptor = this.descriptors[quad];
    let symbolCost = this.costOf(book, (descriptor << shift) | flags);
    let gain = this.quadGains[quad];
    for (let rest = (this.present >> (4 * quad)) & 15; rest;) {
      const slot = floorLog2(rest);
      const index = 4 * quad + slot;
      const magnitude = this.magnitudes[index];
      rest ^= 1 << slot;
      const lowered = descriptor - descriptorTerm(magnitude, slot) + descriptorTerm(magnitude - 1, slot);
      if (!(lowered | flags)) continue;
      const cost = this.costOf(book, (lowered << shift) | flags);
      const change = (magnitude > 1 ? this.gainOf(index, magnitude - 1) : 0) - this.gains[index];
      if (change <= cost - symbolCost) continue;
      this.magnitudes[index] = magnitude - 1;
      descriptor = lowered;
      symbolCost = cost;
      gain += change;
    }
    return gain - symbolCost;
  }

  /** Which of the further quads to send, as the head's flags. The group stays non-empty. */
  private chooseQuads(possible: i32): i32 {
    const head = this.descriptors[0] << 3;
    let best = 0;
    let bestGain = head ? -this.costOf(LevelBook.Head, head) : EMPTY;
    for (let flags = possible; flags; flags = (flags - 1) & possible) {
      const gain = this.gainOfQuads(flags) - this.costOf(LevelBook.Head, head | flags);
      if (gain <= bestGain) continue;
      best = flags;
      bestGain = gain;
    }
    return best;
  }

  /** @inline */
  private gainOfQuads(flags: i32): i32 {
    return (
      (flags & 4 ? this.quadGains[1] : 0) + (flags & 2 ? this.quadGains[2] : 0) + (flags & 1 ? this.quadGains[3] : 0)
    );
  }

  /** The gain of one level that is not 0, with its sign and its escape. @inline */
  private gainOf(index: i32, magnitude: i32): i32 {
    const restored = (magnitude * (index ? this.step : this.firstStep) + 2) >> 2;
    const excess = magnitude - topClass(index & 3);
    const gain = restored * (2 * this.sizes[index] - restored) - this.lambda;
    return excess < 0
      ? gain
      : gain - this.costOf(LevelBook.Escape, escapeSymbol(excess)) - this.lambda * escapeWidth(excess);
  }

  /** @inline */
  private costOf(book: LevelBook, symbol: i32): i32 {
    return this.lambda * (this.machine.i32[((this.books + book * BOOK_BYTES) >> 2) + symbol] & 31);
  }
}
