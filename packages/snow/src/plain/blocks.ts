import { CodecError, type Heap } from '@x/core';
import { readBlocks } from '../syntax/blocks';
import { CellGrid } from '../syntax/cells';
import { borrowCoder, returnCoder } from './range-decoder';

/** Block parsing. */
export interface BlockKernels {
  /**
   * Parses the blocks of an inter frame into the `cells` of a `CellGrid`, and returns 0 if they are invalid. `coder`
   * holds the registers of a `PacketReader`; `columns` and `rows` count root blocks.
   */
  readBlocks(
    coder: number,
    states: number,
    cells: number,
    columns: number,
    rows: number,
    depth: number,
    planeCount: number,
    referenceCount: number,
  ): number;
}

/** The plain twin of {@link BlockKernels}. */
export function blockTwins(heap: Heap): BlockKernels {
  return {
    readBlocks(registers, states, cells, columns, rows, depth, planeCount, referenceCount) {
      const coder = borrowCoder(heap, registers);
      const grid = new CellGrid(16 * columns, 16 * rows, heap.i16.subarray(cells >> 1));
      grid.setDepth(depth);
      try {
        readBlocks(coder, { states: heap.u8.subarray(states), grid, planeCount, referenceCount });
      } catch (error) {
        if (error instanceof CodecError) return 0;
        throw error;
      }
      returnCoder(heap, registers, coder);
      return 1;
    },
  };
}
