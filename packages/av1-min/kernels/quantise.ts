import {
  COEF_STRIDE,
  PLAN_CLASS,
  PLAN_HEIGHT_LOG2,
  PLAN_RANKS,
  PLAN_SCAN,
  PLAN_WIDTH_LOG2,
  QUANT_AC,
  QUANT_DC,
  QUANT_ENERGY,
  QUANT_GAIN,
  QUANT_LAMBDA,
  QUANT_MODEL,
  QUANT_RATE,
  QUANT_TOTAL,
  QUANT_WEIGHTING,
  RATE_BASE,
  RATE_BASE_EOB,
  RATE_EOB_EXTRA,
  RATE_RANGE,
  SCAN_POSITION_MASK,
  WEIGHTING_MATRIX,
  WEIGHTING_WEIGHTS,
} from '../src/portable/layout';
import { baseContext, lastContext, rangeContext, spread, UP } from './level-contexts';
import { field, sum32 } from './simd';

const ROW = COEF_STRIDE * 4;

/** Chooses the levels with the least distortion plus rate, and returns the end of block. See the plain twin. */
export function quantise(
  levels: usize,
  coefs: usize,
  plan: usize,
  quantiser: usize,
  rates: usize,
  eobRates: usize,
  sums: usize,
): i32 {
  let eob = survey(coefs, plan, quantiser);
  if (eob == 0) return 0;
  const scan: usize = load<u32>(plan, PLAN_SCAN);
  const txClass = field(plan, PLAN_CLASS);
  const eighth = 1 << (min(field(plan, PLAN_WIDTH_LOG2), 5) + min(field(plan, PLAN_HEIGHT_LOG2), 5) - 3);
  const lambda = load<f64>(quantiser, QUANT_LAMBDA);
  const weighting: usize = load<u32>(quantiser, QUANT_WEIGHTING);
  let flatStep = field(quantiser, QUANT_AC);
  let rate = 0;
  let gain: f64 = 0;
  let total = 0;
  for (let i = eob - 1; i >= 0; i--) {
    if (i == 0) flatStep = field(quantiser, QUANT_DC);
    const entry = load<i32>(scan + (i << 2));
    const position = entry & SCAN_POSITION_MASK;
    const coef = load<i32>(coefs + (position << 2));
    const magnitude = abs(coef);
    const step = (flatStep * load<i32>(weighting + (position << 2), WEIGHTING_MATRIX) + 16) >> 5;
    const at = sums + (position << 1);
    const around = i32(load<u16>(at));
    store<u16>(at, 0);
    const base = rates + RATE_BASE + (baseContext(entry, around) << 3);
    if (magnitude << 1 <= step) {
      rate += load<u16>(base);
      store<u16>(levels + (i << 1), 0);
      continue;
    }
    const range = rates + RATE_RANGE + (rangeContext(entry, 0) << 5);
    const busyRange = rates + RATE_RANGE + (rangeContext(entry, around) << 5);
    const nearest = magnitude << 1 < 3 * step ? 1 : min(i32(f32(magnitude) / f32(step) + f32(0.5)), 32767);
    const weight = f64(load<f32>(weighting + (position << 2), WEIGHTING_WEIGHTS));
    let level = nearest;
    let levelRate = rateOf(level, base, busyRange);
    const lowerRate = level == 1 ? i32(load<u16>(base)) : rateOf(level - 1, base, busyRange);
    if (weight * f64(step) * f64(2 * magnitude - (2 * level - 1) * step) < lambda * f64(levelRate - lowerRate)) {
      level--;
      levelRate = lowerRate;
    }
    rate += levelRate;
    gain += weight * gainOf(level, magnitude, step);
    total += level;
    if (total <= 6 + level) {
      const lastBase = rates + RATE_BASE_EOB + (lastContext(i, eighth) << 3);
      const lastLevel = max(level, 1);
      const lastRate = rateOf(lastLevel, lastBase, range) + eobRate(i + 1, rates, eobRates);
      const lastGain = weight * gainOf(lastLevel, magnitude, step);
      if (i == eob - 1 || gain - lastGain < lambda * f64(rate - lastRate)) {
        forget(levels, scan, sums, i + 1, eob, txClass);
        eob = i + 1;
        level = total = lastLevel;
        rate = lastRate;
        gain = lastGain;
      }
    }
    store<i16>(levels + (i << 1), coef < 0 ? -level : level);
    if (level != 0) spread(at, level, txClass);
  }
  store<f64>(quantiser, gain, QUANT_GAIN);
  store<i32>(quantiser, rate, QUANT_RATE);
  store<i32>(quantiser, total, QUANT_TOTAL);
  return eob;
}

