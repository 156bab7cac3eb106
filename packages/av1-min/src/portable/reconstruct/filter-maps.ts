// What the loop filters need to know of the blocks.
import { CDEF_BLOCK_SIZE } from '../layout';
import { Block } from '../syntax/block';
import { Residual } from '../syntax/residual';
import { BlockGrid } from '../syntax/tile';
import { PlaneGeometry } from './picture';

/** For luma and then chroma: a map of the vertical edges of transform blocks, and one of the horizontal edges. */
export class EdgeMaps {
  readonly stride: i32;
  private readonly address: i32;
  private readonly size: i32;

  /** The maps take at most a quarter of the size of a picture. */
  constructor({ stride, rows }: PlaneGeometry, address: i32) {
    this.address = address;
    this.stride = stride >> 3;
    this.size = (stride >> 3) * (rows >> 2);
  }

  /** The address of a map: `pass` is 0 for vertical edges and 1 for horizontal ones. */
  mapOf(plane: i32, pass: i32): i32 {
    return this.address + ((plane ? 2 : 0) + pass) * this.size;
  }

  /** Notes the edges of a block in luma or in chroma. */
  note(
    machine: Machine,
    block: Block,
    { plane, x, y, widthLog2, heightLog2, txWidthLog2, txHeightLog2 }: Residual,
  ): void {
    const largest = plane ? 2 : 3;
    const offset = (y >> 2) * this.stride + (x >> 2);
    // A skipped inter block has no edges inside.
    const seamless = block.skip && block.isInter;
    machine.markEdges(
      this.mapOf(plane, 0) + offset,
      this.mapOf(plane, 1) + offset,
      this.stride,
      1 << (widthLog2 - 2),
      1 << (heightLog2 - 2),
      1 << ((seamless ? widthLog2 : txWidthLog2) - 2),
      1 << ((seamless ? heightLog2 : txHeightLog2) - 2),
      Math.min(txWidthLog2 - 1, largest),
      Math.min(txHeightLog2 - 1, largest),
    );
  }
}

/** Whether all of 8x8 samples are skipped. */
function isSkipped(grid: BlockGrid, row: i32, column: i32): boolean {
  const first = grid.at(row, column);
  const last = grid.at(row + 1, column + 1);
  if (!first.skip || first === last) return first.skip;
  return last.skip && grid.at(row, column + 1).skip && grid.at(row + 1, column).skip;
}

/** Lists at `address` a superblock's CDEF blocks that lie on one colour of a chessboard, and returns how many. */
export function listCdefBlocks(machine: Machine, grid: BlockGrid, top: i32, left: i32, color: i32, address: i32): i32 {
  const bottom = Math.min(top + 16, grid.rows);
  const right = Math.min(left + 16, grid.columns);
  let count = 0;
  for (let row = top; row < bottom; row += 2) {
    for (let column = left + ((row & 2) ^ (2 * color)); column < right; column += 4) {
      if (isSkipped(grid, row, column)) continue;
      machine.i32[(address + count * CDEF_BLOCK_SIZE) >> 2] = (column >> 1) | (row << 15);
      count++;
    }
  }
  return count;
}
