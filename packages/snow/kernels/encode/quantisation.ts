// Plain quantisation, and finding what there is to code. The twins are in src/plain/quantisation.ts.

export function quantise(
  band: usize,
  stride: i32,
  canvas: usize,
  canvasStride: i32,
  width: i32,
  height: i32,
  reciprocal: i32,
  round: i32,
  limit: i32,
): void {
  const largestZero = i16x8.splat(<i16>min((65535 - round) / reciprocal, 32767));
  const reciprocals = i32x4.splat(reciprocal);
  const rounds = i32x4.splat(round);
  const limits = i16x8.splat(<i16>limit);
  for (let y = 0; y < height; y++, band += stride, canvas += canvasStride) {
    for (let x = 0; x < 2 * width; x += 16) {
      const values = v128.load(canvas + x);
      const magnitudes = i16x8.abs(values);
      if (!v128.any_true(i16x8.sub_sat_u(magnitudes, largestZero))) continue;
      const low = i32x4.add(i32x4.mul(i32x4.extend_low_i16x8_u(magnitudes), reciprocals), rounds);
      const high = i32x4.add(i32x4.mul(i32x4.extend_high_i16x8_u(magnitudes), reciprocals), rounds);
      const levels = i16x8.min_s(i16x8.narrow_i32x4_s(i32x4.shr_u(low, 16), i32x4.shr_u(high, 16)), limits);
      const signs = i16x8.shr_s(values, 15);
      v128.store(band + x, i16x8.sub(v128.xor(levels, signs), signs));
    }
    v128.store(band + 2 * width, i16x8.splat(0));
  }
}

export function findEvents(
  events: usize,
  activities: usize,
  band: usize,
  stride: i32,
  width: i32,
  height: i32,
  parent: usize,
  parentStride: i32,
): i32 {
  let next = events;
  const zero = i16x8.splat(0);
  for (let y = 0; y < height; y++) {
    const row = band + y * stride;
    const up = row - stride;
    const parents = parent + (y >> 1) * parentStride;
    for (let x = 0; x < width; x += 8) {
      const here = v128.or(v128.load(row + 2 * x - 2), v128.load(row + 2 * x));
      const above = v128.or(v128.load(up + 2 * x - 2), v128.load(up + 2 * x, 2));
      if (!v128.any_true(v128.or(v128.or(here, above), v128.load64_zero(parents + x)))) {
        v128.store(activities + y * stride + 2 * x, zero);
        continue;
      }
      const left = i16x8.abs(v128.load(row + 2 * x - 2));
      const near = i16x8.add(left, i16x8.abs(v128.load(up + 2 * x)));
      const corners = i16x8.add(i16x8.abs(v128.load(up + 2 * x - 2)), i16x8.abs(v128.load(up + 2 * x, 2)));
      const coarse = i16x8.abs(v128.load64_zero(parents + x));
      const far = i16x8.add(corners, i16x8.shuffle(coarse, coarse, 0, 0, 1, 1, 2, 2, 3, 3));
      const activity = i16x8.add(i16x8.add(near, near), i16x8.add(left, far));
      v128.store(activities + y * stride + 2 * x, activity);
      const either = v128.or(activity, v128.load(row + 2 * x));
      let lanes = ~i16x8.bitmask(i16x8.eq(either, zero)) & ((1 << min(width - x, 8)) - 1);
      for (; lanes; lanes &= lanes - 1, next += 4) store<i32>(next, (y << 16) + x + ctz(lanes));
    }
  }
  return (<i32>(next - events)) >> 2;
}
