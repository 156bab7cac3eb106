import { BitReader } from '../bit-reader';
import { BOOK_BYTES, LevelBook } from './code-tables';

/**
 * Reads and dequantises the levels of a 4x4 block, which RealVideo 3, 4 and 6 send alike: in four quads of 2x2.
 *
 * The tables give a quad's descriptor as two bits a level, the first lowest, with 3 for the top class. A head has a bit
 * for each further quad above those.
 */
export class LevelParser {
  private readonly machine: BaseMachine;
  private readonly bits: BitReader;
  private readonly order: Int32Array;

  /** `order` has the place of each level, in the order in which they are sent. */
  constructor(machine: BaseMachine, bits: BitReader, order: Int32Array) {
    this.machine = machine;
    this.bits = bits;
    this.order = order;
  }

  /**
   * Stores 16 coefficients at the address `to`, reading with the `LevelBook`s at the address `books`. The first `leading`
   * levels are dequantised with `leadingStep`.
   */
  readBlock(books: i32, to: i32, leading: i32, leadingStep: i32, step: i32): void {
    const machine = this.machine;
    const order = this.order;
    // The cursor stays in a register throughout: this is the hottest loop outside the kernels.
    let cursor = this.bits.cursor;
    let entry = machine.lookUpPrefix(books, machine.peekBits(cursor));
    machine.clear32(to);
    // The head's three bits move to places 1 to 3. Quad 0 is always there, described by the head itself.
    for (let quads = ((entry >> 15) & 14) | 1; quads; quads &= quads - 1) {
      const quad = machine.lowestBit(quads);
      if (quad) {
        const book = quad === 3 ? LevelBook.Corner : LevelBook.Side;
        entry = machine.lookUpPrefix(books + book * BOOK_BYTES, machine.peekBits(cursor));
      }
      cursor -= entry & 255;
      for (let classes = (entry >> 8) & 255; classes;) {
        const slot = machine.lowestBit(classes) >> 1;
        let magnitude = (classes >> (2 * slot)) & 3;
        classes ^= magnitude << (2 * slot);
        let bits = machine.peekBits(cursor);
        if (magnitude === 3) {
          // Escapes up to 23 are the excess over the top class. Those above give the width of a number that follows.
          const escape = machine.lookUpPrefix(books + LevelBook.Escape * BOOK_BYTES, bits);
          const width = Math.max((escape >> 8) - 23, 0);
          bits <<= escape & 255;
          const excess = width ? 22 + (1 << width) + (bits >>> (32 - width)) : escape >> 8;
          magnitude = (slot ? 2 : 3) + excess;
          bits <<= width;
          cursor -= (escape & 255) + width;
        }
        const sign = bits >> 31;
        const index = 4 * quad + slot;
        cursor--;
        const level = (magnitude ^ sign) - sign;
        machine.i16[(to >> 1) + order[index]] = (level * (index < leading ? leadingStep : step) + 8) >> 4;
      }
    }
    this.bits.cursor = cursor;
  }
}