/** Models what coding the coefficients would gain, and returns how many are worth it. See the plain twin. */
export function appraise(coefs: usize, plan: usize, quantiser: usize): i32 {
  const width = 4 << min(field(plan, PLAN_WIDTH_LOG2), 5);
  const height = 1 << min(field(plan, PLAN_HEIGHT_LOG2), 5);
  const scale = v128.load32_splat(quantiser, QUANT_MODEL);
  const slope = v128.load32_splat(quantiser + 4, QUANT_MODEL);
  const offset = v128.load32_splat(quantiser + 8, QUANT_MODEL);
  const one = f32x4.splat(1);
  let weighting: usize = load<u32>(quantiser, QUANT_WEIGHTING);
  let energy = f32x4.splat(0);
  let cost = energy;
  let count = energy;
  const end = coefs + height * ROW;
  do {
    let x = 0;
    do {
      const coef = f32x4.convert_i32x4_s(v128.load(coefs + x));
      const square = f32x4.mul(f32x4.mul(coef, coef), v128.load(weighting + x, WEIGHTING_WEIGHTS));
      // A float's bits, read as an integer, are nearly its logarithm, and order as it does if it is not negative.
      const logarithm = f32x4.convert_i32x4_s(i32x4.sub(f32x4.add(f32x4.mul(square, scale), one), one));
      const coded = f32x4.add(f32x4.mul(logarithm, slope), offset);
      energy = f32x4.add(energy, square);
      cost = f32x4.add(cost, i32x4.min_s(square, coded));
      count = i32x4.sub(count, i32x4.lt_s(coded, square));
    } while ((x += 16) < width);
    weighting += ROW;
  } while ((coefs += ROW) < end);
  store<f64>(quantiser, sumLanes(energy), QUANT_ENERGY);
  store<f64>(quantiser, sumLanes(energy) - sumLanes(cost), QUANT_GAIN);
  return sum32(count);
}

/** @inline */
function sumLanes(v: v128): f64 {
  const low = f64(f32x4.extract_lane(v, 0)) + f64(f32x4.extract_lane(v, 1));
  return low + f64(f32x4.extract_lane(v, 2)) + f64(f32x4.extract_lane(v, 3));
}

/** Measures the energy, and finds the last coefficient that is large enough to end a block. @inline */
function survey(coefs: usize, plan: usize, quantiser: usize): i32 {
  const width = 4 << min(field(plan, PLAN_WIDTH_LOG2), 5);
  const height = 1 << min(field(plan, PLAN_HEIGHT_LOG2), 5);
  const step = i32x4.splat(field(quantiser, QUANT_AC) * 5);
  let weighting: usize = load<u32>(quantiser, QUANT_WEIGHTING);
  const hasDc = abs(load<i32>(coefs)) > (field(quantiser, QUANT_DC) * 5 * field(weighting, WEIGHTING_MATRIX)) >> 8;
  let ranks: usize = load<u32>(plan, PLAN_RANKS);
  let last = i32x4.splat(0);
  let energy = f32x4.splat(0);
  const end = coefs + height * ROW;
  do {
    let x = 0;
    do {
      const coef = v128.load(coefs + x);
      const real = f32x4.convert_i32x4_s(coef);
      const threshold = i32x4.shr_s(i32x4.mul(step, v128.load(weighting + x, WEIGHTING_MATRIX)), 8);
      energy = f32x4.add(energy, f32x4.mul(f32x4.mul(real, real), v128.load(weighting + x, WEIGHTING_WEIGHTS)));
      last = i32x4.max_s(last, v128.and(v128.load16x4_u(ranks), i32x4.gt_s(i32x4.abs(coef), threshold)));
      ranks += 8;
    } while ((x += 16) < width);
    weighting += ROW;
  } while ((coefs += ROW) < end);
  store<f64>(quantiser, sumLanes(energy), QUANT_ENERGY);
  last = i32x4.max_s(last, i32x4.shuffle(last, last, 2, 3, 2, 3));
  const eob = max(i32x4.extract_lane(last, 0), i32x4.extract_lane(last, 1));
  return eob > 1 ? eob : i32(hasDc);
}

/** @inline */
function gainOf(level: i32, magnitude: i32, step: i32): f64 {
  return f64(level * step) * f64(2 * magnitude - level * step);
}

/** @inline */
function rateOf(level: i32, base: usize, range: usize): i32 {
  if (level < 3) return 256 + i32(load<u16>(base + (level << 1)));
  const rate = 256 + i32(load<u16>(base, 6)) + i32(load<u16>(range + (min(level, 15) << 1)));
  return level < 15 ? rate : rate + ((63 - 2 * clz(level - 14)) << 8);
}

/** @inline */
function eobRate(eob: i32, rates: usize, eobRates: usize): i32 {
  const group = 32 - clz(eob - 1);
  const rate = i32(load<u16>(eobRates + (group << 1)));
  if (group < 2) return rate;
  const extra = ((eob - 1) >> (group - 2)) & 1;
  return rate + i32(load<u16>(rates + ((group - 2) << 2) + (extra << 1), RATE_EOB_EXTRA)) + ((group - 2) << 8);
}

/** @inline */
function forget(levels: usize, scan: usize, sums: usize, start: i32, end: i32, txClass: i32): void {
  const along = txClass == 2 ? UP : 2;
  for (let i = start; i < end; i++) {
    if (load<u16>(levels + (i << 1)) == 0) continue;
    const at = sums + ((load<i32>(scan + (i << 2)) & SCAN_POSITION_MASK) << 1);
    store<u32>(at - UP - 2, 0);
    store<u16>(at - 2, 0);
    store<u16>(at - 2 * UP, 0);
    store<u16>(at - 2 * along, 0);
    store<u16>(at - 3 * along, 0);
    store<u16>(at - 4 * along, 0);
  }
}
