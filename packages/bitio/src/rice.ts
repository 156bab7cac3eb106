import { invalidData } from '@x/core';

/** Where Rice codes are read from: a `BitReader`, or an arithmetic decoder that stands in for one. */
export interface BitSource {
  readBit(): number;
  readBits(count: number): number;
}

/** Where Rice codes are written to. */
export interface BitSink {
  writeBits(value: number, count: number): void;
}

const MAX_K = 15;
const VALUE_LIMIT = 2 ** 24;

/** Folds a sign into the lowest bit: 0, -1, 1, -2, 2 become 0, 1, 2, 3, 4. */
export function foldSign(value: number): number {
  return (value << 1) ^ (value >> 31);
}

/**
 * A Rice code whose parameter follows the values: a prefix of Q ones and a zero, then `k` bits. After a prefix of 0,
 * `k` drops by one; after a longer one it rises by floor(log2 Q). Values are below 2^24.
 */
export class AdaptiveRice {
  /** The length of the next suffix, 0 to 15. */
  k: number;

  constructor(k: number) {
    this.k = k;
  }

  /** The length of the code for `value`, if it came next. */
  bits(value: number): number {
    return (value >> this.k) + 1 + this.k;
  }

  /** Moves `k` as coding `value` does. */
  adapt(value: number): void {
    const k = this.k + 31 - Math.clz32(value >> this.k);
    this.k = k < 0 ? 0 : k > MAX_K ? MAX_K : k;
  }

  /** Reads one value. */
  read(source: BitSource): number {
    let value = 0;
    while (source.readBit()) if ((value += 1 << this.k) >= VALUE_LIMIT) throw invalidData('a Rice code is too long');
    value += source.readBits(this.k);
    this.adapt(value);
    return value;
  }

  /** Reads one value and undoes {@link foldSign}. */
  readSigned(source: BitSource): number {
    const folded = this.read(source);
    return (folded >> 1) ^ -(folded & 1);
  }

  /** Writes one value. */
  write(sink: BitSink, value: number): void {
    const { k } = this;
    let ones = value >> k;
    for (; ones > 8; ones -= 8) sink.writeBits(255, 8);
    sink.writeBits((((1 << ones) - 1) << (k + 1)) | (value & ((1 << k) - 1)), ones + 1 + k);
    this.adapt(value);
  }
}
