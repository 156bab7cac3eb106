// The arithmetic of a block's colours, shared by painting and by the encoder's trials.
import { zipHigh8, zipLow8 } from '@x/presets/kernels/lanes';
import { COLOR, SPREAD, WIDE } from '../src/portable/record';

/** What chroma adds to red, green and blue, as 32-bit lanes. @inline */
function chromaOffsets(space: v128, u: i32, v: i32): v128 {
  const pair = i32x4.splat(((u - 128) & 0xffff) | ((v - 128) << 16));
  return i32x4.shr_s(i32x4.add(i32x4.dot_i16x8_s(pair, space), i32x4.splat(128)), 8);
}

/** The two end colours of a flat, narrow or wide record, as RGBA in the first eight bytes. Alpha is arbitrary. @inline */
export function endColors(at: usize, space: v128): v128 {
  const y = <i32>load<u8>(at, COLOR);
  const u = <i32>load<u8>(at, COLOR + 1);
  const v = <i32>load<u8>(at, COLOR + 2);
  let first: v128;
  let second: v128;
  if (load<u8>(at) == WIDE) {
    const dy = <i32>load<i8>(at, SPREAD);
    const du = <i32>load<i8>(at, SPREAD + 1);
    const dv = <i32>load<i8>(at, SPREAD + 2);
    first = i32x4.add(chromaOffsets(space, u - du, v - dv), i32x4.splat(y - dy));
    second = i32x4.add(chromaOffsets(space, u + du, v + dv), i32x4.splat(y + dy));
  } else {
    const d = <i32>load<u8>(at, SPREAD);
    first = i32x4.add(chromaOffsets(space, u, v), i32x4.splat(y - (d >> 1)));
    second = i32x4.add(first, i32x4.splat(d));
  }
  const both = i16x8.narrow_i32x4_s(first, second);
  return i8x16.narrow_i16x8_u(both, both);
}

/** Eight mixes of two 16-bit values, given 16 times the first and their difference. @inline */
export function mix(base: v128, difference: v128, weights: v128): v128 {
  return i16x8.shr_u(i16x8.add(base, i16x8.mul(difference, weights)), 4);
}

/** Sixteen mixes of two values, as bytes. @inline */
export function mixAll(first: i32, second: i32, weights: v128): v128 {
  const base = i16x8.splat(<i16>(first << 4));
  const difference = i16x8.splat(<i16>(second - first));
  return i8x16.narrow_i16x8_u(
    mix(base, difference, i16x8.extend_low_i8x16_u(weights)),
    mix(base, difference, i16x8.extend_high_i8x16_u(weights)),
  );
}

/** One end of component `i` of a planar record; `sign` is -1 or 1. @inline */
export function planarEnd(at: usize, i: i32, sign: i32): i32 {
  return max(0, min(255, <i32>load<u8>(at + i, COLOR) + sign * <i32>load<i8>(at + i, SPREAD)));
}

/** `pairs` holds U - 128 and V - 128 of eight pixels as signed bytes. @inline */
function channelHalf(luma: v128, pairs: v128, weights: v128): v128 {
  const half = i32x4.splat(128);
  const low = i32x4.shr_s(i32x4.add(i32x4.dot_i16x8_s(i16x8.extend_low_i8x16_s(pairs), weights), half), 8);
  const high = i32x4.shr_s(i32x4.add(i32x4.dot_i16x8_s(i16x8.extend_high_i8x16_s(pairs), weights), half), 8);
  return i16x8.add(luma, i16x8.narrow_i32x4_s(low, high));
}

/** Red, green or blue of sixteen pixels. `weights` points to that channel's pair of chroma weights. @inline */
export function toRgb(weights: usize, y: v128, u: v128, v: v128): v128 {
  const pair = v128.load32_splat(weights);
  const bias = i8x16.splat(-128);
  return i8x16.narrow_i16x8_u(
    channelHalf(i16x8.extend_low_i8x16_u(y), v128.xor(zipLow8(u, v), bias), pair),
    channelHalf(i16x8.extend_high_i8x16_u(y), v128.xor(zipHigh8(u, v), bias), pair),
  );
}
