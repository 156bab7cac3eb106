import { Register } from '../layout';

/** What an integer of more than 31 bits is read as. */
export const TOO_LONG: i32 = -0x80000000;

/** `SnowRangeDecoder` of @x/rangecoder, on bytes and states in the heap. A state is named by its address. */
export class RangeDecoder {
  range: i32 = 0;
  position: i32 = 0;
  private offset: i32 = 0;
  private end: i32 = 0;
  private readonly machine: Machine;
  private readonly registers: Int32Array;
  /** The address of `SNOW_TRANSITIONS`. */
  private readonly transitions: i32;

  constructor(machine: Machine, registers: i32, transitions: i32) {
    this.machine = machine;
    this.registers = machine.wordsAt(registers);
    this.transitions = transitions;
  }

  /** Goes on from the `Register`s. */
  resume(): void {
    const { registers } = this;
    this.range = registers[Register.Range];
    this.offset = registers[Register.Low];
    this.position = registers[Register.Position];
    this.end = registers[Register.End];
  }

  suspend(): void {
    const { registers } = this;
    registers[Register.Range] = this.range;
    registers[Register.Low] = this.offset;
    registers[Register.Position] = this.position;
  }

  /** Reads a bit without branching on it. @inline */
  bit(at: i32): i32 {
    const { u8 } = this.machine;
    const { range, offset } = this;
    const state = u8[at];
    const one = (range * state) >> 8;
    const zero = range - one;
    const mask = (zero - 1 - offset) >> 31;
    u8[at] = u8[this.transitions + 2 * state - mask];
    this.offset = offset - (zero & mask);
    this.narrow(zero + ((one - zero) & mask));
    return -mask;
  }

  /** `bit` for a bit that the caller branches on anyway. A zero, the usual answer, then takes few steps. @inline */
  flag(at: i32): boolean {
    const { u8 } = this.machine;
    const { range, offset } = this;
    const state = u8[at];
    const one = (range * state) >> 8;
    const zero = range - one;
    const next = this.transitions + 2 * state;
    if (offset < zero) {
      u8[at] = u8[next];
      this.narrow(zero);
      return false;
    }
    u8[at] = u8[next + 1];
    this.offset = offset - zero;
    this.narrow(one);
    return true;
  }

  /** A `u` or an `s` code, or `TOO_LONG`. @inline */
  integer(context: i32, isSigned: boolean): i32 {
    return this.flag(context) ? 0 : this.nonZero(context, isSigned);
  }

  /** The graded code that starts at `grade`. @inline */
  graded(context: i32, grade: i32): i32 {
    let value = 0;
    for (; grade < 28 && this.flag(context + 4 + grade); grade++) value += 1 << Math.max(grade, 0);
    for (let i = grade - 1; i >= 0; i--) value += this.bit(context + 31 - i) << i;
    return value;
  }

  private nonZero(context: i32, isSigned: boolean): i32 {
    let exponent = 0;
    while (this.flag(context + 1 + Math.min(exponent, 9))) if (++exponent > 30) return TOO_LONG;
    let value = 1;
    for (let i = exponent - 1; i >= 0; i--) value = 2 * value + this.bit(context + 22 + Math.min(i, 9));
    const negative = isSigned ? this.bit(context + 11 + Math.min(exponent, 10)) : 0;
    return (value ^ -negative) + negative;
  }

  /** @inline */
  private narrow(range: i32): void {
    this.range = range;
    if (range >= 256) return;
    const position = this.position++;
    this.range = range << 8;
    this.offset = (this.offset << 8) | (position < this.end ? this.machine.u8[position] : 0);
  }
}
