/** Writes bits from the most significant end of each byte. */
export class BitWriter {
  private view = new DataView(new ArrayBuffer(256));
  private capacity = 256;
  /** The whole bytes written, and the bits after them, which are at the top of `held`. */
  private length = 0;
  private held = 0;
  private heldCount = 0;

  /** The bits written so far. */
  get position(): number {
    return 8 * this.length + this.heldCount;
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
    if (this.length + 4 > this.capacity) this.grow();
    // Storing the whole word each time spares a branch that cannot be predicted.
    const total = this.heldCount + count;
    const word = this.held | (((value & ((1 << count) - 1)) << 1) << (31 - total));
    this.view.setInt32(this.length, word);
    this.length += total >> 3;
    this.held = word << (total & 24);
    this.heldCount = total & 7;
  }

  /** Fills the current byte with zeros. */
  align(): void {
    this.writeBits(0, -this.heldCount & 7);
  }

  /** Fills the last byte with zeros and returns a copy of all that was written. */
  finish(): Uint8Array<ArrayBuffer> {
    this.align();
    return new Uint8Array(this.view.buffer.slice(0, this.length));
  }

  private grow(): void {
    const larger = new Uint8Array((this.capacity *= 2));
    larger.set(new Uint8Array(this.view.buffer));
    this.view = new DataView(larger.buffer);
  }
}
