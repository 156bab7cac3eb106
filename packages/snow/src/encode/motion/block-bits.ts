import { CELL, COLOUR, INTRA, LEVEL, MX, MY, REF, type CellGrid } from '../../syntax/cells';
import { ilog2 } from '../../syntax/contexts';

// The estimates leave out what every block pays. kernels/encode/cells.ts has the same.
const DIFFERENCE_BITS = 3;
const BITS_PER_DOUBLING = 2;
const REFERENCE_CHANGE_BITS = 1;
const INTRA_BITS = 18;
const SPLIT_BITS = 6;

/** Roughly what the difference of a vector's component, or of a colour, costs beyond a zero. */
export function componentBits(difference: number): number {
  return difference === 0 ? 0 : DIFFERENCE_BITS + BITS_PER_DOUBLING * ilog2(Math.abs(difference));
}

/** The fields of a dependent: for `MX` and `MY` its own component and the range of its other two predictors, then its `ref`. */
const DEPENDENT = 7;

/** Prices the choices for one block: its own bits, and those of the blocks that its vector helps to predict. */
export class BlockPrices {
  private readonly dependents = new Int32Array(3 * DEPENDENT);
  private dependentsEnd = 0;
  private cell = 0;
  private span = 0;
  /** The predicted vector, and the reference that it is for. */
  private predictedRef = 0;
  private predictedX = 0;
  private predictedY = 0;

  constructor(private readonly grid: CellGrid) {}

  /** Turns to a block, leaving the grid's neighbours as its own, and returns its cell. */
  open(x: number, y: number, level: number): number {
    const { grid } = this;
    const span = (this.span = 1 << (grid.depth - level));
    this.cell = grid.at(x, y);
    this.dependentsEnd = 0;
    for (let i = 0; i < 3; i++) this.addDependent(i === 0 ? x + span : x + 1 - i, i === 0 ? y : y + span);
    this.predictedRef = -1;
    return grid.visit(x, y, level);
  }

  /** The bits if the block is as its cell now says. */
  bits(): number {
    const { dependents, cell } = this;
    const { cells } = this.grid;
    const ref = cells[cell + REF];
    let bits = this.ownBits();
    for (let at = 0; at < this.dependentsEnd; at += DEPENDENT) {
      const theirs = dependents[at + 6];
      if (theirs !== ref) bits += REFERENCE_CHANGE_BITS;
      for (let field = MX, i = at; field <= MY; field++, i += 3) {
        const predicted = Math.min(
          Math.max(this.grid.scaled(cell, field, theirs), dependents[i + 1]),
          dependents[i + 2],
        );
        bits += componentBits(dependents[i] - predicted);
      }
    }
    return bits;
  }

  /** The bits of the root block in a column and row of roots, or 0 outside the picture. */
  rootBits(column: number, row: number): number {
    const { grid } = this;
    if (column < 0 || column >= grid.rootColumns || row >= grid.rootRows) return 0;
    const x = column << grid.depth;
    const y = row << grid.depth;
    const level = grid.cells[grid.at(x, y) + LEVEL];
    let bits = level * SPLIT_BITS;
    for (let i = 0; i < 1 + 3 * level; i++) {
      this.cell = grid.visit(x + (i & 1), y + (i >> 1), level);
      this.predictedRef = -1;
      bits += this.ownBits();
    }
    return bits;
  }

  private ownBits(): number {
    const { grid, cell } = this;
    const { cells, left, top } = grid;
    const intraNeighbours = cells[left + INTRA] + cells[top + INTRA];
    const colourBits = componentBits(cells[cell + COLOUR] - cells[left + COLOUR]);
    if (cells[cell + INTRA]) return INTRA_BITS - 2 * intraNeighbours + colourBits;
    const ref = cells[cell + REF];
    if (ref !== this.predictedRef) {
      this.predictedRef = ref;
      this.predictedX = grid.predict(MX, ref);
      this.predictedY = grid.predict(MY, ref);
    }
    const changes = (ref === cells[left + REF] ? 0 : 1) + (ref === cells[top + REF] ? 0 : 1);
    const vectorBits =
      componentBits(cells[cell + MX] - this.predictedX) + componentBits(cells[cell + MY] - this.predictedY);
    return vectorBits + REFERENCE_CHANGE_BITS * changes + (ref >> 1);
  }

  private addDependent(x: number, y: number): void {
    const { grid, dependents } = this;
    const { cells } = grid;
    if (x < 0 || x >= grid.columns || y >= grid.rows) return;
    const level = cells[grid.at(x, y) + LEVEL];
    const corner = -1 << (grid.depth - level);
    const cell = grid.visit(x & corner, y & corner, level);
    const isLeft = this.owns(grid.left);
    const isRight = this.owns(grid.topRight);
    if (cells[cell + INTRA] || !(isLeft || isRight || this.owns(grid.top))) return;
    const ref = cells[cell + REF];
    for (let field = MX, i = this.dependentsEnd; field <= MY; field++, i += 3) {
      const a = grid.scaled(isLeft ? grid.top : grid.left, field, ref);
      const b = grid.scaled(isRight ? grid.top : grid.topRight, field, ref);
      dependents[i] = cells[cell + field];
      dependents[i + 1] = Math.min(a, b);
      dependents[i + 2] = Math.max(a, b);
    }
    dependents[this.dependentsEnd + 6] = ref;
    this.dependentsEnd += DEPENDENT;
  }

  private owns(cell: number): boolean {
    const offset = cell - this.cell;
    const below = offset - CELL * this.grid.columns;
    return offset === 0 || (this.span === 2 && (offset === CELL || below === 0 || below === CELL));
  }
}
