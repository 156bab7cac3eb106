import { Switches } from '../switches';
import { ABOVE_RIGHT, BELOW_LEFT, Block, BlockList } from '../syntax/block';
import {
  PARTITION_HORZ,
  PARTITION_HORZ_4,
  PARTITION_NONE,
  PARTITION_SPLIT,
  PARTITION_VERT,
  PARTITION_VERT_4,
} from '../syntax/constants';
import { hasColumns, hasRows, Square, writePartition } from '../syntax/partition';
import { BlockPool } from './block-pool';
import { BlockSearch } from './block-search';
import { ResidualCoder } from './residual-coder';

const BOTH = ABOVE_RIGHT | BELOW_LEFT;

/** A way to code a square: as blocks or, if it has none, as quarters. */
export class Choice {
  partition: i32 = PARTITION_NONE;
  cost: f64 = 0;
  readonly blocks: BlockList = new BlockList(4);
}

/** A square of a superblock's quadtree, with the best choice for it so far. */
export class QuadNode extends Square {
  best: Choice = new Choice();
  trial: Choice = new Choice();
  /** Whether the grid has the blocks of the best choice, and not those of a later trial. */
  isPlaced: boolean = false;
  readonly quarters: Array<QuadNode> = new Array<QuadNode>(4);

  constructor(sizeLog2: i32) {
    super();
    this.sizeLog2 = sizeLog2;
    for (let i = 0; i < 4 && sizeLog2 > 3; i++) this.quarters[i] = new QuadNode(sizeLog2 - 1);
  }

  /** Moves it, and forgets its choice. */
  moveTo(row: i32, column: i32, neighbours: i32): void {
    this.row = row;
    this.column = column;
    this.neighbours = neighbours;
    this.best.cost = Infinity;
  }

  /** Ends a trial, which becomes the best choice if it is cheaper. Returns its cost. */
  offer(cost: f64): f64 {
    const { trial } = this;
    trial.cost = cost;
    this.isPlaced = cost < this.best.cost;
    if (this.isPlaced) {
      this.trial = this.best;
      this.best = trial;
    }
    return cost;
  }
}

function quarterNeighbours(neighbours: i32, index: i32): i32 {
  return index === 0 ? BOTH : index === 1 ? neighbours & ABOVE_RIGHT : index === 2 ? neighbours | ABOVE_RIGHT : 0;
}

function blockCountOf(partition: i32): i32 {
  return partition === PARTITION_NONE ? 1 : partition < PARTITION_SPLIT ? 2 : 4;
}

/** The first pass: finds the partition of a superblock whose blocks have the least estimated cost. */
export class PartitionSearch {
  readonly pool: BlockPool;
  private readonly coder: ResidualCoder;
  private readonly search: BlockSearch;
  private readonly switches: Switches;

  constructor(coder: ResidualCoder, search: BlockSearch, switches: Switches) {
    this.pool = new BlockPool(coder.tile.grid);
    this.coder = coder;
    this.search = search;
    this.switches = switches;
  }

  /** Finds a node's best choice, leaves it in the grid and returns its cost. From `budget` on it is incomplete. */
  choose(node: QuadNode, budget: f64, parent: Block | null): f64 {
    const { switches, search } = this;
    const rows = hasRows(this.coder.tile, node);
    const columns = hasColumns(this.coder.tile, node);
    if (search.mustSplit(node) || !(rows || columns)) return this.trySplit(node, budget, parent);
    if (rows && columns) {
      this.tryBlocks(node, PARTITION_NONE, Infinity, parent);
      if (node.sizeLog2 > switches.minBlockLog2 && search.bits >= switches.splitBits) this.tryParts(node, budget);
    } else {
      // Where half of a square is outside the picture, it is split or its other half is one block.
      const half = this.tryBlocks(node, rows ? PARTITION_VERT : PARTITION_HORZ, Infinity, parent);
      if (search.bits >= switches.splitBits) this.trySplit(node, half, node.best.blocks.at(0));
    }
    if (!node.isPlaced) this.place(node);
    return node.best.cost;
  }

