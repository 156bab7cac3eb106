import type { Heap } from '@x/core/kit';

/** Taking a plane in, and giving it a border. */
export interface PlaneKernels {
  /** Turns the bytes at the start of each row into 16-bit samples. Writes whole groups of eight. */
  widenSamples(row: number, stride: number, width: number, height: number): void;
  /** Repeats the first and the last sample of each row outwards. Both counts are at least 8. */
  extendRows(row: number, stride: number, width: number, height: number, before: number, after: number): void;
}

/** The plain twins of kernels/planes.ts. */
export function planeKernels({ u8, u16 }: Heap): PlaneKernels {
  return {
    widenSamples(row, stride, width, height) {
      for (let y = 0; y < height; y++, row += stride) {
        for (let x = (width - 1) | 7; x >= 0; x--) u16[(row >> 1) + x] = u8[row + x];
      }
    },
    extendRows(row, stride, width, height, before, after) {
      for (let y = 0, start = row >> 1; y < height; y++, start += stride >> 1) {
        u16.fill(u16[start], start - before, start);
        u16.fill(u16[start + width - 1], start + width, start + width + after);
      }
    },
  };
}
