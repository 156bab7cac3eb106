// What src/portable runs on when it is compiled into the kernels. src/portable/plain-machine.ts is the twin.
import { sad, satd } from './costs';

export { average, halveRow, interpolate, interpolatedSad, predictIntra } from './pixels';

/** @inline */
export function byteAt(at: i32): i32 {
  return load<u8>(at);
}

/** @inline */
export function shortAt(at: i32): i32 {
  return load<i16>(at);
}

/** @inline */
export function intAt(at: i32): i32 {
  return load<i32>(at);
}

/** @inline */
export function setShort(at: i32, value: i32): void {
  store<i16>(at, value);
}

/** @inline */
export function setInt(at: i32, value: i32): void {
  store<i32>(at, value);
}

/** @inline */
export function fillBytes(at: i32, value: i32, count: i32): void {
  memory.fill(at, <u8>value, count);
}

/** @inline */
export function copyBytes(to: i32, from: i32, count: i32): void {
  memory.copy(to, from, count);
}

/** @inline */
export function least(a: i32, b: i32): i32 {
  return min(a, b);
}

/** @inline */
export function most(a: i32, b: i32): i32 {
  return max(a, b);
}

/** @inline */
export function bitLength(value: i32): i32 {
  return 32 - clz(abs(value));
}

/** @inline */
export function blockSad(a: i32, b: i32, stride: i32): i32 {
  return sad(a, stride, b, stride, 8, 8);
}

/** @inline */
export function predictionSatd(block: i32, stride: i32, prediction: i32): i32 {
  return satd(block, stride, prediction, 8, 8, 8);
}

/** @inline */
export function floatAt(at: i32): f64 {
  return <f64>load<f32>(at);
}

/** @inline */
export function setFloat(at: i32, value: f64): void {
  store<f32>(at, <f32>value);
}

/** @inline */
export function real(value: i32): f64 {
  return <f64>value;
}
