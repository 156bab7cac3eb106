import {
  COEF_STRIDE,
  NETWORK_INPUTS,
  NETWORK_OUTPUTS,
  NETWORK_STEPS,
  PLAN_COLUMN_NETWORK,
  PLAN_DEQUANT_SHIFT,
  PLAN_HEIGHT_LOG2,
  PLAN_ROW_NETWORK,
  PLAN_ROW_SHIFT,
  PLAN_SCAN,
  PLAN_WIDTH_LOG2,
  PRED_STRIDE,
  QUANT_AC,
  QUANT_DC,
  QUANT_WEIGHTING,
  SCAN_POSITION_MASK,
  SCAN_ROWS_SHIFT,
  STEP_END,
  STEP_HADAMARD,
  STEP_ROTATE,
  WEIGHTING_MATRIX,
} from '../src/portable/layout';
import { clip, field, splat16, storeTransposed4 } from './simd';

/** Distance between the slots of a network. Not a power of two, to spread them over the cache. */
const SLOT = 272;

/** Dequantises, inverts the transform and adds the prediction. Returns 0, without output, if a value overflows. */
export function reconstruct(
  dst: usize,
  stride: i32,
  pred: usize,
  levels: usize,
  eob: i32,
  plan: usize,
  quantiser: usize,
  bitDepth: i32,
  work: usize,
): i32 {
  const width = 1 << field(plan, PLAN_WIDTH_LOG2);
  const height = 1 << field(plan, PLAN_HEIGHT_LOG2);
  const rowNetwork: usize = load<u32>(plan, PLAN_ROW_NETWORK);
  const columnNetwork: usize = load<u32>(plan, PLAN_COLUMN_NETWORK);
  const rows = ((load<i32>(load<u32>(plan, PLAN_SCAN) + ((eob - 1) << 2)) >> SCAN_ROWS_SHIFT) + 3) & ~3;
  const columns = work + 64 * SLOT;

  for (let x = 0; x < width; x++) clear(work + x * SLOT, rows);
  if (dequantise(work, levels, eob, plan, quantiser) >> (bitDepth + 7)) return 0;
  if (exceeds(run(work, rowNetwork, rows), bitDepth + 7)) return 0;

  const shift = field(plan, PLAN_ROW_SHIFT);
  let seen = i32x4.splat(0);
  for (let x = 0; x < width; x += 4) {
    for (let y = 0; y < rows; y += 4) {
      const from = work + (y << 2);
      const a = output(from, rowNetwork, x, shift);
      const b = output(from, rowNetwork, x + 1, shift);
      const c = output(from, rowNetwork, x + 2, shift);
      const d = output(from, rowNetwork, x + 3, shift);
      seen = note(note(seen, a, b), c, d);
      const to = columns + (x << 2);
      storeTransposed4(
        input(to, columnNetwork, y),
        input(to, columnNetwork, y + 1),
        input(to, columnNetwork, y + 2),
        input(to, columnNetwork, y + 3),
        a,
        b,
        c,
        d,
      );
    }
  }
  for (let y = rows; y < height; y++) clear(input(columns, columnNetwork, y), width);
  if (exceeds(v128.or(seen, run(columns, columnNetwork, width)), 15)) return 0;

  const maximum = splat16((1 << bitDepth) - 1);
  for (let y = 0; y < height; y++, dst += stride, pred += PRED_STRIDE) {
    const slot = i32(load<u8>(columnNetwork + y, NETWORK_OUTPUTS));
    const from = columns + (slot & 127) * SLOT;
    const scale = i16x8.splat(slot & 128 ? -2048 : 2048);
    for (let x = 0; x < width << 1; x += 16) {
      const residual = i16x8.narrow_i32x4_s(v128.load(from + (x << 1)), v128.load(from + (x << 1), 16));
      const samples = clip(i16x8.add(v128.load(pred + x), i16x8.q15mulr_sat_s(residual, scale)), maximum);
      if (width == 4) v128.store64_lane(dst, samples, 0);
      else v128.store(dst + x, samples);
    }
  }
  return 1;
}

/** @inline */
function clear(slot: usize, count: i32): void {
  for (let at = slot; at < slot + (count << 2); at += 16) v128.store(at, i32x4.splat(0));
}

/** @inline */
function input(slots: usize, network: usize, index: i32): usize {
  return slots + i32(load<u8>(network + index, NETWORK_INPUTS)) * SLOT;
}

/** @inline */
function output(slots: usize, network: usize, index: i32, shift: i32): v128 {
  const slot = i32(load<u8>(network + index, NETWORK_OUTPUTS));
  const value = v128.load(slots + (slot & 127) * SLOT);
  const rounding = i32x4.splat((1 << shift) >> 1);
  return i32x4.shr_s(slot & 128 ? i32x4.sub(rounding, value) : i32x4.add(rounding, value), shift);
}

/** @inline */
function note(seen: v128, a: v128, b: v128): v128 {
  return v128.or(seen, v128.or(i32x4.abs(a), i32x4.abs(b)));
}

