import { bitLength, median } from '@x/presets/portable/math';
import { INTRA_FLAGS, LEAF_FLAGS, REFS, VECTORS } from './states';

/** The fields of a cell, which takes `CELL` 16-bit entries. `COLOUR` is the first of Y, Cb and Cr. */
export const MX: i32 = 0;
export const MY: i32 = 1;
export const REF: i32 = 2;
export const INTRA: i32 = 3;
export const LEVEL: i32 = 4;
export const COLOUR: i32 = 5;
export const CELL: i32 = 8;

/** The block that stands in for neighbours outside the picture comes first. */
const NULL_BLOCK = 0;

/** The length of the cells of a picture. */
export function cellEntries(width: i32, height: i32): i32 {
  return CELL * (1 + 4 * ((width + 15) >> 4) * ((height + 15) >> 4));
}

/** Scales a component from the distance of one reference to that of another. @inline */
export function rescale(component: i32, from: i32, to: i32): i32 {
  return from === to ? component : (component * (((256 * (to + 1)) / (from + 1)) | 0) + 128) >> 8;
}

/** The block decisions of one frame, and the rules by which a block's neighbours predict it. */
export class CellGrid {
  /** In raster order, after the null block. A cell is named by the index of its first field. */
  readonly cells: Int16Array;
  readonly rootColumns: i32;
  readonly rootRows: i32;
  depth: i32 = 0;
  columns: i32 = 0;
  rows: i32 = 0;
  /** The neighbours of the block last passed to `visit`. */
  left: i32 = 0;
  top: i32 = 0;
  topLeft: i32 = 0;
  topRight: i32 = 0;

  constructor(width: i32, height: i32, cells: Int16Array) {
    this.cells = cells;
    this.rootColumns = (width + 15) >> 4;
    this.rootRows = (height + 15) >> 4;
    for (let field = COLOUR; field < CELL; field++) cells[NULL_BLOCK + field] = 128;
    this.setDepth(0);
  }

  /** At depth 0 a cell is a root block; at depth 1 it is a quarter of one. */
  setDepth(depth: i32): void {
    this.depth = depth;
    this.columns = this.rootColumns << depth;
    this.rows = this.rootRows << depth;
  }

  /** The cell in column `x` and row `y`. @inline */
  at(x: i32, y: i32): i32 {
    return CELL * (1 + y * this.columns + x);
  }

  /** Finds the neighbours of the block of the given level that starts at a cell, and returns that cell. @inline */
  visit(x: i32, y: i32, level: i32): i32 {
    const size = 1 << (this.depth - level);
    const cell = this.at(x, y);
    const left = x > 0 ? cell - CELL : NULL_BLOCK;
    const top = y > 0 ? cell - CELL * this.columns : NULL_BLOCK;
    const topLeft = x > 0 && y > 0 ? top - CELL : left;
    this.left = left;
    this.top = top;
    this.topLeft = topLeft;
    this.topRight = y > 0 && x + size < this.columns && (level & x) === 0 ? top + CELL * size : topLeft;
    return cell;
  }

  copy(to: i32, from: i32): void {
    const { cells } = this;
    for (let field = 0; field < CELL; field++) cells[to + field] = cells[from + field];
  }

  /** Copies an unsplit root block from its first cell to the others. @inline */
  spread(cell: i32): void {
    if (this.depth === 0) return;
    const { cells } = this;
    const below = CELL * this.columns;
    for (let at = cell; at < cell + CELL; at++) {
      const value = cells[at];
      cells[at + CELL] = value;
      cells[at + below] = value;
      cells[at + below + CELL] = value;
    }
  }

  /** A cell's `MX` or `MY`, scaled to the distance of reference `ref`. @inline */
  scaled(cell: i32, field: i32, ref: i32): i32 {
    return rescale(this.cells[cell + field], this.cells[cell + REF], ref);
  }

  /** The predicted `MX` or `MY` of a vector into reference `ref`. */
  predict(field: i32, ref: i32): i32 {
    const { cells, left, top, topRight } = this;
    if (!(ref | cells[left + REF] | cells[top + REF] | cells[topRight + REF])) {
      return median(cells[left + field], cells[top + field], cells[topRight + field]);
    }
    return median(this.scaled(left, field, ref), this.scaled(top, field, ref), this.scaled(topRight, field, ref));
  }

  /** The state of the `leaf` bit. @inline */
  leafState(): i32 {
    const { cells } = this;
    const near = cells[this.left + LEVEL] + cells[this.top + LEVEL];
    return LEAF_FLAGS + 2 * near + cells[this.topLeft + LEVEL] + cells[this.topRight + LEVEL];
  }

  /** The state of the `intra` bit. @inline */
  intraState(): i32 {
    return INTRA_FLAGS + this.cells[this.left + INTRA] + this.cells[this.top + INTRA];
  }

  /** The context of `ref`. @inline */
  refContext(): i32 {
    return REFS + 32 * (bitLength(this.cells[this.left + REF]) + bitLength(this.cells[this.top + REF]));
  }

  /** The context of the difference of `MX` or `MY`. @inline */
  vectorContext(field: i32, ref: i32): i32 {
    const spread = Math.abs(this.cells[this.left + field] - this.cells[this.top + field]);
    return VECTORS + 32 * (bitLength(spread) + (ref ? 16 : 0));
  }
}
