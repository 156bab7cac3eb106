// Compares blocks. Twins and contracts: src/plain/match.ts.
import { TOTALS } from '../src/portable/scratch';
import { scratch, stride, total } from './fit';

/** @inline */
function rowError(a: v128, b: v128, color: v128): v128 {
  const distance = v128.and(v128.or(i8x16.sub_sat_u(a, b), i8x16.sub_sat_u(b, a)), color);
  const left = i16x8.extend_low_i8x16_u(distance);
  const right = i16x8.extend_high_i8x16_u(distance);
  return i32x4.add(i32x4.dot_i16x8_s(left, left), i32x4.dot_i16x8_s(right, right));
}

/** @inline */
export function blockError(a: usize, b: usize): i32 {
  const color = i32x4.splat(0xffffff);
  const upper = i32x4.add(
    rowError(v128.load(a), v128.load(b), color),
    rowError(v128.load(a + stride), v128.load(b + stride), color),
  );
  const third = rowError(v128.load(a + 2 * stride), v128.load(b + 2 * stride), color);
  return total(
    i32x4.add(i32x4.add(upper, third), rowError(v128.load(a + 3 * stride), v128.load(b + 3 * stride), color)),
  );
}

export function bestMatch(block: usize, corner: usize, across: i32, down: i32): i32 {
  let least = i32.MAX_VALUE;
  let best = 0;
  for (let y = 0; y < down; y++, corner += 4 * stride) {
    for (let x = 0; x < across; x++) {
      const error = blockError(block, corner + 16 * x);
      if (error >= least) continue;
      least = error;
      best = 256 * y + x;
    }
  }
  return best;
}

export function blendAhead(offset: usize, frames: usize, count: i32, limit: i32, target: usize): i32 {
  const first = load<usize>(frames) + offset;
  let kept = 0;
  for (; kept < count; kept++) {
    const block = load<usize>(frames + 4 * kept) + offset;
    if (kept > 0 && blockError(first, block) > limit) break;
    for (let half = 0; half < 8; half++) {
      const sum = scratch + TOTALS + 16 * half;
      const samples = v128.load8x8_u(block + stride * (half >> 1) + 8 * (half & 1));
      v128.store(sum, kept ? i16x8.add(samples, v128.load(sum)) : samples);
    }
  }
  const share = i16x8.splat(<i16>(32767 / kept));
  for (let row = 0; row < 4; row++) {
    const sum = scratch + TOTALS + 32 * row;
    const mean = i8x16.narrow_i16x8_u(
      i16x8.q15mulr_sat_s(v128.load(sum), share),
      i16x8.q15mulr_sat_s(v128.load(sum, 16), share),
    );
    v128.store(target + stride * row, mean);
  }
  return kept;
}

export function isOpaque(at: usize, end: usize): bool {
  let common = i32x4.splat(-1);
  for (; at < end; at += 64) {
    const left = v128.and(v128.load(at), v128.load(at, 16));
    common = v128.and(common, v128.and(left, v128.and(v128.load(at, 32), v128.load(at, 48))));
  }
  return i32x4.all_true(i32x4.ge_u(common, i32x4.splat(0xff000000)));
}
