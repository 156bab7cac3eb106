import { invalidData } from '@x/core';

/** Reads numbers and text from bytes, big-endian unless `littleEndian` is set. Reading past the end is `invalid-data`. */
export class ByteReader {
  /** The next byte to read. */
  position = 0;
  private readonly data: Uint8Array;
  private readonly littleEndian: boolean;
  private readonly name: string;

  /** `name` says in error messages what the bytes are. */
  constructor(
    data: Uint8Array,
    { littleEndian = false, name = 'the data' }: { littleEndian?: boolean; name?: string } = {},
  ) {
    this.data = data;
    this.littleEndian = littleEndian;
    this.name = name;
  }

  /** The bytes not yet read. */
  get remaining(): number {
    return this.data.length - this.position;
  }

  /** One byte. */
  u8(): number {
    return this.data[this.take(1)];
  }

  /** An unsigned 16-bit number. */
  u16(): number {
    return this.number(2);
  }

  /** An unsigned 24-bit number. */
  u24(): number {
    return this.number(3);
  }

  /** An unsigned 32-bit number. */
  u32(): number {
    return this.number(4);
  }

  /** A signed 32-bit number. */
  i32(): number {
    return this.number(4) | 0;
  }

  /** An unsigned 64-bit number, exact up to 2^53. */
  u64(): number {
    return this.number(8);
  }

  /** A view of the next `count` bytes. */
  bytes(count: number): Uint8Array {
    const at = this.take(count);
    return this.data.subarray(at, at + count);
  }

  /** `count` bytes as one character each, as for a FourCC. */
  latin1(count: number): string {
    let text = '';
    for (const byte of this.bytes(count)) text += String.fromCharCode(byte);
    return text;
  }

  /** Moves on by `count` bytes. */
  skip(count: number): this {
    this.take(count);
    return this;
  }

  private number(size: number): number {
    const at = this.take(size);
    let value = 0;
    for (let i = 0; i < size; i++) value = value * 256 + this.data[at + (this.littleEndian ? size - 1 - i : i)];
    return value;
  }

  private take(count: number): number {
    if (!(count >= 0 && count <= this.remaining)) {
      throw invalidData(
        `${this.name} is too short: ${count} bytes are needed at byte ${this.position} of ${this.data.length}`,
      );
    }
    this.position += count;
    return this.position - count;
  }
}
