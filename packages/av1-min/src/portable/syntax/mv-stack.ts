import { clamp } from '@x/presets/portable/math';
import { Block, BlockList } from './block';
import { GLOBAL_GLOBALMV, NEAREST_NEWMV, NEWMV, NO_FRAME } from './constants';
import { mvColumn, mvRow, NO_MV, packMv } from './mv';
import { ABOVE, LEFT, MotionContext, MvSources } from './mv-sources';
import { Tile } from './tile';

const CAPACITY = 8;
const REF_CAT_LEVEL = 640;

function hasNewMv(mode: i32): boolean {
  return mode === NEWMV || (mode >= NEAREST_NEWMV && mode !== GLOBAL_GLOBALMV);
}

function sideCount(sides: i32): i32 {
  return (sides & ABOVE ? 1 : 0) + (sides & LEFT ? 1 : 0);
}

function negate(mv: i32): i32 {
  return packMv(0 - mvRow(mv), 0 - mvColumn(mv));
}

function isLarge(mv: i32): boolean {
  return Math.abs(mvRow(mv)) >= 16 || Math.abs(mvColumn(mv)) >= 16;
}

/** The candidate vectors of a block for one reference or pair, and the contexts of its mode (section 7.10.2). */
export class MvStack {
  readonly ref0: i32;
  readonly ref1: i32;
  /** NumMvFound. The first two entries can be used whatever it is. */
  count: i32 = 0;
  readonly mvs0: Int32Array = new Int32Array(CAPACITY);
  readonly mvs1: Int32Array = new Int32Array(CAPACITY);
  newMvContext: i32 = 0;
  refMvContext: i32 = 0;
  zeroMvContext: i32 = 0;
  private readonly weights: Int32Array = new Int32Array(CAPACITY);
  private readonly tile: Tile;
  private readonly motion: MotionContext;
  private foundNew: boolean = false;

  constructor(tile: Tile, motion: MotionContext, ref0: i32, ref1: i32) {
    this.tile = tile;
    this.motion = motion;
    this.ref0 = ref0;
    this.ref1 = ref1;
  }

  /** Fills the stack from the block's sources. */
  find(block: Block, sources: MvSources): void {
    this.count = 0;
    this.foundNew = false;
    const nearSides = this.addBlocks(sources, 0, sources.nearCount);
    const nearest = this.count;
    const foundNew = this.foundNew ? 1 : 0;
    for (let i = 0; i < nearest; i++) this.weights[i] += REF_CAT_LEVEL;
    this.addCells(sources);
    const sides = nearSides | this.addBlocks(sources, sources.nearCount, sources.blocks.length);
    this.sort(0, nearest);
    this.sort(nearest, this.count);
    if (this.count < 2) this.extend(block);
    const close = sideCount(nearSides);
    this.newMvContext = close ? 2 * close + 1 - foundNew : Math.min(sides, 1);
    this.refMvContext = close === 2 ? 5 : 2 * close + sideCount(sides);
    for (let i = 0; i < this.count; i++) {
      this.mvs0[i] = this.confine(block, this.mvs0[i]);
      if (this.ref1) this.mvs1[i] = this.confine(block, this.mvs1[i]);
    }
  }

  /** The context of the drl_mode that chooses between an entry and those after it. */
  drlContext(index: i32): i32 {
    return this.weights[index] < REF_CAT_LEVEL ? 2 : this.weights[index + 1] < REF_CAT_LEVEL ? 1 : 0;
  }

  /** Adds the vectors of those blocks that have our references, and returns the sides on which there are any. */
  private addBlocks({ blocks, weights, sides }: MvSources, start: i32, end: i32): i32 {
    const { ref0, ref1 } = this;
    let found = 0;
    for (let i = start; i < end; i++) {
      const other = blocks.at(i);
      const isFirst = other.ref0 === ref0;
      if (ref1 ? !isFirst || other.ref1 !== ref1 : !isFirst && other.ref1 !== ref0) continue;
      this.push(isFirst ? other.mv0 : other.mv1, ref1 ? other.mv1 : 0, weights[i]);
      if (hasNewMv(other.yMode)) this.foundNew = true;
      found |= sides[i];
    }
    return found;
  }

  private addCells(sources: MvSources): void {
    const { cellCount, cellWeights } = sources;
    const mvs0 = sources.cellMvs(this.ref0);
    const mvs1 = sources.cellMvs(this.ref1);
    this.zeroMvContext = cellCount > 0 && (mvs0[0] === NO_MV || isLarge(mvs0[0]) || isLarge(mvs1[0])) ? 1 : 0;
    for (let i = 0; i < cellCount; i++) if (mvs0[i] !== NO_MV) this.push(mvs0[i], mvs1[i], cellWeights[i]);
  }

