import { BOOK_BYTES } from '@x/presets/portable/realvideo/code-tables';
import { Context } from '../context';
import { Area } from '../layout';
import { codeQp } from '../unit';
import { BIASES, EncoderArea } from '../encoder-layout';

/** The three kinds of book set, in the order of `Area.Books`. */
export const enum BookSet {
  Patterns,
  IntraLevels,
  InterLevels,
}

/**
 * Holds a superblock's syntax as tokens, so that the search can take some back, and then writes them once for each
 * codebook bias: which is the shortest shows only when the frame is done.
 *
 * A token for raw bits is `value << 5 | length`, like the entries of the encoding tables. A symbol's is negative.
 */
export class Tokens {
  /** Setting it lower takes tokens back. */
  length: i32 = 0;
  private readonly machine: Machine;
  private readonly tokens: Int32Array;
  private readonly books: Int32Array;
  private readonly outputs: Int32Array;
  /** For each bias, the bits that do not yet fill a byte, as a token. */
  private readonly leftOver: Int32Array = new Int32Array(BIASES);

  constructor(context: Context) {
    this.machine = context.machine;
    this.tokens = context.words(EncoderArea.Tokens);
    this.books = context.words(Area.Books);
    this.outputs = context.words(EncoderArea.Outputs);
  }

  /** `u(n)`, for up to 16 bits. @inline */
  put(value: i32, width: i32): void {
    this.tokens[this.length++] = (value << 5) | width;
  }

  /** `t3` (largest 2) or `t4` (largest 3). */
  putUnary(value: i32, largest: i32): void {
    if (value < largest) this.put((2 << value) - 2, value + 1);
    else this.put((1 << largest) - 1, largest);
  }

  /** `sv`. */
  putSigned(value: i32): void {
    const code = value ? 2 * Math.abs(value) + (value >>> 31) : 1;
    for (let bit = 30 - Math.clz32(code); bit >= 0; bit--) this.put((code >> bit) & 1, 2);
    this.put(1, 1);
  }

  /** `vlc`. @inline */
  putSymbol(set: BookSet, book: i32, symbol: i32): void {
    this.tokens[this.length++] = ~(((book * BOOK_BYTES + 4 * symbol) << 2) | set);
  }

  /** Empties the outputs. */
  startRow(): void {
    for (let bias = 0; bias < BIASES; bias++) {
      this.outputs[2 * bias + 1] = 0;
      this.leftOver[bias] = 0;
    }
  }

  /** Writes out the tokens of a superblock. */
  flush(qp: i32, isLastInRow: boolean): void {
    const bytes = this.machine.u8;
    for (let bias = 0; bias < BIASES; bias++) {
      const sets = 3 * codeQp(qp, bias);
      let to = this.outputs[2 * bias] + this.outputs[2 * bias + 1];
      let held = this.leftOver[bias] >> 5;
      let count = this.leftOver[bias] & 31;
      for (let i = 0; i < this.length; i++) {
        let token = this.tokens[i];
        if (token < 0) token = this.machine.i32[(this.books[sets + (~token & 3)] + (~token >> 2)) >> 2];
        held = (held << (token & 31)) | (token >> 5);
        for (count += token & 31; count >= 8; count -= 8) bytes[to++] = held >> (count - 8);
      }
      if (isLastInRow && count > 0) bytes[to++] = held << (8 - count);
      this.outputs[2 * bias + 1] = to - this.outputs[2 * bias];
      this.leftOver[bias] = ((held & 255) << 5) | count;
    }
    this.length = 0;
  }
}
