// The `BaseMachine` of portable code in WebAssembly. Twin and contracts: src/machine.ts.
import { ROOT_BITS } from '../portable/prefix-table';
import { F32Array, F64Array, I16Array, I32Array, I8Array, U16Array, U8Array } from './runtime';

@global
export class BaseMachine {
  /** @inline */
  get i8(): I8Array {
    return changetype<I8Array>(0);
  }

  /** @inline */
  get u8(): U8Array {
    return changetype<U8Array>(0);
  }

  /** @inline */
  get i16(): I16Array {
    return changetype<I16Array>(0);
  }

  /** @inline */
  get u16(): U16Array {
    return changetype<U16Array>(0);
  }

  /** @inline */
  get i32(): I32Array {
    return changetype<I32Array>(0);
  }

  /** @inline */
  get f32(): F32Array {
    return changetype<F32Array>(0);
  }

  /** @inline */
  get f64(): F64Array {
    return changetype<F64Array>(0);
  }

  /** @inline */
  bytesAt(address: i32): U8Array {
    return changetype<U8Array>(address);
  }

  /** @inline */
  shortsAt(address: i32): I16Array {
    return changetype<I16Array>(address);
  }

  /** @inline */
  wordsAt(address: i32): I32Array {
    return changetype<I32Array>(address);
  }

  /** @inline */
  realsAt(address: i32): F64Array {
    return changetype<F64Array>(address);
  }

  /** @inline */
  fillBytes(at: i32, value: i32, count: i32): void {
    memory.fill(at, <u8>value, count);
  }

  /** @inline */
  copyBytes(to: i32, from: i32, count: i32): void {
    memory.copy(to, from, count);
  }

  /** @inline */
  clear32(at: i32): void {
    v128.store(at, i32x4.splat(0));
    v128.store(at, i32x4.splat(0), 16);
  }

  /** @inline */
  countBits(mask: i32): i32 {
    return popcnt(mask);
  }

  /** @inline */
  lowestBit(mask: i32): i32 {
    return ctz(mask);
  }

  /** @inline */
  peekBits(cursor: i32): i32 {
    return load<i32>((cursor >> 3) - 3) << (~cursor & 7);
  }

  /** @inline */
  lookUpPrefix(table: i32, bits: i32): i32 {
    const entry = load<i32>(table + 4 * (bits >>> (32 - ROOT_BITS)));
    if (entry >= 0) return entry;
    return load<i32>(table + 4 * ((~entry >> 8) + ((bits << ROOT_BITS) >>> (32 - (~entry & 255)))));
  }
}
