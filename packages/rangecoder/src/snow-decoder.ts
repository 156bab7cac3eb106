import { invalidData } from '@x/core';
import { SNOW_TRANSITIONS } from './snow-states';

/**
 * Reads Snow's adaptive binary range code. The caller owns the states: bytes that start at 128 and that every read
 * updates. An integer takes a context, which is 32 consecutive states.
 */
export class SnowRangeDecoder {
  /** Width of the current interval. With `offset` and `position` it lets a faster loop take over and hand back. */
  range = 0xff00;
  /** Where the coded number lies within the interval. */
  offset: number;
  /** The next byte to read. Bytes past the end read as zero, and a whole message ends one byte past it. */
  position = 2;

  /** Starts on a message. Throws `invalid-data` if no encoder could have written its first two bytes. */
  constructor(private readonly bytes: Uint8Array) {
    this.offset = ((bytes[0] ?? 0) << 8) | (bytes[1] ?? 0);
    if (this.offset >= this.range) throw invalidData('range-coded data cannot start with 0xff');
  }

  /** Reads one bit with the state `states[at]`. */
  bit(states: Uint8Array, at: number): number {
    const state = states[at];
    const one = (this.range * state) >> 8;
    const zero = this.range - one;
    let bit = 0;
    if (this.offset < zero) {
      this.range = zero;
    } else {
      this.offset -= zero;
      this.range = one;
      bit = 1;
    }
    states[at] = SNOW_TRANSITIONS[2 * state + bit];
    if (this.range < 256) {
      this.range <<= 8;
      this.offset = (this.offset << 8) | (this.position < this.bytes.length ? this.bytes[this.position] : 0);
      this.position++;
    }
    return bit;
  }

  /** Reads a `u` code, below 2^31, with the context that starts at `states[at]`. */
  unsigned(states: Uint8Array, at: number): number {
    if (this.bit(states, at)) return 0;
    let exponent = 0;
    while (this.bit(states, at + 1 + Math.min(exponent, 9))) {
      if (++exponent > 30) throw invalidData('a range-coded integer has more than 31 bits');
    }
    let value = 1;
    for (let i = exponent - 1; i >= 0; i--) value = 2 * value + this.bit(states, at + 22 + Math.min(i, 9));
    return value;
  }

  /** Reads an `s` code: a `u` code and, unless that is zero, a sign. */
  signed(states: Uint8Array, at: number): number {
    const magnitude = this.unsigned(states, at);
    if (magnitude === 0) return 0;
    return this.bit(states, at + 11 + Math.min(31 - Math.clz32(magnitude), 10)) ? -magnitude : magnitude;
  }

  /** Reads the graded code of coefficients and runs. `grade`, from -4 up, is about log2 of the expected value. */
  graded(states: Uint8Array, at: number, grade: number): number {
    let passed = 0;
    for (; grade < 28 && this.bit(states, at + 4 + grade); grade++) passed += 1 << Math.max(grade, 0);
    for (let i = grade - 1; i >= 0; i--) passed += this.bit(states, at + 31 - i) << i;
    return passed;
  }
}
