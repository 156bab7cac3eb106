// Intra prediction (format.md, 7). Twins and contracts: src/plain/intra.ts.
import { CORNER_MODES, Mode, Side } from '../src/portable/layout';

/** The sum of the two neighbours that a table names for each of eight samples. @inline */
function twoTerms(border: v128, taps: usize): v128 {
  return i16x8.extadd_pairwise_i8x16_u(i8x16.swizzle(border, v128.load(taps)));
}

/** @inline */
function eightSamples(border: v128, taps: usize): v128 {
  const first = i16x8.add(twoTerms(border, taps), twoTerms(border, taps + 32));
  const second = i16x8.add(twoTerms(border, taps + 64), twoTerms(border, taps + 96));
  return i16x8.shr_u(i16x8.add(i16x8.add(first, second), i16x8.splat(4)), 3);
}

/** Four samples of a column, the first lowest. @inline */
function column(at: usize, stride: usize): u32 {
  const upper = (<u32>load<u8>(at)) | ((<u32>load<u8>(at + stride)) << 8);
  return upper | ((<u32>load<u8>(at + 2 * stride)) << 16) | ((<u32>load<u8>(at + 3 * stride)) << 24);
}

export function predictBlock(to: usize, stride: usize, mode: i32, sides: i32, taps: usize): void {
  let samples = i8x16.splat(-128);
  if (mode != Mode.Grey) {
    const above = load<u32>(to - stride);
    const left = column(to - 1, stride);
    const right = select<u32>(load<u32>(to - stride, 4), (above >> 24) * 0x01010101, sides & Side.AboveRight);
    let below = sides & Side.BelowLeft ? column(to - 1 + 4 * stride, stride) : (left >> 24) * 0x01010101;
    // The vector has room for 16 neighbours. The modes that read the corner never read the lowest on the left.
    below = select<u32>(
      (below & 0xffffff) | ((<u32>load<u8>(to - stride - 1)) << 24),
      below,
      (CORNER_MODES >> mode) & 1,
    );
    const border = i32x4(above, right, left, below);
    samples = i8x16.narrow_i16x8_u(
      eightSamples(border, taps + 128 * mode),
      eightSamples(border, taps + 128 * mode + 16),
    );
  }
  v128.store32_lane(to, samples, 0);
  v128.store32_lane(to + stride, samples, 1);
  v128.store32_lane(to + 2 * stride, samples, 2);
  v128.store32_lane(to + 3 * stride, samples, 3);
}

function sum(at: usize, step: usize, count: i32): i32 {
  let total = 0;
  for (; count > 0; count -= 2, at += 2 * step) total += <i32>load<u8>(at) + <i32>load<u8>(at + step);
  return total;
}

/** g of 7.2, for the border whose sample 7 is at `middle`. */
function gradient(middle: usize, step: usize): i32 {
  let t = 0;
  for (let k = 1; k <= 8; k++) t += k * (<i32>load<u8>(middle + k * step) - <i32>load<u8>(middle - k * step));
  return (t + (t >> 2)) >> 4;
}

function predictPlane(to: usize, stride: usize): void {
  const across = gradient(to - stride + 7, 1);
  const down = gradient(to - 1 + 7 * stride, stride);
  const ends = <i32>load<u8>(to - stride + 15) + <i32>load<u8>(to - 1 + 15 * stride);
  const ramp = i16x8.mul(i16x8.splat(<i16>across), i16x8(-7, -6, -5, -4, -3, -2, -1, 0));
  let left = i16x8.add(i16x8.splat(<i16>(16 * (ends + 1) - 7 * down)), ramp);
  const toRight = i16x8.splat(<i16>(8 * across));
  for (let y = 0; y < 16; y++, to += stride, left = i16x8.add(left, i16x8.splat(<i16>down))) {
    v128.store(to, i8x16.narrow_i16x8_u(i16x8.shr_s(left, 5), i16x8.shr_s(i16x8.add(left, toRight), 5)));
  }
}

export function predictSquare(to: usize, stride: usize, size: i32, mode: i32): void {
  if (mode == Mode.Plane) return predictPlane(to, stride);
  let line = v128.load(to - stride);
  if (mode == Mode.Grey) line = i8x16.splat(-128);
  else if (mode == Mode.Flat || mode > Mode.Plane) {
    const above = mode == Mode.FlatFromLeft ? 0 : sum(to - stride, 1, size);
    const left = mode == Mode.FlatFromAbove ? 0 : sum(to - 1, stride, size);
    const count = mode == Mode.Flat ? 2 * size : size;
    line = i8x16.splat(<i8>((above + left + (count >> 1)) >> ctz(count)));
  }
  const end = to + size * stride;
  do {
    if (mode == Mode.Horizontal) line = v128.load8_splat(to - 1);
    if (size == 16) v128.store(to, line);
    else v128.store64_lane(to, line, 0);
  } while ((to += stride) < end);
}
