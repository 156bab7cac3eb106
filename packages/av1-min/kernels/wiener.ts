import { wideSum32 } from './simd';

/** The bytes for one row of a feature. A restoration unit is at most 384 samples wide. */
const FEATURE = 784;

/** Adds to `sums` the normal equations of a symmetric filter, from every second row. See the plain twin. */
export function wienerStatistics(
  sums: usize,
  src: usize,
  filtered: usize,
  degraded: usize,
  stride: i32,
  width: i32,
  height: i32,
  work: usize,
): void {
  const bytes = (width & ~7) << 1;
  for (let row = 0; row < height * stride; row += 2 * stride) {
    for (let x = 0; x < bytes; x += 16) {
      const at = degraded + row + x;
      const twice = i16x8.shl(v128.load(at), 1);
      for (let k = 0; k < 3; k++) {
        const down = (3 - k) * stride;
        const across = (3 - k) << 1;
        v128.store(work + k * FEATURE + x, i16x8.sub(i16x8.add(v128.load(at - down), v128.load(at + down)), twice));
        v128.store(
          work + (k + 3) * FEATURE + x,
          i16x8.sub(i16x8.add(v128.load(at - across), v128.load(at + across)), twice),
        );
      }
      v128.store(work + x, i16x8.sub(v128.load(src + row + x), v128.load(filtered + row + x)), 6 * FEATURE);
    }
    for (let i = 0; i < 6; i++) {
      for (let j = i; j < 7; j++) {
        let sum = i32x4.splat(0);
        const apart = (j - i) * FEATURE;
        for (let at = work + i * FEATURE, end = at + bytes; at < end; at += 16) {
          sum = i32x4.add(sum, i32x4.dot_i16x8_s(v128.load(at), v128.load(at + apart)));
        }
        const entry = sums + ((i * 7 + j) << 3);
        store<f64>(entry, load<f64>(entry) + wideSum32(sum));
      }
    }
  }
}
