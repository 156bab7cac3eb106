// From predictions and residuals to pictures. The twins are in src/plain/prediction.ts.
import { MARGIN } from '../src/portable/layout';

export function addResidual(
  to: usize,
  stride: i32,
  prediction: usize,
  predictionStride: i32,
  canvas: usize,
  canvasStride: i32,
  width: i32,
  height: i32,
  gain: i32,
): void {
  const gains = i16x8.splat(<i16>gain);
  const round = i16x8.splat(8);
  const zero = i16x8.splat(0);
  // Loops test at their end, since only then does V8 keep their constants in registers.
  for (let y = 0; y < height; y++, to += stride, prediction += predictionStride, canvas += canvasStride) {
    let x: usize = 0;
    do {
      const p = prediction + 2 * x;
      const r = canvas + 2 * x;
      const low = i16x8.add_sat_s(i16x8.add(v128.load(p), round), i16x8.mul(v128.load(r), gains));
      const high = i16x8.add_sat_s(i16x8.add(v128.load(p, 16), round), i16x8.mul(v128.load(r, 16), gains));
      v128.store(to + x, i8x16.narrow_i16x8_u(i16x8.shr_s(low, 4), i16x8.shr_s(high, 4)));
      v128.store(r, zero);
      v128.store(r, zero, 16);
    } while ((x += 16) < <usize>width);
  }
}

export function extendRows(plane: usize, stride: i32, width: i32, height: i32): void {
  for (let y = 0; y < height; y++, plane += stride) {
    const first = v128.load8_splat(plane);
    const last = v128.load8_splat(plane + width - 1);
    for (let x = 0; x < MARGIN; x += 16) {
      v128.store(plane - MARGIN + x, first);
      v128.store(plane + width + x, last);
    }
  }
}

export function packRows(to: usize, from: usize, stride: i32, width: i32, height: i32): void {
  for (let y = 0; y < height; y++, to += width, from += stride) memory.copy(to, from, width);
}