/** @inline */
function exceeds(seen: v128, bits: i32): bool {
  return v128.any_true(i32x4.shr_u(seen, bits));
}

/** Scatters the coefficients into the slots of the row network, and returns the union of their magnitudes. @inline */
function dequantise(slots: usize, levels: usize, eob: i32, plan: usize, quantiser: usize): i32 {
  const scan: usize = load<u32>(plan, PLAN_SCAN);
  const network: usize = load<u32>(plan, PLAN_ROW_NETWORK);
  const weighting: usize = load<u32>(quantiser, QUANT_WEIGHTING);
  const shift = field(plan, PLAN_DEQUANT_SHIFT);
  const oblong = abs(field(plan, PLAN_WIDTH_LOG2) - field(plan, PLAN_HEIGHT_LOG2)) == 1;
  let seen = 0;
  for (let i = 0; i < eob; i++) {
    const level = i32(load<i16>(levels + (i << 1)));
    if (level == 0) continue;
    const position = load<u32>(scan + (i << 2)) & SCAN_POSITION_MASK;
    const entry = load<i32>(weighting + (position << 2), WEIGHTING_MATRIX);
    const step = (field(quantiser, i == 0 ? QUANT_DC : QUANT_AC) * entry + 16) >> 5;
    const magnitude = (abs(level) * step) >> shift;
    const value = level < 0 ? -magnitude : magnitude;
    const row = position / COEF_STRIDE;
    store<i32>(
      input(slots, network, position - row * COEF_STRIDE) + (row << 2),
      oblong ? (value * 2896 + 2048) >> 12 : value,
    );
    seen |= magnitude;
  }
  return seen;
}

/** @inline */
function mix(a: v128, p: v128, b: v128, q: v128): v128 {
  return i32x4.add(i32x4.mul(a, p), i32x4.mul(b, q));
}

/** @inline */
function round12(v: v128): v128 {
  return i32x4.shr_s(i32x4.add(v, i32x4.splat(2048)), 12);
}

/** Runs a network over `lanes` transforms at once, and returns the union of all magnitudes on the way. */
function run(slots: usize, network: usize, lanes: i32): v128 {
  let seen = i32x4.splat(0);
  for (let step = network + NETWORK_STEPS; ; step += 16) {
    const kind = i32(load<u16>(step));
    if (kind == STEP_END) break;
    let a = slots + i32(load<u16>(step, 2)) * SLOT;
    let b = slots + i32(load<u16>(step, 4)) * SLOT;
    const end = a + (lanes << 2);
    if (kind == STEP_HADAMARD) {
      do {
        const x = v128.load(a);
        const y = v128.load(b);
        const sum = i32x4.add(x, y);
        const difference = i32x4.sub(x, y);
        v128.store(a, sum);
        v128.store(b, difference);
        seen = note(seen, sum, difference);
        b += 16;
      } while ((a += 16) < end);
    } else if (kind == STEP_ROTATE) {
      const matrix = v128.load16x4_s(step, 8);
      const m0 = i32x4.shuffle(matrix, matrix, 0, 0, 0, 0);
      const m1 = i32x4.shuffle(matrix, matrix, 1, 1, 1, 1);
      const m2 = i32x4.shuffle(matrix, matrix, 2, 2, 2, 2);
      const m3 = i32x4.shuffle(matrix, matrix, 3, 3, 3, 3);
      do {
        const x = v128.load(a);
        const y = v128.load(b);
        const first = round12(mix(x, m0, y, m1));
        const second = round12(mix(x, m2, y, m3));
        v128.store(a, first);
        v128.store(b, second);
        seen = note(seen, first, second);
        b += 16;
      } while ((a += 16) < end);
    } else {
      for (; a < end; a += 16) seen = v128.or(seen, adst4(a));
    }
  }
  return seen;
}

/** @inline */
function adst4(at: usize): v128 {
  const t0 = v128.load(at);
  const t2 = v128.load(at, 2 * SLOT);
  const t3 = v128.load(at, 3 * SLOT);
  const s0 = i32x4.add(mix(t0, i32x4.splat(1321), t2, i32x4.splat(3803)), i32x4.mul(t3, i32x4.splat(2482)));
  const s1 = i32x4.sub(mix(t0, i32x4.splat(2482), t2, i32x4.splat(-1321)), i32x4.mul(t3, i32x4.splat(3803)));
  const s3 = i32x4.mul(v128.load(at, SLOT), i32x4.splat(3344));
  const b7 = i32x4.add(i32x4.sub(t0, t2), t3);
  const x0 = round12(i32x4.add(s0, s3));
  const x1 = round12(i32x4.add(s1, s3));
  const x3 = round12(i32x4.sub(i32x4.add(s0, s1), s3));
  v128.store(at, x0);
  v128.store(at, x1, SLOT);
  v128.store(at, round12(i32x4.mul(b7, i32x4.splat(3344))), 2 * SLOT);
  v128.store(at, x3, 3 * SLOT);
  return note(note(i32x4.splat(0), x0, x1), b7, x3);
}
