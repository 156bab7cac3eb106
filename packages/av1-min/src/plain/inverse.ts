import type { Heap } from '@x/core';
import {
  COEF_STRIDE,
  NETWORK_INPUTS,
  NETWORK_OUTPUTS,
  NETWORK_STEPS,
  PLAN_COLUMN_NETWORK,
  PLAN_DEQUANT_SHIFT,
  PLAN_HEIGHT_LOG2,
  PLAN_ROW_NETWORK,
  PLAN_ROW_SHIFT,
  PLAN_SCAN,
  PLAN_WIDTH_LOG2,
  PRED_STRIDE,
  QUANT_AC,
  QUANT_DC,
  SCAN_POSITION_MASK,
  SCAN_ROWS_SHIFT,
  STEP_END,
  STEP_HADAMARD,
  STEP_ROTATE,
} from '../layout';
import { clamp } from '../math';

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
    quantizer: number,
    bitDepth: number,
    work: number,
  ): number;
}

const slots = /* @__PURE__ */ new Int32Array(64);
const round12 = (value: number): number => (value + 2048) >> 12;

function adst4(): number {
  const [t0, t1, t2, t3] = slots;
  const s0 = 1321 * t0 + 3803 * t2 + 2482 * t3;
  const s1 = 2482 * t0 - 1321 * t2 - 3803 * t3;
  slots[0] = round12(s0 + 3344 * t1);
  slots[1] = round12(s1 + 3344 * t1);
  slots[2] = round12(3344 * (t0 - t2 + t3));
  slots[3] = round12(s0 + s1 - 3344 * t1);
  return Math.abs(slots[0]) | Math.abs(slots[1]) | Math.abs(t0 - t2 + t3) | Math.abs(slots[3]);
}

/** Transforms `length` values, `step` apart, in place. Returns the union of all magnitudes on the way. */
export function runNetwork(
  { u8, i16 }: Heap,
  network: number,
  values: Int32Array,
  start: number,
  step: number,
  length: number,
): number {
  let seen = 0;
  for (let i = 0; i < length; i++) slots[u8[network + NETWORK_INPUTS + i]] = values[start + i * step];
  for (let at = (network + NETWORK_STEPS) >> 1; i16[at] !== STEP_END; at += 8) {
    const a = i16[at + 1];
    const b = i16[at + 2];
    const x = slots[a];
    const y = slots[b];
    if (i16[at] === STEP_HADAMARD) {
      slots[a] = x + y;
      slots[b] = x - y;
    } else if (i16[at] === STEP_ROTATE) {
      slots[a] = round12(Math.imul(x, i16[at + 4]) + Math.imul(y, i16[at + 5]));
      slots[b] = round12(Math.imul(x, i16[at + 6]) + Math.imul(y, i16[at + 7]));
    } else {
      seen |= adst4();
    }
    seen |= Math.abs(slots[a]) | Math.abs(slots[b]);
  }
  for (let i = 0; i < length; i++) {
    const slot = u8[network + NETWORK_OUTPUTS + i];
    values[start + i * step] = slot & 128 ? -slots[slot & 127] : slots[slot];
  }
  return seen;
}

/** The plain twin of kernels/inverse.ts. */
export function inverseKernels(heap: Heap): InverseKernels {
  const { u16, i16, i32 } = heap;
  const values = new Int32Array(64 * 64);
  return {
    reconstruct(dst, stride, pred, levels, eob, plan, quantizer, bitDepth) {
      const field = (offset: number): number => i32[(plan + offset) >> 2];
      const width = 1 << field(PLAN_WIDTH_LOG2);
      const height = 1 << field(PLAN_HEIGHT_LOG2);
      const scan = field(PLAN_SCAN) >> 2;
      const oblong = width === 2 * height || height === 2 * width;
      let seen = 0;
      values.fill(0, 0, width * height);
      for (let i = 0; i < eob; i++) {
        const level = i16[(levels >> 1) + i];
        const magnitude =
          (Math.abs(level) * i32[(quantizer + (i ? QUANT_AC : QUANT_DC)) >> 2]) >> field(PLAN_DEQUANT_SHIFT);
        const value = level < 0 ? -magnitude : magnitude;
        const position = i32[scan + i] & SCAN_POSITION_MASK;
        values[((position / COEF_STRIDE) | 0) * width + (position % COEF_STRIDE)] = oblong
          ? round12(value * 2896)
          : value;
        seen |= magnitude;
      }
      const rows = i32[scan + eob - 1] >> SCAN_ROWS_SHIFT;
      for (let y = 0; y < rows; y++) seen |= runNetwork(heap, field(PLAN_ROW_NETWORK), values, y * width, 1, width);
      if (seen >> (bitDepth + 7)) return 0;

      const shift = field(PLAN_ROW_SHIFT);
      seen = 0;
      for (let i = 0; i < rows * width; i++) seen |= Math.abs((values[i] = (values[i] + ((1 << shift) >> 1)) >> shift));
      for (let x = 0; x < width; x++) seen |= runNetwork(heap, field(PLAN_COLUMN_NETWORK), values, x, width, height);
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
