// Coefficient parsing and dequantisation. The twins, with the meaning of each argument, are in src/plain/coefficients.ts.
import { MAGNITUDES, RUN_COUNT, RUN_LENGTH, SIGNS } from '../../src/portable/states';
import { borrowCoder, readBit, readFlag, returnCoder } from './range-decoder';

/** The columns whose marks, with a neighbour on each side, one 64-bit load brings. */
const SPAN = 48;

let runsLeft = 0;

/** @inline */
function readGraded(context: usize, grade: i32): i32 {
  let value = 0;
  for (; grade < 28 && readFlag(context + 4 + grade); grade++) value += 1 << max(grade, 0);
  for (let i = grade - 1; i >= 0; i--) value += readBit(context + 31 - i) << i;
  return value;
}

function readRun(contexts: usize): i32 {
  return runsLeft-- > 0 ? readGraded(contexts + RUN_LENGTH, 3) : i32.MAX_VALUE;
}

/** @inline */
function signClass(value: i32): i32 {
  return select<i32>((value >> 31) | 1, 0, value & 127);
}

/** @inline */
function magnitudeAt(at: usize): i32 {
  return abs(<i32>load<i16>(at));
}

/** Doubles each of 24 bits. @inline */
function doubleBits(bits: u64): u64 {
  bits = (bits | (bits << 16)) & 0x0000ffff0000ffff;
  bits = (bits | (bits << 8)) & 0x00ff00ff00ff00ff;
  bits = (bits | (bits << 4)) & 0x0f0f0f0f0f0f0f0f;
  bits = (bits | (bits << 2)) & 0x3333333333333333;
  return ((bits | (bits << 1)) & 0x5555555555555555) * 3;
}

export function readBand(
  coder: usize,
  contexts: usize,
  band: usize,
  stride: i32,
  width: i32,
  height: i32,
  parent: usize,
  parentStride: i32,
  marks: usize,
): i32 {
  borrowCoder(coder);
  runsLeft = readGraded(contexts + RUN_COUNT, 0);
  let run = readRun(contexts);
  for (let y = 0; y < height; y++, band += stride) {
    let parents = parent + (y >> 1) * parentStride;
    for (let span = band, rest = width; rest > 0; rest -= SPAN, span += 2 * SPAN, parents += SPAN) {
      const count = min(rest, SPAN);
      const above = load<u64>(marks + ((span - stride) >> 4) - 1);
      const inherited = load<u32>(marks + (parents >> 4)) & 0xffffff;
      // A bit for each position with some activity. Those beyond the span end the search for the next.
      let busy = ((above | (above >> 1) | (above >> 2)) >> 7) | (<u64>(load<i16>(span - 2) != 0));
      if (!(busy | inherited) && run >= count) {
        run -= count;
        continue;
      }
      busy |= doubleBits(inherited) | (u64.MAX_VALUE << count);
      for (let x = 0; ; x++) {
        const quiet = <i32>ctz(busy >> x);
        let context = 0;
        if (run >= quiet) {
          run -= quiet;
          x += quiet;
          if (x >= count) break;
          const before = span + 2 * x - 2;
          const up = before - stride;
          const corners = abs(<i32>load<i16>(up)) + abs(<i32>load<i16>(up, 4));
          const sides = 2 * abs(<i32>load<i16>(up, 2)) + 3 * magnitudeAt(before);
          context = 31 - clz(corners + sides + magnitudeAt(parents + (x & ~1)));
          if (!readFlag(contexts + context)) continue;
        } else {
          x += run;
          run = readRun(contexts);
        }
        const magnitude = readGraded(contexts + MAGNITUDES + 32 * context, context - 4) + 1;
        if (magnitude > 32767) return 0;
        const at = span + 2 * x;
        const signs = signClass(load<i16>(at - 2)) + 3 * signClass(load<i16>(at - stride));
        const negative = <i32>readBit(contexts + SIGNS + signs);
        store<i16>(at, (magnitude ^ -negative) + negative);
        store<u8>(marks + (at >> 4), (<i32>load<u8>(marks + (at >> 4))) | (1 << (x & 7)));
        busy |= (<u64>2) << x;
      }
    }
  }
  returnCoder(coder);
  return 1;
}

export function scatterBand(
  canvas: usize,
  canvasStride: i32,
  band: usize,
  stride: i32,
  marks: usize,
  height: i32,
  step: i32,
  bias: i32,
): void {
  const end = band + height * stride;
  for (let group = band; group < end; group += 128) {
    for (let bits = load<u64>(marks + (group >> 4)); bits; bits &= bits - 1) {
      const at = group + 2 * <usize>ctz(bits);
      if (at >= end) return;
      for (; at >= band + stride; band += stride) canvas += canvasStride;
      const value = <i32>load<i16>(at);
      const magnitude = (abs(value) * step + bias) >> 11;
      store<i16>(canvas + at - band, select<i32>(-magnitude, magnitude, value < 0));
      store<i16>(at, 0);
      store<u8>(marks + (at >> 4), 0);
    }
  }
}

export function dequantise(
  canvas: usize,
  canvasStride: i32,
  band: usize,
  stride: i32,
  width: i32,
  height: i32,
  step: i32,
  bias: i32,
): void {
  const steps = i32x4.splat(step << 5);
  const biases = i32x4.splat(bias << 5);
  for (let y = 0; y < height; y++, canvas += canvasStride, band += stride) {
    for (let x: usize = 0; x < <usize>(2 * width); x += 16) {
      let values = v128.load(band + x);
      if (v128.any_true(values)) {
        const magnitudes = i16x8.abs(values);
        // Scaled by 32, bits 11 to 26 of the product are the upper half of each lane.
        const low = i32x4.add(i32x4.mul(i32x4.extend_low_i16x8_u(magnitudes), steps), biases);
        const high = i32x4.add(i32x4.mul(i32x4.extend_high_i16x8_u(magnitudes), steps), biases);
        const scaled = i16x8.narrow_i32x4_s(i32x4.shr_s(low, 16), i32x4.shr_s(high, 16));
        const signs = v128.or(i16x8.shr_s(values, 15), i16x8.min_u(values, i16x8.splat(1)));
        values = i16x8.mul(scaled, signs);
      }
      v128.store(canvas + x, values);
    }
  }
}
