import { Context } from '../context';
import { Area, BOOK_BYTES, LevelBook } from '../layout';
import { lowestBit } from '../unit';
import { RowBits } from './row-bits';

/**
 * Reads and dequantises groups of levels (format.md, 5.4 and 9.1).
 *
 * The tables give a descriptor as two bits a level, the first lowest, with 3 for the top class. A head has a bit for
 * each further quad above those.
 */
export class LevelParser {
  private readonly machine: Machine;
  private readonly bits: RowBits;
  private readonly order: Int32Array;

  constructor(context: Context, bits: RowBits) {
    this.machine = context.machine;
    this.bits = bits;
    this.order = context.words(Area.LevelOrder);
  }

  /** Stores a group's 16 coefficients at the address `to`. The first is dequantised with `firstStep`. */
  readGroup(books: number, to: number, firstStep: number, step: number): void {
    const machine = this.machine;
    const order = this.order;
    // The cursor stays in a register throughout: this is the hottest loop outside the kernels.
    let cursor = this.bits.cursor;
    let entry = machine.lookUpPrefix(books, machine.peekBits(cursor));
    machine.clearGroup(to);
    for (let quads = ((entry >> 15) & 14) | 1; quads; quads &= quads - 1) {
      const quad = lowestBit(quads);
      if (quad)
        entry = machine.lookUpPrefix(
          books + (quad === 3 ? LevelBook.Corner : LevelBook.Side) * BOOK_BYTES,
          machine.peekBits(cursor),
        );
      cursor -= entry & 255;
      for (let classes = (entry >> 8) & 255; classes;) {
        const slot = lowestBit(classes) >> 1;
        let magnitude = (classes >> (2 * slot)) & 3;
        classes ^= magnitude << (2 * slot);
        let bits = machine.peekBits(cursor);
        if (magnitude === 3) {
          const escape = machine.lookUpPrefix(books + LevelBook.Escape * BOOK_BYTES, bits);
          const width = Math.max((escape >> 8) - 23, 0);
          bits <<= escape & 255;
          magnitude = (slot ? 2 : 3) + (width ? 22 + (1 << width) + (bits >>> (32 - width)) : escape >> 8);
          bits <<= width;
          cursor -= (escape & 255) + width;
        }
        const sign = bits >> 31;
        const index = 4 * quad + slot;
        cursor--;
        machine.i16[(to >> 1) + order[index]] = (((magnitude ^ sign) - sign) * (index ? step : firstStep) + 8) >> 4;
      }
    }
    this.bits.cursor = cursor;
  }
}
