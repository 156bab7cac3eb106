import type { Heap } from '@x/core/kit';
import { TOTALS } from '../portable/scratch';
import { fraction } from './fit';

/** The kernels that compare blocks. A block goes by the address of its first pixel, and errors leave alpha out. */
export interface MatchKernels {
  blockError(a: number, b: number): number;
  /** The nearest in a rectangle of blocks from `corner`, as 256 times its row plus its column. */
  bestMatch(block: number, corner: number, across: number, down: number): number;
  /**
   * Counts for how many of the frames, whose addresses are listed at `frames`, the block at `offset` stays within `limit`
   * of the first, and writes its mean over those to `target`.
   */
  blendAhead(offset: number, frames: number, count: number, limit: number, target: number): number;
  /** Whether every pixel from `at` to `end`, which are whole rows of blocks apart, has an alpha of 255. */
  isOpaque(at: number, end: number): number;
}

/** The plain twins of kernels/match.ts. */
export function plainMatch(heap: Heap, layout: { scratch: number; stride: number }): MatchKernels {
  const { u8, i16, i32 } = heap;
  const byteOf = (i: number): number => layout.stride * (i >> 4) + (i & 15);

  function blockError(a: number, b: number): number {
    let error = 0;
    for (let i = 0; i < 64; i++) if ((i & 3) < 3) error += (u8[a + byteOf(i)] - u8[b + byteOf(i)]) ** 2;
    return error;
  }

  return {
    blockError,
    bestMatch(block, corner, across, down) {
      let [least, best] = [Infinity, 0];
      for (let y = 0; y < down; y++) {
        for (let x = 0; x < across; x++) {
          const error = blockError(block, corner + 4 * layout.stride * y + 16 * x);
          if (error < least) [least, best] = [error, 256 * y + x];
        }
      }
      return best;
    },
    blendAhead(offset, frames, count, limit, target) {
      const totals = (layout.scratch + TOTALS) >> 1;
      const blockIn = (frame: number): number => i32[(frames >> 2) + frame] + offset;
      let kept = 0;
      i16.fill(0, totals, totals + 64);
      for (; kept < count && blockError(blockIn(0), blockIn(kept)) <= limit; kept++) {
        for (let i = 0; i < 64; i++) i16[totals + i] += u8[blockIn(kept) + byteOf(i)];
      }
      for (let i = 0; i < 64; i++) u8[target + byteOf(i)] = fraction(i16[totals + i], Math.floor(32767 / kept));
      return kept;
    },
    isOpaque(at, end) {
      while (at < end && u8[at + 3] === 255) at += 4;
      return Number(at === end);
    },
  };
}
