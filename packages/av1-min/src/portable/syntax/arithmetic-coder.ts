import { TOKEN_CDEF, TOKEN_LITERAL } from '../layout';
import { Places } from '../setup';

/**
 * AV1's arithmetic coder, over tokens. It writes a tile in pieces, each to the same address. A piece's first byte is not
 * part of the tile: it is the carry that is still to be added to the pieces before.
 */
export class ArithmeticCoder {
  private readonly bytes: Uint8Array;
  private readonly tokens: Int32Array;
  private length: i32 = 0;
  private low: i32 = 0;
  private range: i32 = 32768;
  /** Bits of `low` that are waiting for a whole byte. */
  private held: i32 = 0;

  constructor(machine: BaseMachine, { bytes, tokens }: Places) {
    this.bytes = machine.bytesAt(bytes);
    this.tokens = machine.wordsAt(tokens);
  }

  /** Makes a piece of `count` tokens, and returns its length. cdef_idx is `cdefIndex`, in `cdefBits` bits. */
  code(count: i32, cdefIndex: i32, cdefBits: i32): i32 {
    this.startPiece();
    for (let i = 0; i < count; i++) {
      const token = this.tokens[i];
      if (token < TOKEN_LITERAL) this.interval(token >> 14, (token >> 4) & 1023, token & 15);
      else if (token === TOKEN_CDEF) this.literal(cdefIndex, cdefBits);
      else this.literal(token & 0xffff, (token >> 16) & 31);
    }
    return this.length;
  }

  /** Makes the last piece of a tile, with its trailing bits, and returns its length. Another tile may follow. */
  finish(): i32 {
    this.startPiece();
    this.low = ((this.low + 0x3fff) & ~0x3fff) | 0x4000;
    this.shift(8 - this.held);
    this.low = 0;
    this.range = 32768;
    return this.length;
  }

  private startPiece(): void {
    this.bytes[0] = 0;
    this.length = 1;
  }

  private literal(value: i32, bits: i32): void {
    while (bits-- > 0) {
      const bit = (value >> bits) & 1;
      this.interval(bit << 8, 256 << bit, 1 - bit);
    }
  }

  /** Codes the symbol that owns the counts from `start` to `end`, in 512ths, and has `later` symbols after it. @inline */
  private interval(start: i32, end: i32, later: i32): void {
    const unit = this.range >> 8;
    const top = start ? ((unit * (512 - start)) >> 1) + 4 * (later + 1) : this.range;
    const range = top - ((unit * (512 - end)) >> 1) - 4 * later;
    const bits = Math.clz32(range) - 16;
    this.low += this.range - top;
    this.range = range << bits;
    this.shift(bits);
  }

  /** @inline */
  private shift(bits: i32): void {
    while (this.held + bits >= 8) {
      const low = this.low << (8 - this.held);
      bits -= 8 - this.held;
      this.emit(low >> 15);
      this.low = low & 0x7fff;
      this.held = 0;
    }
    this.low <<= bits;
    this.held += bits;
  }

  /** Appends a byte, which may have a carry above it. */
  private emit(value: i32): void {
    const { bytes } = this;
    bytes[this.length] = value;
    for (let at = this.length++ - 1; value > 255; at--) {
      value = (value >> 8) + bytes[at];
      bytes[at] = value;
    }
  }
}
