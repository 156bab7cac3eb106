// `SnowRangeEncoder`, on the registers of a `PacketWriter`: range, low, the address of the next byte and that of the
// last one there is room for. The transition table follows them. States are named by their address.
import { bitLength, byteAt, intAt, least, magnitude, most, setByte, setInt } from './plain-machine';

let range: i32 = 0;
let low: i32 = 0;
let position: i32 = 0;
let end: i32 = 0;
let transitions: i32 = 0;

/** Takes over the registers at `coder`. */
export function borrowCoder(coder: i32): void {
  range = intAt(coder);
  low = intAt(coder + 4);
  position = intAt(coder + 8);
  end = intAt(coder + 12);
  transitions = coder + 16;
}

/** Hands the registers back. */
export function returnCoder(coder: i32): void {
  setInt(coder, range);
  setInt(coder + 4, low);
  setInt(coder + 8, position);
}

function shift(): void {
  if (low > 0xffff) {
    let at = position - 1;
    for (; byteAt(at) === 0xff; at--) setByte(at, 0);
    setByte(at, byteAt(at) + 1);
  }
  setByte(position, low >> 8);
  position = least(position + 1, end);
  low = (low & 255) << 8;
  range <<= 8;
}

/** Writes a bit, 0 or 1, without branching on it. @inline */
export function writeBit(at: i32, bit: i32): void {
  const state = byteAt(at);
  const one = (range * state) >> 8;
  const zero = range - one;
  low += zero & -bit;
  range = zero + ((one - zero) & -bit);
  setByte(at, byteAt(transitions + 2 * state + bit));
  if (range < 256) shift();
}

/** Writes a `u` code. */
export function writeUnsigned(context: i32, value: i32): void {
  writeBit(context, value === 0 ? 1 : 0);
  const exponent = bitLength(value) - 1;
  for (let i = 0; i <= exponent; i++) writeBit(context + 1 + least(i, 9), i < exponent ? 1 : 0);
  for (let i = exponent - 1; i >= 0; i--) writeBit(context + 22 + least(i, 9), (value >> i) & 1);
}

/** Writes an `s` code. */
export function writeSigned(context: i32, value: i32): void {
  writeUnsigned(context, magnitude(value));
  if (value !== 0) writeBit(context + 11 + least(bitLength(magnitude(value)) - 1, 10), value < 0 ? 1 : 0);
}

/** Writes a value below 2^28 in the graded code that starts at `grade`. @inline */
export function writeGraded(context: i32, grade: i32, value: i32): void {
  for (; value >= 1 << most(grade, 0); grade++) {
    writeBit(context + 4 + grade, 1);
    value -= 1 << most(grade, 0);
  }
  writeBit(context + 4 + grade, 0);
  for (let i = grade - 1; i >= 0; i--) writeBit(context + 31 - i, (value >> i) & 1);
}

/** Writes the last byte of a message. */
export function finishPacket(coder: i32): void {
  borrowCoder(coder);
  low += 255;
  shift();
  returnCoder(coder);
}
