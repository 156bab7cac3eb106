/** Collects bytes in a buffer that grows. Numbers are big-endian unless `littleEndian` is set. Calls chain. */
export class ByteWriter {
  /** The bytes written so far. */
  length = 0;
  private buffer = new Uint8Array(256);
  private readonly littleEndian: boolean;

  constructor({ littleEndian = false }: { littleEndian?: boolean } = {}) {
    this.littleEndian = littleEndian;
  }

  /** The low 8 bits of `value`. */
  u8(value: number): this {
    const at = this.reserve(1);
    this.buffer[at] = value;
    return this;
  }

  /** A 16-bit number; negative ones in two's complement. */
  u16(value: number): this {
    return this.number(value, 2);
  }

  /** A 24-bit number. */
  u24(value: number): this {
    return this.number(value, 3);
  }

  /** A 32-bit number; negative ones in two's complement. */
  u32(value: number): this {
    return this.number(value, 4);
  }

  /** A 64-bit number, exact up to 2^53. */
  u64(value: number): this {
    return this.number(value, 8);
  }

  /** Bytes as they are. */
  bytes(bytes: ArrayLike<number>): this {
    const at = this.reserve(bytes.length);
    this.buffer.set(bytes, at);
    return this;
  }

  /** `count` zero bytes. */
  zeros(count: number): this {
    this.reserve(count);
    return this;
  }

  /** One byte a character, as for a FourCC. */
  latin1(text: string): this {
    for (let i = 0; i < text.length; i++) this.u8(text.charCodeAt(i));
    return this;
  }

  /** A copy of all that was written. */
  finish(): Uint8Array<ArrayBuffer> {
    return this.buffer.slice(0, this.length);
  }

  private number(value: number, size: number): this {
    const at = this.reserve(size);
    for (let i = 0; i < size; i++, value = Math.floor(value / 256)) {
      this.buffer[at + (this.littleEndian ? i : size - 1 - i)] = value;
    }
    return this;
  }

  private reserve(count: number): number {
    const at = this.length;
    this.length += count;
    if (this.length > this.buffer.length) {
      const larger = new Uint8Array(Math.max(this.length, 2 * this.buffer.length));
      larger.set(this.buffer);
      this.buffer = larger;
    }
    return at;
  }
}
