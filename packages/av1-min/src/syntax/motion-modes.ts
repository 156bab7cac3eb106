// The neighbours that overlapped and warped prediction draw on, for the block that the tile has entered.
import { ABOVE_RIGHT, type Block } from './block';
import type { Tile } from './tile';

const MAX_WARP_SAMPLES = 8;

/** The blocks along the top of a block, or along its left side. */
function blocksAlong(tile: Tile, block: Block, top: boolean): Block[] {
  const blocks = [];
  const length = top ? block.columns : block.rows;
  for (let i = 0; i < length;) {
    const other = top ? tile.blockAt(block.row - 1, block.column + i) : tile.blockAt(block.row + i, block.column - 1);
    if (!other) break;
    blocks.push(other);
    i += top ? other.columns : other.rows;
  }
  return blocks;
}

/** The neighbours of one block. */
export class MotionNeighbors {
  readonly above: Block[];
  readonly left: Block[];
  /** Those, and then the ones that touch only a corner. */
  private readonly all: Block[];
  private readonly overlappable: boolean;

  constructor(tile: Tile, block: Block) {
    const { row, column } = block;
    const { above, left } = tile;
    this.above = blocksAlong(tile, block, true);
    this.left = blocksAlong(tile, block, false);
    this.all = this.above.concat(this.left);
    this.overlappable = this.all.some((other) => other.isInter);
    const topLeft = tile.blockAt(row - 1, column - 1);
    const topRight = block.neighbors & ABOVE_RIGHT ? tile.blockAt(row - 1, column + block.columns) : undefined;
    if (topLeft && topLeft !== above && topLeft !== left) this.all.push(topLeft);
    if (topRight && topRight !== above) this.all.push(topRight);
  }

  /** The blocks that a local warp is fitted to (section 7.10.4), before any are dropped for their vectors. */
  warpSamples(reference: number): Block[] {
    return this.all.filter((other) => other.ref0 === reference && !other.ref1).slice(0, MAX_WARP_SAMPLES);
  }

  /** How many motion modes a block with one reference chooses from: SIMPLE, then OBMC, then LOCALWARP. */
  choices(reference: number): number {
    if (!this.overlappable) return 1;
    for (const other of this.all) if (other.ref0 === reference && !other.ref1) return 3;
    return 2;
  }
}
