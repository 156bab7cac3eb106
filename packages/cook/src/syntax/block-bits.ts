import { lookUpPrefix } from '@x/bitio';

const MASK = 0x37c511f2;
/** More than the side information of a block can read beyond its end. */
const PADDING = 256;

/** Reads the bits of one block, unmasked (format.md, 3.2). No read is checked: see `bitsLeft`. */
export class BlockBits {
  position = 0;
  budget = 0;
  private readonly bytes: Uint8Array;
  private readonly view: DataView;

  constructor(mostBytes: number) {
    this.bytes = new Uint8Array(mostBytes + PADDING);
    this.view = new DataView(this.bytes.buffer);
  }

  /** Negative once more bits were read than there are. */
  get bitsLeft(): number {
    return this.budget - this.position;
  }

  start(frame: Uint8Array, offset: number, length: number): void {
    for (let i = 0; i < length; i++) this.bytes[i] = frame[offset + i] ^ (MASK >> (24 - 8 * (i & 3)));
    this.position = 0;
    this.budget = 8 * length;
  }

  /** At least 25 bits from a position on, at the top of a 32-bit number. */
  peekAt(position: number): number {
    return this.view.getInt32(position >> 3) << (position & 7);
  }

  /** `u(n)`. */
  read(width: number): number {
    const value = this.peekAt(this.position) >>> (32 - width);
    this.position += width;
    return value;
  }

  /** `vlc(book)`. */
  readSymbol(book: Int32Array): number {
    const entry = lookUpPrefix(book, this.peekAt(this.position));
    this.position += entry & 255;
    return entry >> 8;
  }
}
