import { SNOW_TRANSITIONS } from './snow-states';

/** A message that is not finished: the encoder's registers, and the bytes so far, which a carry may still change. */
export interface SnowMessageStart {
  range: number;
  /** The last 16 bits of the interval's lower bound, and a carry above them. */
  low: number;
  bytes: Uint8Array;
}

/** Writes what `SnowRangeDecoder` reads, method for method. */
export class SnowRangeEncoder {
  private range = 0xff00;
  /** The last 16 bits of the interval's lower bound; the rest is in `bytes`. */
  private low = 0;
  private bytes = new Uint8Array(1024);
  private length = 0;

  /** Writes one bit, 0 or 1, with the state `states[at]`. */
  bit(states: Uint8Array, at: number, bit: number): void {
    const state = states[at];
    const one = (this.range * state) >> 8;
    if (bit) {
      this.low += this.range - one;
      this.range = one;
    } else {
      this.range -= one;
    }
    states[at] = SNOW_TRANSITIONS[2 * state + bit];
    if (this.range < 256) this.shift();
  }

  /** Writes a `u` code, below 2^31, with the context that starts at `states[at]`. */
  unsigned(states: Uint8Array, at: number, value: number): void {
    this.bit(states, at, value === 0 ? 1 : 0);
    if (value === 0) return;
    const exponent = 31 - Math.clz32(value);
    for (let i = 0; i <= exponent; i++) this.bit(states, at + 1 + Math.min(i, 9), i < exponent ? 1 : 0);
    for (let i = exponent - 1; i >= 0; i--) this.bit(states, at + 22 + Math.min(i, 9), (value >> i) & 1);
  }

  /** Writes an `s` code: a `u` code and, unless that is zero, a sign. */
  signed(states: Uint8Array, at: number, value: number): void {
    const magnitude = Math.abs(value);
    this.unsigned(states, at, magnitude);
    if (magnitude !== 0) this.bit(states, at + 11 + Math.min(31 - Math.clz32(magnitude), 10), value < 0 ? 1 : 0);
  }

  /** Writes a value from 0 to 2^28 in the graded code that starts at `grade`, from -4 up. */
  graded(states: Uint8Array, at: number, grade: number, value: number): void {
    for (; grade < 28; grade++) {
      const size = 1 << Math.max(grade, 0);
      this.bit(states, at + 4 + grade, value >= size ? 1 : 0);
      if (value < size) break;
      value -= size;
    }
    for (let i = grade - 1; i >= 0; i--) this.bit(states, at + 31 - i, (value >> i) & 1);
  }

  /** The message so far, for a faster loop to go on with. */
  suspend(): SnowMessageStart {
    return { range: this.range, low: this.low, bytes: this.bytes.slice(0, this.length) };
  }

  /** Ends the message and returns it. Zero bytes may be appended to it freely. The encoder cannot be used again. */
  finish(): Uint8Array {
    this.low += 255;
    this.shift();
    return this.bytes.slice(0, this.length);
  }

  private shift(): void {
    if (this.length === this.bytes.length) {
      const grown = new Uint8Array(2 * this.length);
      grown.set(this.bytes);
      this.bytes = grown;
    }
    if (this.low > 0xffff) {
      let at = this.length - 1;
      while (this.bytes[at] === 0xff) this.bytes[at--] = 0;
      this.bytes[at]++;
    }
    this.bytes[this.length++] = this.low >> 8;
    this.low = (this.low & 255) << 8;
    this.range <<= 8;
  }
}
