import type { Heap } from '@x/core/kit';
import { clip8 } from '@x/presets/portable/math';
import { CORNER_MODES, Mode, Side } from '../portable/layout';

/** Intra prediction in place (format.md, 7). The mode is one whose neighbours exist. */
export interface IntraKernels {
  /** A 4x4 block with these `Side`s. `taps` is the address of `intraTaps()`. */
  predictBlock(to: number, stride: number, mode: Mode, sides: number, taps: number): void;
  /** A square of 16, or of 8 in any mode but the plane. */
  predictSquare(to: number, stride: number, size: number, mode: Mode): void;
}

export function intraKernels({ u8 }: Heap): IntraKernels {
  const border = new Uint8Array(16);

  function gradient(middle: number, step: number): number {
    let t = 0;
    for (let k = 1; k <= 8; k++) t += k * (u8[middle + k * step] - u8[middle - k * step]);
    return (t + (t >> 2)) >> 4;
  }

  function flatValue(to: number, stride: number, size: number, mode: Mode): number {
    if (mode === Mode.Grey) return 128;
    let sum = 0;
    for (let i = 0; i < size; i++) {
      if (mode !== Mode.FlatFromLeft) sum += u8[to - stride + i];
      if (mode !== Mode.FlatFromAbove) sum += u8[to - 1 + i * stride];
    }
    return Math.round(sum / (mode === Mode.Flat ? 2 * size : size));
  }

  function predictSquare(to: number, stride: number, size: number, mode: Mode): void {
    let sampleAt: (x: number, y: number) => number;
    if (mode === Mode.Vertical) sampleAt = (x) => u8[to - stride + x];
    else if (mode === Mode.Horizontal) sampleAt = (_, y) => u8[to - 1 + y * stride];
    else if (mode === Mode.Plane) {
      const centre = 16 * (u8[to - stride + 15] + u8[to - 1 + 15 * stride] + 1);
      const [across, down] = [gradient(to - stride + 7, 1), gradient(to - 1 + 7 * stride, stride)];
      sampleAt = (x, y) => clip8((centre + (x - 7) * across + (y - 7) * down) >> 5);
    } else {
      const value = flatValue(to, stride, size, mode);
      sampleAt = () => value;
    }
    for (let y = 0; y < size; y++) for (let x = 0; x < size; x++) u8[to + y * stride + x] = sampleAt(x, y);
  }

  return {
    predictSquare,

    predictBlock(to, stride, mode, sides, taps) {
      if (mode === Mode.Grey) return predictSquare(to, stride, 4, mode);
      for (let i = 0; i < 8; i++) {
        border[i] = u8[to - stride + (sides & Side.AboveRight ? i : Math.min(i, 3))];
        border[8 + i] = u8[to - 1 + stride * (sides & Side.BelowLeft ? i : Math.min(i, 3))];
      }
      if ((CORNER_MODES >> mode) & 1) border[15] = u8[to - stride - 1];
      for (let sample = 0; sample < 16; sample++) {
        let sum = 4;
        for (let pair = 0, at = taps + 128 * mode + 2 * sample; pair < 4; pair++, at += 32) {
          sum += border[u8[at]] + border[u8[at + 1]];
        }
        u8[to + (sample >> 2) * stride + (sample & 3)] = sum >> 3;
      }
    },
  };
}
