import type { Heap } from '@x/core/kit';
import { liftColumns, liftRow, type LiftingStep } from './wavelet';

/** The residual and its transform. */
export interface ForwardKernels {
  /** Puts 16 times the source less its prediction on the canvas, in groups of eight columns. `shift` is 4 if lossless, or 0. */
  subtractPrediction(
    canvas: number,
    canvasStride: number,
    source: number,
    stride: number,
    prediction: number,
    predictionStride: number,
    width: number,
    height: number,
    shift: number,
  ): void;
  /** The mirror image of `inversePass`. */
  forwardPass(canvas: number, stride: number, width: number, height: number, wavelet: number, scratch: number): void;
}

/** Forward steps start with the odd elements. The second of the 9/7 takes away (S + 4v) / 20. */
const STEPS_97: LiftingStep[] = [
  [-1, 3, 0, 0, 1],
  [-1, 3277, 13108, 32768, 16],
  [1, 1, 0, 0, 0],
  [1, 3, 0, 4, 3],
];
const VERTICAL_53: LiftingStep[] = [
  [-1, 1, 0, 0, 1],
  [1, 1, 0, 2, 2],
];
const HORIZONTAL_53: LiftingStep[] = [
  [-1, 1, 0, 1, 1],
  [1, 1, 0, 2, 2],
];

/** The plain twins of {@link ForwardKernels}. */
export function forwardTwins({ u8, i16 }: Heap): ForwardKernels {
  return {
    subtractPrediction(canvas, canvasStride, source, stride, prediction, predictionStride, width, height, shift) {
      const columns = (width + 7) & ~7;
      const round = shift ? 7 : 0;
      for (let y = 0; y < height; y++, canvas += canvasStride, source += stride, prediction += predictionStride) {
        for (let x = 0; x < columns; x++)
          i16[(canvas >> 1) + x] = (16 * u8[source + x] - i16[(prediction >> 1) + x] + round) >> shift;
      }
    },

    forwardPass(canvas, stride, width, height, wavelet, scratch) {
      const vertical = wavelet ? VERTICAL_53 : STEPS_97;
      const horizontal = wavelet ? HORIZONTAL_53 : STEPS_97;
      const line = (scratch >> 1) + 1;
      const evens = (width + 1) >> 1;
      for (let y = 0; y < height; y++) {
        const row = (canvas + y * stride) >> 1;
        i16.copyWithin(line, row, row + width);
        for (let i = 0; i < horizontal.length; i++) liftRow(i16, line, width, ~i & 1, horizontal[i]);
        for (let x = 0; x < width; x++) i16[row + (x >> 1) + (x & 1) * evens] = i16[line + x];
      }
      vertical.forEach((step, i) => liftColumns(i16, canvas >> 1, stride >> 1, width, height, ~i & 1, step));
    },
  };
}
