import { ByteWriter } from './byte-writer';

/** Writes bits from the most significant end of each byte. */
export class BitWriter {
  private readonly out = new ByteWriter();
  private held = 0;
  private heldCount = 0;

  /** The bits written so far. */
  get position(): number {
    return 8 * this.out.length + this.heldCount;
  }

  /** One bit. */
  writeBit(bit: number | boolean): void {
    this.writeBits(bit ? 1 : 0, 1);
  }

  /** The low `count` bits (0 to 32) of `value`. */
  writeBits(value: number, count: number): void {
    if (count > 24) {
      this.writeBits(value >>> 16, count - 16);
      count = 16;
    }
    this.held = (this.held << count) | (value & ((1 << count) - 1));
    for (this.heldCount += count; this.heldCount >= 8; this.heldCount -= 8)
      this.out.u8(this.held >> (this.heldCount - 8));
  }

  /** Fills the current byte with zeros. */
  align(): void {
    this.writeBits(0, -this.heldCount & 7);
  }

  /** Fills the last byte with zeros and returns a copy of all that was written. */
  finish(): Uint8Array<ArrayBuffer> {
    this.align();
    return this.out.finish();
  }
}
