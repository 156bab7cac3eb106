import type { Heap } from '@x/core';
import { BlockPrices } from '../encode/motion/block-bits';
import type { OverlapError } from '../encode/motion/overlap-error';
import { MX, MY, REF, type CellGrid } from '../syntax/cells';

/**
 * A frame is described by 32-bit words: the grid's cells, columns, rows and depth; the errors, their stride and the
 * target; the plane's stride, width and height; the unit of vectors; the least and the most `MY`; and the table of
 * points of each of eight references. The lambda and the error of the latest block follow, and then scratch space.
 */
export const FRAME_WORDS = 96;
const MIN_Y = 11;
const MAX_Y = 12;
export const LAMBDA = 21;
export const ERROR = 22;

/** The largest component of a vector, so that a prediction scaled to the eighth reference fits 16 bits. */
export const MAX_COMPONENT = 4090;
const MAX_MOVES = 32;

/** The search for one block's vector under overlap. */
export interface VectorSearchKernels {
  /**
   * Tries the neighbours' vectors and small moves for the inter block that starts at a cell, updates that cell and the
   * errors, and returns the gain in squared error. `stepLambda` is what a bit is worth where there is no error.
   */
  improveVector(frame: number, x: number, y: number, level: number, weights: number, stepLambda: number): number;
}

/** What a bit is worth in a window. Error that the residual will code costs less than error that stays. */
function windowLambda(stepLambda: number, error: number): number {
  return stepLambda + ((3 * error) >> 11);
}

/** The plain twin of {@link VectorSearchKernels}. It works through the objects that the frame's words describe. */
export function vectorSearchTwins({ i32 }: Heap, grid: CellGrid, overlap: OverlapError): VectorSearchKernels {
  const { cells } = grid;
  const prices = new BlockPrices(grid);
  const tried = new Set<number>();
  const best = { ref: 0, mx: 0, my: 0, error: 0, bits: 0 };
  let words = 0;
  let cell = 0;

  function set(ref: number, mx: number, my: number): void {
    cells[cell + REF] = ref;
    cells[cell + MX] = mx;
    cells[cell + MY] = my;
  }

  function isNew(ref: number, mx: number, my: number): boolean {
    return tried.size < tried.add((ref << 26) ^ ((my & 8191) << 13) ^ (mx & 8191)).size;
  }

  function tryVector(ref: number, mx: number, my: number): boolean {
    if (Math.abs(mx) > MAX_COMPONENT || my < i32[words + MIN_Y] || my > i32[words + MAX_Y] || !isNew(ref, mx, my))
      return false;
    set(ref, mx, my);
    const bits = prices.bits();
    const extra = i32[words + LAMBDA] * (bits - best.bits);
    // Another vector seldom takes away more than an eighth of the error.
    if (extra > best.error >> 3) return false;
    const error = overlap.errorIfReplaced();
    if (error + extra >= best.error) return false;
    Object.assign(best, { ref, mx, my, error, bits });
    return true;
  }

  function tryNeighbour(x: number, y: number): void {
    if (x < 0 || x >= grid.columns || y < 0 || y >= grid.rows) return;
    const neighbour = grid.at(x, y);
    tryVector(cells[neighbour + REF], cells[neighbour + MX], cells[neighbour + MY]);
  }

  return {
    improveVector(frame, x, y, level, _weights, stepLambda) {
      const span = 1 << (grid.depth - level);
      words = frame >> 2;
      cell = prices.open(x, y, level);
      overlap.select(x, y, level);
      const error = overlap.lift();
      const bits = prices.bits();
      Object.assign(best, { ref: cells[cell + REF], mx: cells[cell + MX], my: cells[cell + MY], error, bits });
      i32[words + LAMBDA] = windowLambda(stepLambda, error);
      tried.clear();
      isNew(best.ref, best.mx, best.my);

      tryVector(best.ref, grid.predict(MX, best.ref), grid.predict(MY, best.ref));
      tryNeighbour(x - 1, y);
      tryNeighbour(x + span, y);
      tryNeighbour(x, y - 1);
      tryNeighbour(x, y + span);
      for (let i = 0, failures = 0; i < MAX_MOVES && failures < 4; i++) {
        const move = 2 * (i & 1) - 1;
        failures = tryVector(best.ref, i & 2 ? best.mx : best.mx + move, i & 2 ? best.my + move : best.my)
          ? 0
          : failures + 1;
      }

      set(best.ref, best.mx, best.my);
      i32[words + ERROR] = best.error;
      const gain = error - best.error + i32[words + LAMBDA] * (bits - best.bits);
      if (gain !== 0) overlap.replace();
      return gain;
    },
  };
}