  private push(mv0: i32, mv1: i32, weight: i32): void {
    for (let i = 0; i < this.count; i++) {
      if (this.mvs0[i] !== mv0 || this.mvs1[i] !== mv1) continue;
      this.weights[i] += weight;
      return;
    }
    if (this.count < CAPACITY) this.set(this.count++, mv0, mv1, weight);
  }

  private set(index: i32, mv0: i32, mv1: i32, weight: i32): void {
    this.mvs0[index] = mv0;
    this.mvs1[index] = mv1;
    this.weights[index] = weight;
  }

  private sort(start: i32, end: i32): void {
    const { mvs0, mvs1, weights } = this;
    for (let i = start + 1; i < end; i++) {
      const mv0 = mvs0[i];
      const mv1 = mvs1[i];
      const weight = weights[i];
      let at = i;
      for (; at > start && weights[at - 1] < weight; at--) this.set(at, mvs0[at - 1], mvs1[at - 1], weights[at - 1]);
      this.set(at, mv0, mv1, weight);
    }
  }

  /** The extra search: makes up two entries from the adjacent blocks, whatever their references. */
  private extend(block: Block): void {
    const adjacent = this.adjacentTo(block);
    if (this.ref1 === NO_FRAME) {
      for (let i = 0; i < adjacent.length && this.count < 2; i++) {
        const { ref0, ref1, mv0, mv1 } = adjacent.at(i);
        if (ref0) this.pushNew(this.aligned(mv0, ref0, this.ref0));
        if (ref1) this.pushNew(this.aligned(mv1, ref1, this.ref0));
      }
      for (let i = this.count; i < 2; i++) this.set(i, 0, 0, 0);
      return;
    }
    const first0 = this.borrow(adjacent, this.ref0, 0);
    const first1 = this.borrow(adjacent, this.ref1, 0);
    if (this.count === 0) this.set(0, first0, first1, 2);
    if (this.mvs0[0] !== first0 || this.mvs1[0] !== first1) this.set(1, first0, first1, 2);
    else this.set(1, this.borrow(adjacent, this.ref0, 1), this.borrow(adjacent, this.ref1, 1), 2);
    this.count = 2;
  }

  private adjacentTo({ row, column, rows, columns }: Block): BlockList {
    const { tile } = this;
    const length = Math.min(Math.min(columns, tile.grid.columns - column), Math.min(rows, tile.grid.rows - row));
    const { adjacent } = this.motion;
    adjacent.length = 0;
    for (let i = 0; i < length && row > tile.bounds.top; i += adjacent.at(adjacent.length - 1).columns)
      adjacent.push(tile.grid.at(row - 1, column + i));
    for (let i = 0; i < length && column > tile.bounds.left; i += adjacent.at(adjacent.length - 1).rows)
      adjacent.push(tile.grid.at(row + i, column - 1));
    return adjacent;
  }

  private pushNew(mv: i32): void {
    for (let i = 0; i < this.count; i++) if (this.mvs0[i] === mv) return;
    this.set(this.count++, mv, 0, 2);
  }

  /** The vector at `index` in a list of those that point to a reference, then the others, then zeros. */
  private borrow(adjacent: BlockList, reference: i32, index: i32): i32 {
    for (let others = 0; others < 2; others++) {
      for (let i = 0; i < 2 * adjacent.length; i++) {
        const { ref0, ref1, mv0, mv1 } = adjacent.at(i >> 1);
        const own = i & 1 ? ref1 : ref0;
        if (own === NO_FRAME || (own !== reference ? 1 : 0) !== others) continue;
        if (index === 0) return this.aligned(i & 1 ? mv1 : mv0, own, reference);
        index--;
      }
    }
    return 0;
  }

  private aligned(mv: i32, from: i32, to: i32): i32 {
    const { distances } = this.motion;
    const sameSide = (distances[from] ^ distances[to]) >= 0;
    return sameSide ? mv : negate(mv);
  }

  /** Keeps a vector from pointing more than 16 samples beyond where the block has left the picture. */
  private confine(block: Block, mv: i32): i32 {
    const { grid } = this.tile;
    const down = clamp(mvRow(mv), -32 * (block.row + block.rows + 4), 32 * (grid.rows - block.row + 4));
    return packMv(
      down,
      clamp(mvColumn(mv), -32 * (block.column + block.columns + 4), 32 * (grid.columns - block.column + 4)),
    );
  }
}
