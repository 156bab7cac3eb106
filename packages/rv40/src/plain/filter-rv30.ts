import type { Heap } from '@x/core/kit';
import { clip8, limit } from '@x/presets/portable/math';
import { Macroblock } from '../portable/layout';
import { RV30_CLIPS } from '../syntax/tables';
import { field, rowPlanes } from './planes';

export interface Rv30FilterKernels {
  /** Filters the left and top segments of a row of `count` macroblocks (format.md, 10.4). `above` is 0 in the first row. */
  filterRv30(
    luma: number,
    chroma: number,
    stride: number,
    count: number,
    records: number,
    above: number,
    work: number,
  ): void;
}

export function rv30FilterKernels({ u8, i32 }: Heap): Rv30FilterKernels {
  function filterSegment(q0: number, across: number, along: number, clip: number): void {
    for (let line = 0; clip > 0 && line < 4; line++, q0 += along) {
      const p0 = q0 - across;
      const delta = limit((4 * (u8[q0] - u8[p0]) + u8[p0 - across] - u8[q0 + across]) >> 3, clip);
      u8[p0] = clip8(u8[p0] + delta);
      u8[q0] = clip8(u8[q0] - delta);
    }
  }

  return {
    filterRv30(luma, chroma, stride, count, records, above) {
      for (const { at, side, firstBit } of rowPlanes(luma, chroma, stride)) {
        /** The clip of block (x, y) if it is marked. Row -1 is in the macroblocks above. */
        const clipAt = (x: number, y: number, bit = firstBit): number | undefined => {
          const [row, column] = [y < 0 ? above : records, Math.floor(x / side)];
          const isMarked =
            (field(i32, row, column, Macroblock.Marked) >> (bit + side * (y & (side - 1)) + (x % side))) & 1;
          return isMarked ? RV30_CLIPS[field(i32, row, column, Macroblock.Qp)] : undefined;
        };
        for (let y = 0; y < side; y++) {
          for (let x = 1; x < side * count; x++) {
            filterSegment(at + 4 * (y * stride + x), 1, stride, clipAt(x, y) ?? clipAt(x - 1, y) ?? 0);
          }
        }
        for (let y = above ? 0 : 1; y < side; y++) {
          for (let x = 0; x < side * count; x++) {
            // V goes by the marks of U here.
            const clip = clipAt(x, y, Math.min(firstBit, 16)) ?? clipAt(x, y - 1) ?? 0;
            filterSegment(at + 4 * (y * stride + x), stride, 1, clip);
          }
        }
      }
    },
  };
}
