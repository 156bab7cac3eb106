import { clamp } from '@x/presets/portable/math';
import {
  COEF_STRIDE,
  PLAN_COLUMN_NETWORK,
  PLAN_DEQUANT_SHIFT,
  PLAN_HEIGHT_LOG2,
  PLAN_ROW_NETWORK,
  PLAN_ROW_SHIFT,
  PLAN_SCAN,
  PLAN_WIDTH_LOG2,
  PRED_STRIDE,
  SCAN_POSITION_MASK,
  SCAN_ROWS_SHIFT,
} from '../portable/layout';
import { NetworkRunner, round12 } from '../portable/reconstruct/network-runner';
import { stepAt } from './quantise';

/** The decoder's side of a transform block. */
export interface InverseKernels {
  /**
   * Dequantises, inverts the transform and adds the prediction. Decoders may differ once a value leaves the range that
   * the specification gives it, so then it writes nothing and returns 0.
   */
  reconstruct(
    dst: number,
    stride: number,
    pred: number,
    levels: number,
    eob: number,
    plan: number,
    quantiser: number,
    bitDepth: number,
    work: number,
  ): number;
}

/** The plain twin of kernels/inverse.ts. */
export function inverseKernels(machine: BaseMachine): InverseKernels {
  const { u16, i16, i32 } = machine;
  const runner = new NetworkRunner(machine);
  const values = new Int32Array(64 * 64);
  return {
    reconstruct(dst, stride, pred, levels, eob, plan, quantiser, bitDepth) {
      const field = (offset: number): number => i32[(plan + offset) >> 2];
      const width = 1 << field(PLAN_WIDTH_LOG2);
      const height = 1 << field(PLAN_HEIGHT_LOG2);
      const scan = field(PLAN_SCAN) >> 2;
      const oblong = width === 2 * height || height === 2 * width;
      let seen = 0;
      values.fill(0, 0, width * height);
      for (let i = 0; i < eob; i++) {
        const level = i16[(levels >> 1) + i];
        const position = i32[scan + i] & SCAN_POSITION_MASK;
        const magnitude = (Math.abs(level) * stepAt(i32, quantiser, position)) >> field(PLAN_DEQUANT_SHIFT);
        const value = level < 0 ? -magnitude : magnitude;
        values[((position / COEF_STRIDE) | 0) * width + (position % COEF_STRIDE)] = oblong
          ? round12(value * 2896)
          : value;
        seen |= magnitude;
      }
      const rows = i32[scan + eob - 1] >> SCAN_ROWS_SHIFT;
      for (let y = 0; y < rows; y++) seen |= runner.run(field(PLAN_ROW_NETWORK), values, y * width, 1, width);
      if (seen >> (bitDepth + 7)) return 0;

      const shift = field(PLAN_ROW_SHIFT);
      seen = 0;
      for (let i = 0; i < rows * width; i++) seen |= Math.abs((values[i] = (values[i] + ((1 << shift) >> 1)) >> shift));
      for (let x = 0; x < width; x++) seen |= runner.run(field(PLAN_COLUMN_NETWORK), values, x, width, height);
      if (seen >> 15) return 0;

      for (let y = 0; y < height; y++, dst += stride, pred += PRED_STRIDE) {
        for (let x = 0; x < width; x++) {
          u16[(dst >> 1) + x] = clamp(
            u16[(pred >> 1) + x] + ((values[y * width + x] + 8) >> 4),
            0,
            (1 << bitDepth) - 1,
          );
        }
      }
      return 1;
    },
  };
}
