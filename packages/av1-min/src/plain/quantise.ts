import type { Heap } from '@x/core/kit';
import { floorLog2 } from '@x/presets/portable/math';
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
} from '../portable/layout';
import { baseContext, lastContext, rangeContext, spreadLevel } from '../portable/syntax/level-contexts';

/** Rate-distortion optimised quantisation. Every squared error is weighted as the quantiser says. */
export interface QuantiseKernels {
  /**
   * Writes 16-bit levels in scan order, leaves its results in `quantiser` and returns the end of block.
   *
   * It walks the scan backwards, so every context is exact. Each level is the nearest one or the one below. While few
   * levels have been kept, it also considers dropping them all and ending the block at the present coefficient.
   * `eobRates` has the rate of each eob_pt. `sums` is a table of level sums that is zero before and after.
   */
  quantise(
    levels: number,
    coefs: number,
    plan: number,
    quantiser: number,
    rates: number,
    eobRates: number,
    sums: number,
  ): number;
  /**
   * A quick stand-in for `quantise`, which leaves the energy and the gain, net of the priced rate, in `quantiser`. A
   * coefficient c costs the lesser of c^2 and offset + slope * log(1 + scale * c^2), where the bits of a float serve as
   * its logarithm. Returns for how many it is the latter.
   */
  appraise(coefs: number, plan: number, quantiser: number): number;
}

const gainOf = (level: number, magnitude: number, step: number): number =>
  level * step * (2 * magnitude - level * step);

/** The indices, among 32-bit values, of a quantiser's matrix and of its weights. */
const matrixOf = (i32: Int32Array, quantiser: number): number =>
  (i32[(quantiser + QUANT_WEIGHTING) >> 2] + WEIGHTING_MATRIX) >> 2;
const weightsOf = (i32: Int32Array, quantiser: number): number =>
  (i32[(quantiser + QUANT_WEIGHTING) >> 2] + WEIGHTING_WEIGHTS) >> 2;

/** The step of the coefficient at a position. */
export function stepAt(i32: Int32Array, quantiser: number, position: number): number {
  return (
    (i32[(quantiser + (position ? QUANT_AC : QUANT_DC)) >> 2] * i32[matrixOf(i32, quantiser) + position] + 16) >> 5
  );
}

/** Measures the energy in four single-precision lanes, and finds the last coefficient that may end the block. */
function survey({ u16, i32, f32 }: Heap, f64: Float64Array, coefs: number, plan: number, quantiser: number): number {
  const width = 1 << Math.min(i32[(plan + PLAN_WIDTH_LOG2) >> 2], 5);
  const height = 1 << Math.min(i32[(plan + PLAN_HEIGHT_LOG2) >> 2], 5);
  const ranks = i32[(plan + PLAN_RANKS) >> 2] >> 1;
  const [matrix, weights] = [matrixOf(i32, quantiser), weightsOf(i32, quantiser)];
  const threshold = (step: number, position: number): number =>
    (i32[(quantiser + step) >> 2] * 5 * i32[matrix + position]) >> 8;
  let energy = 0;
  let eob = 0;
  for (let lane = 0; lane < 4; lane++) {
    let sum = 0;
    for (let y = 0; y < height; y++) {
      for (let x = lane; x < width; x += 4) {
        const coef = i32[(coefs >> 2) + y * COEF_STRIDE + x];
        sum = Math.fround(sum + Math.fround(Math.fround(coef * coef) * f32[weights + y * COEF_STRIDE + x]));
        if (Math.abs(coef) > threshold(QUANT_AC, y * COEF_STRIDE + x)) eob = Math.max(eob, u16[ranks + y * width + x]);
      }
    }
    energy += sum;
  }
  f64[(quantiser + QUANT_ENERGY) >> 3] = energy;
  return eob > 1 ? eob : Number(Math.abs(i32[coefs >> 2]) > threshold(QUANT_DC, 0));
}

function appraiser({ i32, f32 }: Heap, f64: Float64Array): QuantiseKernels['appraise'] {
  const { fround } = Math;
  const float = new Float32Array(1);
  const bits = new Int32Array(float.buffer);
  return (coefs, plan, quantiser) => {
    const width = 1 << Math.min(i32[(plan + PLAN_WIDTH_LOG2) >> 2], 5);
    const height = 1 << Math.min(i32[(plan + PLAN_HEIGHT_LOG2) >> 2], 5);
    const model = (quantiser + QUANT_MODEL) >> 2;
    const weights = weightsOf(i32, quantiser);
    let [energy, cost, count] = [0, 0, 0];
    for (let lane = 0; lane < 4; lane++) {
      let laneEnergy = 0;
      let laneCost = 0;
      for (let y = 0; y < height; y++) {
        for (let x = lane; x < width; x += 4) {
          const coef = i32[(coefs >> 2) + y * COEF_STRIDE + x];
          const square = fround(fround(coef * coef) * f32[weights + y * COEF_STRIDE + x]);
          float[0] = fround(square * f32[model]) + 1;
          const coded = fround(fround(fround(bits[0] - 0x3f800000) * f32[model + 1]) + f32[model + 2]);
          laneEnergy = fround(laneEnergy + square);
          laneCost = fround(laneCost + Math.min(square, coded));
          if (coded < square) count++;
        }
      }
      energy += laneEnergy;
      cost += laneCost;
    }
    f64[(quantiser + QUANT_ENERGY) >> 3] = energy;
    f64[(quantiser + QUANT_GAIN) >> 3] = energy - cost;
    return count;
  };
}

