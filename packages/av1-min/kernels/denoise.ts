import { PRED_STRIDE } from '../src/portable/layout';
import { high16, low16, splat16 } from './simd';

/** Adds one neighbouring frame's weighted differences from `src` to `sums`. See the plain twin. */
export function denoiseGather(
  sums: usize,
  src: usize,
  stride: i32,
  pred: usize,
  size: i32,
  weight: i32,
  falloff: i32,
): void {
  const scale = splat16(falloff);
  const reach = splat16(32767 / falloff);
  for (let y = 0; y < size; y++, src += stride, pred += PRED_STRIDE, sums += 4 * PRED_STRIDE) {
    for (let x = 0; x < size << 1; x += 16) {
      const difference = i16x8.sub(v128.load(pred + x), v128.load(src + x));
      const relative = i16x8.mul(i16x8.min_s(i16x8.abs(difference), reach), scale);
      const near = i16x8.sub(i16x8.splat(32767), i16x8.q15mulr_sat_s(relative, relative));
      const share = i16x8.q15mulr_sat_s(i16x8.q15mulr_sat_s(near, near), splat16(weight));
      const zero = i16x8.splat(0);
      const at = sums + (x << 2);
      v128.store(at, i32x4.add(v128.load(at), i32x4.dot_i16x8_s(low16(difference, zero), low16(share, zero))));
      v128.store(
        at,
        i32x4.add(v128.load(at, 16), i32x4.dot_i16x8_s(high16(difference, zero), high16(share, zero))),
        16,
      );
      v128.store(at, i16x8.add(v128.load(at, 32), share), 32);
    }
  }
}

/** Moves `src` by the mean of the gathered differences, its own weight being 256, and clears `sums`. */
export function denoiseApply(dst: usize, src: usize, stride: i32, sums: usize, size: i32): void {
  for (let y = 0; y < size; y++, dst += stride, src += stride, sums += 4 * PRED_STRIDE) {
    for (let x = 0; x < size << 1; x += 16) {
      const at = sums + (x << 2);
      const weights = i16x8.add(v128.load(at, 32), i16x8.splat(256));
      const low = mean(v128.load(at), i32x4.extend_low_i16x8_s(weights));
      const high = mean(v128.load(at, 16), i32x4.extend_high_i16x8_s(weights));
      v128.store(dst + x, i16x8.add(v128.load(src + x), i16x8.narrow_i32x4_s(low, high)));
      for (let part = 0; part < 48; part += 16) v128.store(at + part, i32x4.splat(0));
    }
  }
}

/** @inline */
function mean(sum: v128, weight: v128): v128 {
  const quotient = f32x4.div(f32x4.convert_i32x4_s(sum), f32x4.convert_i32x4_s(weight));
  return i32x4.trunc_sat_f32x4_s(f32x4.floor(f32x4.add(quotient, f32x4.splat(0.5))));
}
