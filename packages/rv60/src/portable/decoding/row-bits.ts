import { Fault } from './layout';

/**
 * Reads the bits of one row of superblocks (format.md, 1).
 *
 * WebAssembly has no big-endian load, so the row lies in the heap back to front and is read downwards.
 * Below it are zeros for a whole superblock, so running out of bits need only be checked between superblocks.
 */
export class RowBits {
  /** The address of the next bit: eight times its byte's, plus its place in the byte. */
  cursor: number = 0;
  fault: Fault = Fault.None;
  private readonly machine: Machine;
  private readonly data: number;

  constructor(machine: Machine, data: number) {
    this.machine = machine;
    this.data = data;
  }

  /** Whether more bits were read than the row has. */
  get isOverrun(): boolean {
    return this.cursor < 8 * this.data - 1;
  }

  /** Starts on a row of this length. */
  start(bytes: number): void {
    this.cursor = 8 * (this.data + bytes) - 1;
    this.fault = Fault.None;
  }

  /** `u(n)`, for 1 to 25 bits. @inline */
  read(width: number): number {
    const value = this.machine.peekBits(this.cursor) >>> (32 - width);
    this.cursor -= width;
    return value;
  }

  /** Counts ones up to a zero, or up to `largest`: `t3` with 2, and `t4` with 3. */
  readUnary(largest: number): number {
    const ones = Math.min(Math.clz32(~this.machine.peekBits(this.cursor)), largest);
    this.cursor -= Math.min(ones + 1, largest);
    return ones;
  }

  /** `sv`. */
  readSigned(): number {
    let code = 1;
    while (!this.read(1)) {
      code = 2 * code + this.read(1);
      if (code <= 0xffff) continue;
      this.fault = Fault.VectorTooLong;
      return 0;
    }
    return code & 1 ? 0 - (code >> 1) : code >> 1;
  }

  /** `vlc`, with the table at this address. @inline */
  readSymbol(book: number): number {
    const entry = this.machine.lookUpPrefix(book, this.machine.peekBits(this.cursor));
    this.cursor -= entry & 255;
    return entry >> 8;
  }
}
