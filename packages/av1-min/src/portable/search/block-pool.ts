import { Block } from '../syntax/block';
import { BlockGrid } from '../syntax/tile';

/** More blocks than the search of one superblock can try. */
export const MAX_TRIED_BLOCKS = 768;

/** Lends blocks to the search of a superblock, and takes back all but those that won. */
export class BlockPool {
  /** First the blocks that are kept, then those that are lent, then those that were made and are free. */
  private readonly blocks: Array<Block>;
  private kept: i32 = 0;
  private lent: i32 = 0;
  private made: i32 = 0;

  constructor(grid: BlockGrid) {
    this.blocks = new Array<Block>(grid.rows * grid.columns + MAX_TRIED_BLOCKS);
  }

  take(row: i32, column: i32, widthLog2: i32, heightLog2: i32, neighbours: i32): Block {
    if (this.lent === this.made) this.blocks[this.made++] = new Block();
    const block = this.blocks[this.lent];
    block.serial = this.lent - this.kept;
    block.slot = this.lent++;
    block.reset(row, column, widthLog2, heightLog2, neighbours);
    return block;
  }

  /** Lets a block stay for the rest of the frame. */
  keep(block: Block): void {
    const other = this.blocks[this.kept];
    other.slot = block.slot;
    this.blocks[other.slot] = other;
    block.slot = this.kept++;
    this.blocks[block.slot] = block;
  }

  takeBack(): void {
    this.lent = this.kept;
  }
}
