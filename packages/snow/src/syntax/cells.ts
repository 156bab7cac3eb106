import { shiftUp } from '../geometry';
import { INTRA_FLAGS, LEAF_FLAGS, REFS, VECTORS } from '../portable/states';
import { ilog2, median } from './contexts';

/** The fields of a cell, which takes `CELL` 16-bit entries. `COLOUR` is the first of Y, Cb and Cr. */
export const MX = 0;
export const MY = 1;
export const REF = 2;
export const INTRA = 3;
export const LEVEL = 4;
export const COLOUR = 5;
export const CELL = 8;

/** The block that stands in for neighbours outside the picture comes first. */
const NULL_BLOCK = 0;

/** The block decisions of one frame, and the rules by which a block's neighbours predict it. */
export class CellGrid {
  readonly rootColumns: number;
  readonly rootRows: number;
  depth = 0;
  columns = 0;
  rows = 0;
  /** The neighbours of the block last passed to `visit`. */
  left = 0;
  top = 0;
  topLeft = 0;
  topRight = 0;

  /** The length of the cells of a picture. */
  static entries(width: number, height: number): number {
    return CELL * (1 + 4 * shiftUp(width, 4) * shiftUp(height, 4));
  }

  /** `cells` are in raster order, after the null block. A cell is named by the index of its first field. */
  constructor(
    width: number,
    height: number,
    readonly cells: Int16Array,
  ) {
    this.rootColumns = shiftUp(width, 4);
    this.rootRows = shiftUp(height, 4);
    this.cells.fill(128, NULL_BLOCK + COLOUR, CELL);
    this.setDepth(0);
  }

  /** At depth 0 a cell is a root block; at depth 1 it is a quarter of one. */
  setDepth(depth: number): void {
    this.depth = depth;
    this.columns = this.rootColumns << depth;
    this.rows = this.rootRows << depth;
  }

  /** The cell in column `x` and row `y`. */
  at(x: number, y: number): number {
    return CELL * (1 + y * this.columns + x);
  }

  /** Finds the neighbours of the block of the given level that starts at a cell, and returns that cell. */
  visit(x: number, y: number, level: number): number {
    const size = 1 << (this.depth - level);
    const cell = this.at(x, y);
    this.left = x > 0 ? cell - CELL : NULL_BLOCK;
    this.top = y > 0 ? cell - CELL * this.columns : NULL_BLOCK;
    this.topLeft = x > 0 && y > 0 ? this.top - CELL : this.left;
    const coded = y > 0 && x + size < this.columns && (level === 0 || (x & 1) === 0);
    this.topRight = coded ? this.top + CELL * size : this.topLeft;
    return cell;
  }

  /** Copies an unsplit root block from its first cell to the others. */
  spread(cell: number): void {
    if (this.depth === 0) return;
    const { cells } = this;
    const below = CELL * this.columns;
    for (let at = cell; at < cell + CELL; at++)
      cells[at + CELL] = cells[at + below] = cells[at + below + CELL] = cells[at];
  }

  /** The predicted `MX` or `MY` of a vector into reference `ref`. */
  predict(field: number, ref: number): number {
    const { cells, left, top, topRight } = this;
    if (!(ref | cells[left + REF] | cells[top + REF] | cells[topRight + REF])) {
      return median(cells[left + field], cells[top + field], cells[topRight + field]);
    }
    return median(
      this.scaled(this.left, field, ref),
      this.scaled(this.top, field, ref),
      this.scaled(this.topRight, field, ref),
    );
  }

  /** The state of the `leaf` bit. */
  leafState(): number {
    const { cells } = this;
    const near = cells[this.left + LEVEL] + cells[this.top + LEVEL];
    return LEAF_FLAGS + 2 * near + cells[this.topLeft + LEVEL] + cells[this.topRight + LEVEL];
  }

  /** The state of the `intra` bit. */
  intraState(): number {
    return INTRA_FLAGS + this.cells[this.left + INTRA] + this.cells[this.top + INTRA];
  }

  /** The context of `ref`. */
  refContext(): number {
    return REFS + 32 * (ilog2(2 * this.cells[this.left + REF]) + ilog2(2 * this.cells[this.top + REF]));
  }

  /** The context of the difference of `MX` or `MY`. */
  vectorContext(field: number, ref: number): number {
    const spread = Math.abs(this.cells[this.left + field] - this.cells[this.top + field]);
    return VECTORS + 32 * (ilog2(2 * spread) + (ref ? 16 : 0));
  }

  /** A cell's `MX` or `MY`, scaled to the distance of reference `ref`. */
  private scaled(cell: number, field: number, ref: number): number {
    const own = this.cells[cell + REF];
    const component = this.cells[cell + field];
    return own === ref ? component : (component * (((256 * (ref + 1)) / (own + 1)) | 0) + 128) >> 8;
  }
}
