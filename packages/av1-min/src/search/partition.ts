import type { Switches } from '../switches';
import { ABOVE_RIGHT, BELOW_LEFT, Block } from '../syntax/block';
import {
  PARTITION_HORZ,
  PARTITION_HORZ_4,
  PARTITION_NONE,
  PARTITION_SPLIT,
  PARTITION_VERT,
  PARTITION_VERT_4,
} from '../syntax/constants';
import { hasColumns, hasRows, writePartition, type Square } from '../syntax/partition';
import type { BlockSearch } from './block-search';
import type { ResidualCoder } from './residual-coder';

/** A way to code a square: as blocks, or as quarters. */
export interface Choice {
  square: Square;
  partition: number;
  blocks: Block[];
  quarters: Choice[];
  cost: number;
}

const BOTH = ABOVE_RIGHT | BELOW_LEFT;

function quarterOf({ row, column, sizeLog2, neighbors }: Square, index: number): Square {
  const half = 1 << (sizeLog2 - 3);
  return {
    row: row + (index >> 1) * half,
    column: column + (index & 1) * half,
    sizeLog2: sizeLog2 - 1,
    neighbors: index === 0 ? BOTH : index === 1 ? neighbors & ABOVE_RIGHT : index === 2 ? neighbors | ABOVE_RIGHT : 0,
  };
}

/** The blocks of a partition that is not split further, including any outside the picture. */
function blocksOf(square: Square, partition: number): Block[] {
  const { row, column, sizeLog2, neighbors } = square;
  if (partition === PARTITION_NONE) return [new Block(row, column, sizeLog2, sizeLog2, neighbors)];
  if (partition === PARTITION_SPLIT) return [0, 1, 2, 3].flatMap((i) => blocksOf(quarterOf(square, i), PARTITION_NONE));
  const countLog2 = partition < PARTITION_HORZ_4 ? 1 : 2;
  const last = (1 << countLog2) - 1;
  const thinLog2 = sizeLog2 - countLog2;
  const blocks = [];
  for (let i = 0; i <= last; i++) {
    const offset = i << (thinLog2 - 2);
    if (partition === PARTITION_HORZ || partition === PARTITION_HORZ_4) {
      const flags = (i ? 0 : neighbors & ABOVE_RIGHT) | (i < last ? BELOW_LEFT : neighbors & BELOW_LEFT);
      blocks.push(new Block(row + offset, column, sizeLog2, thinLog2, flags));
    } else {
      const flags = (i ? 0 : neighbors & BELOW_LEFT) | (i < last ? ABOVE_RIGHT : neighbors & ABOVE_RIGHT);
      blocks.push(new Block(row, column + offset, thinLog2, sizeLog2, flags));
    }
  }
  return blocks;
}

/** The first pass: finds the partition of a superblock whose blocks have the least estimated cost. */
export class PartitionSearch {
  private readonly coder: ResidualCoder;
  private readonly search: BlockSearch;
  private readonly switches: Switches;

  constructor(coder: ResidualCoder, search: BlockSearch, switches: Switches) {
    this.coder = coder;
    this.search = search;
    this.switches = switches;
  }

  /** The best choice for a square, which it leaves in the grid. One that costs `budget` or more is incomplete. */
  choose(square: Square, budget = Infinity, parent?: Block): Choice {
    const { switches, search } = this;
    const rows = hasRows(this.coder.tile, square);
    const columns = hasColumns(this.coder.tile, square);
    if (search.mustSplit(square) || !(rows || columns)) return this.trySplit(square, budget, parent);
    if (!rows || !columns) return this.chooseAtEdge(square, rows, parent);

    const whole = this.tryBlocks(square, PARTITION_NONE, Infinity, parent);
    if (square.sizeLog2 <= search.minBlockLog2 || search.bits < switches.splitBits) return whole;
    const block = whole.blocks[0];
    const margin = 1 + switches.halvesMargin;
    let latest = this.trySplit(square, margin * Math.min(budget, whole.cost), block);
    let best = latest.cost < whole.cost ? latest : whole;
    const attempt = (partition: number): void => {
      latest = this.tryBlocks(square, partition, Math.min(budget, best.cost), block);
      if (latest.cost < best.cost) best = latest;
    };
    if (Math.max(whole.cost, latest.cost) < margin * best.cost && best.cost < margin * budget) {
      attempt(PARTITION_HORZ);
      attempt(PARTITION_VERT);
      if (switches.strips && square.sizeLog2 > 4) {
        if (best.partition !== PARTITION_VERT && best !== whole) attempt(PARTITION_HORZ_4);
        if (best.partition !== PARTITION_HORZ && best !== whole) attempt(PARTITION_VERT_4);
      }
    }
    if (best !== latest) this.place(best);
    return best;
  }

  /** Where half of a square is outside the picture, it is split or its other half is one block. */
  private chooseAtEdge(square: Square, rows: boolean, parent: Block | undefined): Choice {
    const half = this.tryBlocks(square, rows ? PARTITION_VERT : PARTITION_HORZ, Infinity, parent);
    if (this.search.bits < this.switches.splitBits) return half;
    const split = this.trySplit(square, half.cost, half.blocks[0]);
    if (split.cost < half.cost) return split;
    this.place(half);
    return half;
  }

  private begin(square: Square, partition: number): Choice {
    const { counter, tile, lambda } = this.coder;
    writePartition(counter, tile, square, partition);
    return { square, partition, blocks: [], quarters: [], cost: lambda * counter.take() };
  }

  private tryBlocks(square: Square, partition: number, budget: number, parent: Block | undefined): Choice {
    const { tile } = this.coder;
    const choice = this.begin(square, partition);
    for (const block of blocksOf(square, partition)) {
      if (block.row >= tile.grid.rows || block.column >= tile.grid.columns) break;
      if (choice.cost >= budget) return { ...choice, cost: Infinity };
      if (square.sizeLog2 === 3 && tile.subsampling) block.chromaNeighbors = square.neighbors;
      tile.enter(block);
      choice.cost += this.search.estimate(block, parent);
      choice.blocks.push(block);
      tile.grid.place(block);
    }
    return choice;
  }

  private trySplit(square: Square, budget: number, parent: Block | undefined): Choice {
    if (square.sizeLog2 === 3) return this.tryBlocks(square, PARTITION_SPLIT, budget, parent);
    const { grid } = this.coder.tile;
    const choice = this.begin(square, PARTITION_SPLIT);
    for (let i = 0; i < 4; i++) {
      const quarter = quarterOf(square, i);
      if (quarter.row >= grid.rows || quarter.column >= grid.columns) continue;
      if (choice.cost >= budget) return { ...choice, cost: Infinity };
      choice.quarters.push(this.choose(quarter, budget - choice.cost, parent));
      choice.cost += choice.quarters[choice.quarters.length - 1].cost;
    }
    return choice;
  }

  private place({ blocks, quarters }: Choice): void {
    for (const block of blocks) this.coder.tile.grid.place(block);
    for (const quarter of quarters) this.place(quarter);
  }
}
