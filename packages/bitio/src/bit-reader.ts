/**
 * Reads bits from the most significant end of each byte.
 *
 * Bits past the end read as zero and never throw, so a hot loop can run unchecked and test `overread` afterwards.
 */
export class BitReader {
  /** The next bit to read, counted from the first. */
  position = 0;
  private readonly bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  /** Negative after reading past the end. */
  get bitsLeft(): number {
    return 8 * this.bytes.length - this.position;
  }

  /** Whether more bits were read than there are. */
  get overread(): boolean {
    return this.bitsLeft < 0;
  }

  /** The next `count` bits (0 to 25), without moving on. */
  peek(count: number): number {
    const { bytes, position } = this;
    const at = position >>> 3;
    let word = 0;
    if (at + 3 < bytes.length) word = (bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3];
    else for (let i = at; i < bytes.length; i++) word |= bytes[i] << (24 - 8 * (i - at));
    // Two shifts, because JavaScript takes a shift by 32 as one by 0.
    return ((word << (position & 7)) >>> 1) >>> (31 - count);
  }

  /** Moves on by `count` bits. */
  skip(count: number): void {
    this.position += count;
  }

  /** One bit, as 0 or 1. */
  readBit(): number {
    const position = this.position++;
    const at = position >>> 3;
    return at < this.bytes.length ? (this.bytes[at] >> (~position & 7)) & 1 : 0;
  }

  /** An unsigned number of `count` bits (0 to 32). */
  readBits(count: number): number {
    if (count > 25) return this.readBits(count - 16) * 0x10000 + this.readBits(16);
    const value = this.peek(count);
    this.position += count;
    return value;
  }

  /** Moves on to a byte boundary. */
  align(): void {
    this.position += -this.position & 7;
  }
}
