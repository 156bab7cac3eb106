import type { Heap } from '@x/core/kit';

/** The inverse wavelet transform. */
export interface WaveletKernels {
  /** One pass, in place, over 16-bit values. `wavelet` is 0 for 9/7 and 1 for 5/3; `scratch` is a row and 160 bytes. */
  inversePass(canvas: number, stride: number, width: number, height: number, wavelet: number, scratch: number): void;
}

/** A lifting step adds `sign * ((times * S + own * v + round) >> shift)` to each `v`, where S sums its neighbours. */
export type LiftingStep = readonly [sign: number, times: number, own: number, round: number, shift: number];

/** Steps alternate between even and odd elements, starting with the even ones. */
const STEPS_97: LiftingStep[] = [
  [-1, 3, 0, 4, 3],
  [-1, 1, 0, 0, 0],
  [1, 1, 4, 8, 4],
  [1, 3, 0, 0, 1],
];
const VERTICAL_53: LiftingStep[] = [
  [-1, 1, 0, 2, 2],
  [1, 1, 0, 0, 1],
];
const HORIZONTAL_53: LiftingStep[] = [
  [-1, 1, 0, 2, 2],
  [1, 1, 0, 1, 1],
];

/** Applies a step to every second row from `first`. Indices and strides count elements. */
export function liftColumns(
  v: Int16Array,
  top: number,
  stride: number,
  width: number,
  height: number,
  first: number,
  step: LiftingStep,
): void {
  const [sign, times, own, round, shift] = step;
  for (let y = first; y < height; y += 2) {
    const row = top + y * stride;
    const before = y > 0 ? -stride : stride;
    const after = y + 1 < height ? stride : -stride;
    for (let at = row; at < row + width; at++) {
      v[at] += sign * ((times * (v[at + before] + v[at + after]) + own * v[at] + round) >> shift);
    }
  }
}

/** Applies a step to every second element of a row from `first`. The row needs a free element at each end. */
export function liftRow(v: Int16Array, row: number, width: number, first: number, step: LiftingStep): void {
  const [sign, times, own, round, shift] = step;
  v[row - 1] = v[row + 1];
  v[row + width] = v[row + width - 2];
  for (let at = row + first; at < row + width; at += 2) {
    v[at] += sign * ((times * (v[at - 1] + v[at + 1]) + own * v[at] + round) >> shift);
  }
}

/** The plain twin of {@link WaveletKernels}. */
export function waveletTwins({ i16 }: Heap): WaveletKernels {
  return {
    inversePass(canvas, stride, width, height, wavelet, scratch) {
      const vertical = wavelet ? VERTICAL_53 : STEPS_97;
      const horizontal = wavelet ? HORIZONTAL_53 : STEPS_97;
      vertical.forEach((step, i) => liftColumns(i16, canvas >> 1, stride >> 1, width, height, i & 1, step));
      const line = (scratch >> 1) + 1;
      const evens = (width + 1) >> 1;
      for (let y = 0; y < height; y++) {
        const row = (canvas + y * stride) >> 1;
        for (let x = 0; x < width; x++) i16[line + x] = i16[row + (x >> 1) + (x & 1) * evens];
        for (let i = 0; i < horizontal.length; i++) liftRow(i16, line, width, i & 1, horizontal[i]);
        i16.copyWithin(row, line, line + width);
      }
    },
  };
}
