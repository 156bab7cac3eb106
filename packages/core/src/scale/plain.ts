import type { Heap } from '../heap';

type AcrossKernel = (
  line: number,
  firsts: number,
  count: number,
  bitDepth: number,
  weights: number,
  taps: number,
  out: number,
) => void;

/** Weights are words with 14 fraction bits, and `taps` is a multiple of 4. A line holds 16-bit values in 32-bit integers. */
export interface ScaleKernels {
  /** Blends `taps` rows, `stride` bytes apart, into a line. `count` is a multiple of 8. */
  filterDown(
    rows: number,
    stride: number,
    count: number,
    bitDepth: number,
    weights: number,
    taps: number,
    line: number,
  ): void;
  /** Makes `count` samples, a multiple of 4. Each has its own weights, and in `firsts` the place where they start. */
  filterAcross: AcrossKernel;
  /** The same for pixels of four samples. */
  filterAcrossRgba: AcrossKernel;
}

export function plainScale({ u8, u16, i16, i32 }: Heap): ScaleKernels {
  const across =
    (channels: number): AcrossKernel =>
    (line, firsts, count, bitDepth, weights, taps, out) => {
      const [shift, peak] = [30 - bitDepth, (1 << bitDepth) - 1];
      const [samples, start] = bitDepth > 8 ? [u16, out >> 1] : [u8, out];
      for (let x = 0; x < count; x++) {
        for (let channel = 0; channel < channels; channel++) {
          const first = (line >> 2) + channels * i32[(firsts >> 2) + x] + channel;
          let sum = 1 << (shift - 1);
          for (let k = 0; k < taps; k++)
            sum = (sum + Math.imul(i32[first + channels * k], i16[(weights >> 1) + x * taps + k])) | 0;
          samples[start + channels * x + channel] = Math.max(0, Math.min(peak, sum >> shift));
        }
      }
    };
  return {
    filterDown(rows, stride, count, bitDepth, weights, taps, line) {
      const shift = bitDepth - 2;
      const [samples, start, step] = bitDepth > 8 ? [u16, rows >> 1, stride >> 1] : [u8, rows, stride];
      for (let x = 0; x < count; x++) {
        let sum = 1 << (shift - 1);
        for (let k = 0; k < taps; k++)
          sum = (sum + Math.imul(samples[start + k * step + x], i16[(weights >> 1) + k])) | 0;
        i32[(line >> 2) + x] = sum >> shift;
      }
    },
    filterAcross: across(1),
    filterAcrossRgba: across(4),
  };
}
