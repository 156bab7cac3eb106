/**
 * Reads bits from the most significant of each byte down.
 *
 * WebAssembly has no big-endian load, so the data lies in the heap back to front and is read downwards. No read is
 * checked: the owner leaves room below the data for all that can be read between two looks at `bitsLeft`.
 */
export class BitReader {
  /** The address of the next bit: eight times its byte's, plus its place in the byte. */
  cursor: i32 = 0;
  /** Whether an interleaved code was longer than 31 bits. */
  isCodeTooLong: boolean = false;
  protected readonly machine: BaseMachine;
  /** The cursor once all bits are read. */
  private end: i32 = 0;

  constructor(machine: BaseMachine) {
    this.machine = machine;
  }

  /** Negative once more bits were read than there are. @inline */
  get bitsLeft(): i32 {
    return this.cursor - this.end;
  }

  /** Starts on reversed bytes at an address, which must end below 2^28. */
  start(data: i32, bytes: i32): void {
    this.end = 8 * data - 1;
    this.cursor = this.end + 8 * bytes;
    this.isCodeTooLong = false;
  }

  /** The next 1 to 25 bits, which stay unread. @inline */
  peek(width: i32): i32 {
    return this.machine.peekBits(this.cursor) >>> (32 - width);
  }

  /** Reads 1 to 25 bits. @inline */
  read(width: i32): i32 {
    const value = this.peek(width);
    this.cursor -= width;
    return value;
  }

  /** Counts ones up to a zero, or up to `largest`. */
  readUnary(largest: i32): i32 {
    const ones = Math.min(Math.clz32(~this.machine.peekBits(this.cursor)), largest);
    this.cursor -= Math.min(ones + 1, largest);
    return ones;
  }

  /** An interleaved Exp-Golomb code: each bit of the value follows a 0, and a 1 ends it. */
  readUnsigned(): i32 {
    const bits = this.machine.peekBits(this.cursor);
    // The first 1 at an even place is the end. Where that is among the first 15 bits, no loop is needed.
    const pairs = Math.clz32(bits & 0xaaaa0000) >> 1;
    if (pairs > 7) return this.readLongUnsigned();
    this.cursor -= 2 * pairs + 1;
    let payload = (bits >>> 16) & 0x5555;
    payload = (payload | (payload >> 1)) & 0x3333;
    payload = (payload | (payload >> 2)) & 0x0f0f;
    payload = (payload | (payload >> 4)) & 0x00ff;
    return ((256 | payload) >> (8 - pairs)) - 1;
  }

  /** The same code for 0, 1, -1, 2, -2 and so on. @inline */
  readSigned(): i32 {
    const code = this.readUnsigned() + 1;
    const sign = 0 - (code & 1);
    return ((code >> 1) ^ sign) - sign;
  }

  /** A code of the `PrefixTable` at this address. @inline */
  readSymbol(table: i32): i32 {
    const entry = this.machine.lookUpPrefix(table, this.machine.peekBits(this.cursor));
    this.cursor -= entry & 255;
    return entry >> 8;
  }

  private readLongUnsigned(): i32 {
    let code = 1;
    while (!this.read(1)) {
      code = 2 * code + this.read(1);
      if (code <= 0xffff) continue;
      this.isCodeTooLong = true;
      return 0;
    }
    return code - 1;
  }
}
