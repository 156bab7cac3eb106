import { bitLength, clamp } from '@x/presets/portable/math';
import { CELL, CellGrid, COLOUR, INTRA, LEVEL, MX, MY, REF, rescale } from '../syntax/cells';

const INTRA_BITS = 18;
const SPLIT_BITS = 6;

/** The words of a dependent. For `MX` and for `MY` it has its own component, and the range of its other two predictors. */
const enum Dependent {
  Own,
  Low,
  High,
  Component,
  Ref = 6,
  Count,
}

/** Roughly what the difference of a vector's component, or of a colour, costs beyond a zero. @inline */
export function componentBits(difference: i32): i32 {
  return 2 * bitLength(Math.abs(difference)) + (difference === 0 ? 0 : 1);
}

/**
 * Prices the choices for one block: its own bits, and those of its dependents, the blocks that its vector helps to
 * predict. The estimates leave out what every block pays.
 */
export class Prices {
  /** The predicted vector, and the reference that it is for. */
  predictedX: i32 = 0;
  predictedY: i32 = 0;
  private predictedRef: i32 = 0;
  private readonly grid: CellGrid;
  private readonly dependents: Int32Array = new Int32Array(3 * Dependent.Count);
  private dependentsEnd: i32 = 0;

  constructor(grid: CellGrid) {
    this.grid = grid;
  }

  /** Turns to a block, leaving the grid's neighbours as its own. */
  open(x: i32, y: i32, level: i32): void {
    const { grid } = this;
    const span = 1 << (grid.depth - level);
    const own = grid.at(x, y);
    this.dependentsEnd = 0;
    // The blocks to the right, below, and below left.
    for (let i = 0; i < 3; i++) this.addDependent(own, span, i === 0 ? x + span : x + 1 - i, i === 0 ? y : y + span);
    grid.visit(x, y, level);
    this.predictVector(grid.cells[own + REF]);
  }

  /** The bits of the dependents if the block has this vector. */
  dependentBits(ref: i32, mx: i32, my: i32): i32 {
    let bits = 0;
    for (let at = 0; at < this.dependentsEnd; at += Dependent.Count) {
      const theirs = this.dependents[at + Dependent.Ref];
      if (theirs === ref) bits += this.bitsBeside(at, mx, my);
      else bits += 1 + this.bitsBeside(at, rescale(mx, ref, theirs), rescale(my, ref, theirs));
    }
    return bits;
  }

  /** The block's own bits if it has this vector. @inline */
  interBits(ref: i32, mx: i32, my: i32): i32 {
    const { cells, left, top } = this.grid;
    if (ref !== this.predictedRef) this.predictVector(ref);
    const changes = (ref === cells[left + REF] ? 0 : 1) + (ref === cells[top + REF] ? 0 : 1);
    return componentBits(mx - this.predictedX) + componentBits(my - this.predictedY) + changes + (ref >> 1);
  }

  /** The block's own bits if it has this luma. */
  intraBits(colour: i32): i32 {
    const { cells, left, top } = this.grid;
    return INTRA_BITS - 2 * (cells[left + INTRA] + cells[top + INTRA]) + componentBits(colour - cells[left + COLOUR]);
  }

  /** The bits of the root block in a column and row of roots, or 0 outside the picture. */
  rootBits(column: i32, row: i32): i32 {
    const { grid } = this;
    const { cells } = grid;
    const x = column << grid.depth;
    const y = row << grid.depth;
    if (x < 0 || x >= grid.columns || y >= grid.rows) return 0;
    const level = cells[grid.at(x, y) + LEVEL];
    let bits = level * SPLIT_BITS;
    for (let i = 0; i <= 3 * level; i++) {
      const cell = grid.visit(x + (i & 1), y + (i >> 1), level);
      this.predictedRef = -1;
      if (cells[cell + INTRA]) bits += this.intraBits(cells[cell + COLOUR]);
      else bits += this.interBits(cells[cell + REF], cells[cell + MX], cells[cell + MY]);
    }
    return bits;
  }

  private predictVector(ref: i32): void {
    this.predictedRef = ref;
    this.predictedX = this.grid.predict(MX, ref);
    this.predictedY = this.grid.predict(MY, ref);
  }

  /** Whether `other` is a cell of the block that starts at `cell`. @inline */
  private owns(cell: i32, span: i32, other: i32): boolean {
    const offset = other - cell;
    const below = offset - CELL * this.grid.columns;
    return offset === 0 || (span === 2 && (offset === CELL || below === 0 || below === CELL));
  }

  /** @inline */
  private addDependent(own: i32, span: i32, x: i32, y: i32): void {
    const { grid, dependents } = this;
    const { cells } = grid;
    if (x < 0 || x >= grid.columns || y >= grid.rows) return;
    const level = cells[grid.at(x, y) + LEVEL];
    const corner = -1 << (grid.depth - level);
    const cell = grid.visit(x & corner, y & corner, level);
    const { left, top, topRight } = grid;
    const isLeft = this.owns(own, span, left);
    const isRight = this.owns(own, span, topRight);
    if (cells[cell + INTRA] || !(isLeft || isRight || this.owns(own, span, top))) return;
    const ref = cells[cell + REF];
    for (let field = MX, to = this.dependentsEnd; field <= MY; field++, to += Dependent.Component) {
      const a = grid.scaled(isLeft ? top : left, field, ref);
      const b = grid.scaled(isRight ? top : topRight, field, ref);
      dependents[to + Dependent.Own] = cells[cell + field];
      dependents[to + Dependent.Low] = Math.min(a, b);
      dependents[to + Dependent.High] = Math.max(a, b);
    }
    dependents[this.dependentsEnd + Dependent.Ref] = ref;
    this.dependentsEnd += Dependent.Count;
  }

  /** The bits of a dependent whose third predictor is this vector. @inline */
  private bitsBeside(at: i32, mx: i32, my: i32): i32 {
    const { dependents } = this;
    const next = at + Dependent.Component;
    const x =
      dependents[at + Dependent.Own] - clamp(mx, dependents[at + Dependent.Low], dependents[at + Dependent.High]);
    const y =
      dependents[next + Dependent.Own] - clamp(my, dependents[next + Dependent.Low], dependents[next + Dependent.High]);
    return componentBits(x) + componentBits(y);
  }
}