  /** Tries to do better than the one block that a node has. */
  private tryParts(node: QuadNode, budget: f64): void {
    const whole = node.best.cost;
    const block = node.best.blocks.at(0);
    const margin = 1 + this.switches.halvesMargin;
    const split = this.trySplit(node, margin * Math.min(budget, whole), block);
    if (Math.max(whole, split) >= margin * node.best.cost || node.best.cost >= margin * budget) return;
    this.tryBlocks(node, PARTITION_HORZ, Math.min(budget, node.best.cost), block);
    this.tryBlocks(node, PARTITION_VERT, Math.min(budget, node.best.cost), block);
    if (!this.switches.strips || node.sizeLog2 <= 4 || node.best.partition === PARTITION_NONE) return;
    if (node.best.partition !== PARTITION_VERT)
      this.tryBlocks(node, PARTITION_HORZ_4, Math.min(budget, node.best.cost), block);
    if (node.best.partition !== PARTITION_HORZ)
      this.tryBlocks(node, PARTITION_VERT_4, Math.min(budget, node.best.cost), block);
  }

  /** Starts a trial, and returns the cost of saying its partition. */
  private begin(node: QuadNode, partition: i32): f64 {
    const { counter, tile, plainLambda } = this.coder;
    node.trial.partition = partition;
    node.trial.blocks.length = 0;
    writePartition(counter, tile, node, partition);
    return plainLambda * counter.take();
  }

  private tryBlocks(node: QuadNode, partition: i32, budget: f64, parent: Block | null): f64 {
    const { tile } = this.coder;
    let cost = this.begin(node, partition);
    for (let i = 0; i < blockCountOf(partition); i++) {
      const block = this.blockOf(node, partition, i);
      if (!tile.grid.contains(block.row, block.column)) break;
      if (cost >= budget) return node.offer(Infinity);
      if (node.sizeLog2 === 3 && tile.subsampling) block.chromaNeighbours = node.neighbours;
      const importance = this.coder.enter(block);
      cost += importance * this.search.estimate(block, parent);
      node.trial.blocks.push(block);
      tile.grid.place(block);
    }
    return node.offer(cost);
  }

  private trySplit(node: QuadNode, budget: f64, parent: Block | null): f64 {
    if (node.sizeLog2 === 3) return this.tryBlocks(node, PARTITION_SPLIT, budget, parent);
    const half = 1 << (node.sizeLog2 - 3);
    let cost = this.begin(node, PARTITION_SPLIT);
    for (let i = 0; i < 4; i++) {
      const quarter = node.quarters[i];
      quarter.moveTo(node.row + (i >> 1) * half, node.column + (i & 1) * half, quarterNeighbours(node.neighbours, i));
      if (!this.coder.tile.grid.contains(quarter.row, quarter.column)) continue;
      if (cost >= budget) return node.offer(Infinity);
      cost += this.choose(quarter, budget - cost, parent);
    }
    return node.offer(cost);
  }

  /** One of the blocks of a partition that is not split further. It may lie outside the picture. */
  private blockOf({ row, column, sizeLog2, neighbours }: Square, partition: i32, index: i32): Block {
    const { pool } = this;
    if (partition === PARTITION_NONE) return pool.take(row, column, sizeLog2, sizeLog2, neighbours);
    if (partition === PARTITION_SPLIT)
      return pool.take(row + (index >> 1), column + (index & 1), 2, 2, quarterNeighbours(neighbours, index));
    const thinLog2 = sizeLog2 - (partition < PARTITION_HORZ_4 ? 1 : 2);
    const offset = index << (thinLog2 - 2);
    const isLast = index + 1 === blockCountOf(partition);
    if (partition === PARTITION_HORZ || partition === PARTITION_HORZ_4) {
      const flags = (index ? 0 : neighbours & ABOVE_RIGHT) | (isLast ? neighbours & BELOW_LEFT : BELOW_LEFT);
      return pool.take(row + offset, column, sizeLog2, thinLog2, flags);
    }
    const flags = (index ? 0 : neighbours & BELOW_LEFT) | (isLast ? neighbours & ABOVE_RIGHT : ABOVE_RIGHT);
    return pool.take(row, column + offset, thinLog2, sizeLog2, flags);
  }

  private place({ best, quarters }: QuadNode): void {
    const { grid } = this.coder.tile;
    for (let i = 0; i < best.blocks.length; i++) grid.place(best.blocks.at(i));
    for (let i = 0; i < 4 && best.blocks.length === 0; i++) {
      if (grid.contains(quarters[i].row, quarters[i].column)) this.place(quarters[i]);
    }
  }
}
