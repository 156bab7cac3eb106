// Marks and dequantisation. The twins, with the meaning of each argument, are in src/plain/coefficients.ts.

/** @inline */
export function busyColumns(above: usize, parents: usize): i32 {
  // From the mark of column -1 on.
  const marks = load<u64>(above - 1) >> 7;
  let inherited = <i32>load<u16>(parents);
  if (inherited) {
    inherited = (inherited | (inherited << 8)) & 0x00ff00ff;
    inherited = (inherited | (inherited << 4)) & 0x0f0f0f0f;
    inherited = (inherited | (inherited << 2)) & 0x33333333;
    inherited = ((inherited | (inherited << 1)) & 0x55555555) * 3;
  }
  return (<i32>(marks | (marks >> 1) | (marks >> 2))) | inherited;
}

/** @inline */
export function activity(at: usize, stride: usize, parent: usize): i32 {
  const near = v128.load16_lane(parent, v128.load16_lane(at - 2, v128.load64_zero(at - stride - 2), 3), 4);
  const sums = i32x4.dot_i16x8_s(i16x8.abs(near), i16x8(1, 2, 1, 3, 1, 0, 0, 0));
  return i32x4.extract_lane(sums, 0) + i32x4.extract_lane(sums, 1) + i32x4.extract_lane(sums, 2);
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
