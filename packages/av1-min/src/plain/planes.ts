import type { Heap } from '@x/core/kit';

/** Taking a plane in, and giving it a border. */
export interface PlaneKernels {
  /**
   * Turns rows of bytes, `packed` apart, into rows of 16-bit samples in the same place, whose `stride` is no less.
   * Writes whole groups of eight.
   */
  widenSamples(start: number, stride: number, packed: number, width: number, height: number): void;
  /** Repeats the first and the last sample of each row outwards. Both counts are at least 8. */
  extendRows(row: number, stride: number, width: number, height: number, before: number, after: number): void;
}

/** The plain twins of kernels/planes.ts. */
export function planeKernels({ u8, u16 }: Heap): PlaneKernels {
  return {
    widenSamples(start, stride, packed, width, height) {
      for (let y = height - 1; y >= 0; y--) {
        for (let x = (width - 1) | 7; x >= 0; x--) u16[((start + y * stride) >> 1) + x] = u8[start + y * packed + x];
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
