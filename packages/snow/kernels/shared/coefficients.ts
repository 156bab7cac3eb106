// Coefficient parsing and dequantisation. The twins, with the meaning of each argument, are in src/plain/coefficients.ts.

const RUN_COUNT: usize = 32;
const RUN_LENGTH: usize = 64;
const MAGNITUDES: usize = 96;

let range: u32 = 0;
let offset: u32 = 0;
let position: usize = 0;
let end: usize = 0;
let transitions: usize = 0;
let runsLeft = 0;

/** @inline */
function readBit(at: usize): u32 {
  const state = <u32>load<u8>(at);
  const one = (range * state) >> 8;
  const zero = range - one;
  const bit = <u32>(offset >= zero);
  range = select<u32>(one, zero, bit);
  offset -= zero & (0 - bit);
  store<u8>(at, load<u8>(transitions + 2 * state + bit));
  if (range < 256) refill();
  return bit;
}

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

/** `readBit` for a bit that the caller branches on anyway. A zero, the usual answer, then takes few steps. @inline */
function readFlag(at: usize): bool {
  const state = <u32>load<u8>(at);
  const one = (range * state) >> 8;
  const zero = range - one;
  if (offset < zero) {
    range = zero;
    store<u8>(at, load<u8>(transitions + 2 * state));
    if (zero < 256) refill();
    return false;
  }
  offset -= zero;
  range = one;
  store<u8>(at, load<u8>(transitions + 2 * state, 1));
  if (one < 256) refill();
  return true;
}

/** @inline */
function refill(): void {
  range <<= 8;
  offset = (offset << 8) | (position < end ? <u32>load<u8>(position) : 0);
  position++;
}

/** @inline */
function signClass(value: i32): i32 {
  return select<i32>((value >> 31) | 1, 0, value & 127);
}

/** @inline */
function magnitudeAt(at: usize): i32 {
  return abs(<i32>load<i16>(at));
}

/** @inline */
function activityOf(at: usize, parents: v128): v128 {
  const above = i16x8.abs(v128.load(at, 2));
  const corners = i16x8.add(i16x8.abs(v128.load(at)), i16x8.abs(v128.load(at, 4)));
  return i16x8.add_sat_u(i16x8.add_sat_u(i16x8.add(above, above), corners), parents);
}

/** The part of each position's activity that does not depend on its own row, saturated to 16 bits. */
function gatherActivity(activity: usize, up: usize, parent: usize, width: i32): void {
  for (let x: usize = 0; x < <usize>width; x += 16) {
    const at = up + 2 * x - 2;
    const to = activity + 2 * x;
    const parents = i16x8.abs(v128.load(parent + x));
    let low = v128.or(v128.or(v128.load(at), v128.load(at, 16)), v128.or(v128.load(at, 20), parents));
    let high = low;
    if (v128.any_true(low)) {
      low = activityOf(at, i16x8.shuffle(parents, parents, 0, 0, 1, 1, 2, 2, 3, 3));
      high = activityOf(at + 16, i16x8.shuffle(parents, parents, 4, 4, 5, 5, 6, 6, 7, 7));
    }
    v128.store(to, low);
    v128.store(to, high, 16);
  }
  store<u16>(activity + 2 * width, 1); // Ends the search for a busy position.
}

/** @inline */
function nextBusy(activity: usize, x: i32): i32 {
  while (!v128.any_true(v128.or(v128.load(activity + 2 * x), v128.load(activity + 2 * x, 16)))) x += 16;
  let lanes = v128.load(activity + 2 * x);
  if (!v128.any_true(lanes)) {
    x += 8;
    lanes = v128.load(activity + 2 * x);
  }
  return x + (ctz(~i8x16.bitmask(i16x8.eq(lanes, i16x8.splat(0)))) >> 1);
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
  activity: usize,
): i32 {
  range = load<u32>(coder);
  offset = load<u32>(coder, 4);
  position = load<u32>(coder, 8);
  end = load<u32>(coder, 12);
  transitions = coder + 16;
  runsLeft = readGraded(contexts + RUN_COUNT, 0);
  let run = readRun(contexts);
  for (let y = 0; y < height; y++) {
    const row = band + y * stride;
    const up = row - stride;
    const parentRow = parent + (y >> 1) * parentStride;
    gatherActivity(activity, up, parentRow, width);
    let left = 0;
    for (let x = 0; x < width; x++) {
      let around = <i32>load<u16>(activity + 2 * x);
      let context = 0;
      if (around | left) {
        if (around == 0xffff) {
          const at = up + 2 * x;
          around = magnitudeAt(at - 2) + 2 * magnitudeAt(at) + magnitudeAt(at + 2) + magnitudeAt(parentRow + (x & ~1));
        }
        context = 31 - clz(around + 3 * abs(left));
        if (!readFlag(contexts + context)) {
          left = 0;
          continue;
        }
      } else {
        const quiet = nextBusy(activity, x) - x;
        if (run >= quiet) {
          run -= quiet;
          x += quiet - 1;
          continue;
        }
        x += run;
        run = readRun(contexts);
      }
      const magnitude = readGraded(contexts + MAGNITUDES + 32 * context, context - 4) + 1;
      if (magnitude > 32767) return 0;
      const negative = <i32>readBit(contexts + 20 + signClass(left) + 3 * signClass(load<i16>(up + 2 * x)));
      left = (magnitude ^ -negative) + negative;
      store<i16>(row + 2 * x, left);
    }
  }
  store<u32>(coder, range);
  store<u32>(coder, offset, 4);
  store<u32>(coder, position, 8);
  return 1;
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