/** The rate of a level that is not zero, sign included. */
function rateOf(u16: Uint16Array, level: number, base: number, range: number): number {
  if (level < 3) return 256 + u16[base + level];
  const golomb = level < 15 ? 0 : 2 * floorLog2(level - 14) + 1;
  return 256 + u16[base + 3] + u16[range + Math.min(level, 15)] + 256 * golomb;
}

function eobRate(u16: Uint16Array, eob: number, rates: number, eobRates: number): number {
  const group = floorLog2(eob - 1) + 1;
  const rate = u16[(eobRates >> 1) + group];
  if (group < 2) return rate;
  const extra = ((eob - 1) >> (group - 2)) & 1;
  return rate + u16[((rates + RATE_EOB_EXTRA) >> 1) + 2 * (group - 2) + extra] + 256 * (group - 2);
}

/** The plain twin of kernels/quantise.ts. */
export function quantiseKernels(heap: Heap): QuantiseKernels {
  const { u16, i16, i32, f32 } = heap;
  const f64 = new Float64Array(u16.buffer);
  return {
    appraise: appraiser(heap, f64),
    quantise(levels, coefs, plan, quantiser, rates, eobRates, sums) {
      let eob = survey(heap, f64, coefs, plan, quantiser);
      if (eob === 0) return 0;
      const scan = i32[(plan + PLAN_SCAN) >> 2] >> 2;
      const count =
        1 << (Math.min(i32[(plan + PLAN_WIDTH_LOG2) >> 2], 5) + Math.min(i32[(plan + PLAN_HEIGHT_LOG2) >> 2], 5));
      const lambda = f64[(quantiser + QUANT_LAMBDA) >> 3];
      const ranges = (rates + RATE_RANGE) >> 1;
      let rate = 0;
      let gain = 0;
      let total = 0;
      for (let i = eob - 1; i >= 0; i--) {
        const entry = i32[scan + i];
        const step = stepAt(i32, quantiser, entry & SCAN_POSITION_MASK);
        const weight = f32[weightsOf(i32, quantiser) + (entry & SCAN_POSITION_MASK)];
        const coef = i32[(coefs >> 2) + (entry & SCAN_POSITION_MASK)];
        const magnitude = Math.abs(coef);
        const at = (sums >> 1) + (entry & SCAN_POSITION_MASK);
        const base = ((rates + RATE_BASE) >> 1) + 4 * baseContext(entry, u16[at]);
        const range = ranges + 16 * rangeContext(entry, u16[at]);
        u16[at] = i16[(levels >> 1) + i] = 0;
        if (2 * magnitude <= step) {
          rate += u16[base];
          continue;
        }
        let level =
          2 * magnitude < 3 * step ? 1 : Math.min(Math.fround(Math.fround(magnitude / step) + 0.5) | 0, 32767);
        let levelRate = rateOf(u16, level, base, range);
        const lowerRate = level === 1 ? u16[base] : rateOf(u16, level - 1, base, range);
        if (weight * step * (2 * magnitude - (2 * level - 1) * step) < lambda * (levelRate - lowerRate)) {
          level--;
          levelRate = lowerRate;
        }
        rate += levelRate;
        gain += weight * gainOf(level, magnitude, step);
        total += level;
        if (total <= 6 + level) {
          const lastBase = ((rates + RATE_BASE_EOB) >> 1) + 4 * lastContext(i, count);
          const lastLevel = Math.max(level, 1);
          const lastRate =
            rateOf(u16, lastLevel, lastBase, ranges + 16 * rangeContext(entry, 0)) +
            eobRate(u16, i + 1, rates, eobRates);
          const lastGain = weight * gainOf(lastLevel, magnitude, step);
          if (i === eob - 1 || gain - lastGain < lambda * (rate - lastRate)) {
            for (let j = 0; j < i; j++) u16[(sums >> 1) + (i32[scan + j] & SCAN_POSITION_MASK)] = 0;
            eob = i + 1;
            level = total = lastLevel;
            rate = lastRate;
            gain = lastGain;
          }
        }
        i16[(levels >> 1) + i] = coef < 0 ? -level : level;
        if (level) spreadLevel(u16, at, level, i32[(plan + PLAN_CLASS) >> 2]);
      }
      f64[(quantiser + QUANT_GAIN) >> 3] = gain;
      i32[(quantiser + QUANT_RATE) >> 2] = rate;
      i32[(quantiser + QUANT_TOTAL) >> 2] = total;
      return eob;
    },
  };
}
