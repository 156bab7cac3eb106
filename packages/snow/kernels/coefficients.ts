// Marks and dequantisation. The twins, with the meaning of each argument, are in src/plain/coefficients.ts.

/** @inline */
export function nextMark(marks: usize, x: i32): i32 {
  let ahead = load<u64>(marks + (x >> 3)) >> (x & 7);
  if (!ahead) {
    x &= ~7;
    do ahead = load<u64>(marks + ((x += 64) >> 3));
    while (!ahead);
  }
  return x + <i32>ctz(ahead);
}

export function scatterBand(to: usize, stride: i32, list: usize, height: i32, step: i32, bias: i32): void {
  for (; height > 0; height--, to += stride, list += 4) {
    for (; load<i32>(list); list += 4) {
      const value = <i32>load<i16>(list, 2);
      const magnitude = (abs(value) * step + bias) >> 11;
      store<i16>(to + 2 * <usize>load<u16>(list), select<i32>(-magnitude, magnitude, value < 0));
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
