import { bitLength } from '@x/presets/portable/math';
import { Register } from '../layout';

/** `SnowRangeEncoder` of @x/rangecoder, on bytes and states in the heap. A state is named by its address. */
export class RangeEncoder {
  private range: i32 = 0;
  private low: i32 = 0;
  private position: i32 = 0;
  /** The last byte that there is room for. A packet that reaches it is too long. */
  private end: i32 = 0;
  private readonly machine: BaseMachine;
  private readonly registers: Int32Array;
  /** The address of `SNOW_TRANSITIONS`. */
  private readonly transitions: i32;

  constructor(machine: BaseMachine, registers: i32, transitions: i32) {
    this.machine = machine;
    this.registers = machine.wordsAt(registers);
    this.transitions = transitions;
  }

  /** Goes on from the `Register`s. */
  resume(): void {
    const { registers } = this;
    this.range = registers[Register.Range];
    this.low = registers[Register.Low];
    this.position = registers[Register.Position];
    this.end = registers[Register.End];
  }

  suspend(): void {
    const { registers } = this;
    registers[Register.Range] = this.range;
    registers[Register.Low] = this.low;
    registers[Register.Position] = this.position;
  }

  /** Writes a bit, 0 or 1, without branching on it. @inline */
  bit(at: i32, bit: i32): void {
    const { u8 } = this.machine;
    const state = u8[at];
    const one = (this.range * state) >> 8;
    const zero = this.range - one;
    const range = zero + ((one - zero) & -bit);
    this.low += zero & -bit;
    this.range = range;
    u8[at] = u8[this.transitions + 2 * state + bit];
    if (range < 256) this.shift();
  }

  /** Writes a `u` code. */
  unsigned(context: i32, value: i32): void {
    this.bit(context, value === 0 ? 1 : 0);
    const exponent = bitLength(value) - 1;
    for (let i = 0; i <= exponent; i++) this.bit(context + 1 + Math.min(i, 9), i < exponent ? 1 : 0);
    for (let i = exponent - 1; i >= 0; i--) this.bit(context + 22 + Math.min(i, 9), (value >> i) & 1);
  }

  /** Writes an `s` code. */
  signed(context: i32, value: i32): void {
    this.unsigned(context, Math.abs(value));
    if (value !== 0) this.bit(context + 11 + Math.min(bitLength(Math.abs(value)) - 1, 10), value < 0 ? 1 : 0);
  }

  /** Writes a value below 2^28 in the graded code that starts at `grade`. @inline */
  graded(context: i32, grade: i32, value: i32): void {
    for (; value >= 1 << Math.max(grade, 0); grade++) {
      this.bit(context + 4 + grade, 1);
      value -= 1 << Math.max(grade, 0);
    }
    this.bit(context + 4 + grade, 0);
    for (let i = grade - 1; i >= 0; i--) this.bit(context + 31 - i, (value >> i) & 1);
  }

  /** Writes the last byte of a message. */
  finish(): void {
    this.low += 255;
    this.shift();
  }

  private shift(): void {
    const { u8 } = this.machine;
    const { low, position } = this;
    if (low > 0xffff) {
      let at = position - 1;
      for (; u8[at] === 0xff; at--) u8[at] = 0;
      u8[at] += 1;
    }
    u8[position] = low >> 8;
    this.position = Math.min(position + 1, this.end);
    this.low = (low & 255) << 8;
    this.range <<= 8;
  }
}
