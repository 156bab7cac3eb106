// The neighbours that overlapped and warped prediction draw on, for the block that the tile has entered.
import { ABOVE_RIGHT, Block, BlockList } from './block';
import { Tile } from './tile';

const MAX_WARP_SAMPLES = 8;
/** The most blocks along one side of another. */
const MAX_ALONG = 8;

/** The neighbours of one block. */
export class MotionNeighbours {
  readonly above: BlockList = new BlockList(MAX_ALONG);
  readonly left: BlockList = new BlockList(MAX_ALONG);
  /** Those, and then the ones that touch only a corner. */
  private readonly all: BlockList = new BlockList(2 * MAX_ALONG + 2);
  private readonly samples: BlockList = new BlockList(MAX_WARP_SAMPLES);
  private overlappable: boolean = false;

  find(tile: Tile, block: Block): void {
    const { row, column } = block;
    const { above, left } = tile;
    this.all.length = 0;
    this.overlappable = false;
    this.findAlong(tile, block, true);
    this.findAlong(tile, block, false);
    const topLeft = tile.blockAt(row - 1, column - 1);
    const topRight = block.neighbours & ABOVE_RIGHT ? tile.blockAt(row - 1, column + block.columns) : null;
    if (topLeft && topLeft !== above && topLeft !== left) this.all.push(topLeft);
    if (topRight && topRight !== above) this.all.push(topRight);
  }

  /** The blocks that a local warp is fitted to (section 7.10.4), before any are dropped for their vectors. */
  warpSamples(reference: i32): BlockList {
    const { all, samples } = this;
    samples.length = 0;
    for (let i = 0; i < all.length && samples.length < MAX_WARP_SAMPLES; i++) {
      if (all.at(i).ref0 === reference && !all.at(i).ref1) samples.push(all.at(i));
    }
    return samples;
  }

  /** How many motion modes a block with one reference chooses from: SIMPLE, then OBMC, then LOCALWARP. */
  choices(reference: i32): i32 {
    return !this.overlappable ? 1 : this.warpSamples(reference).length > 0 ? 3 : 2;
  }

  /** Lists the blocks along the top of a block, or along its left side. */
  private findAlong(tile: Tile, { row, column, rows, columns }: Block, top: boolean): void {
    const side = top ? this.above : this.left;
    side.length = 0;
    for (let i = 0, length = top ? columns : rows; i < length;) {
      const other = top ? tile.blockAt(row - 1, column + i) : tile.blockAt(row + i, column - 1);
      if (!other) break;
      side.push(other);
      this.all.push(other);
      if (other.isInter) this.overlappable = true;
      i += top ? other.columns : other.rows;
    }
  }
}
