// Prices the choices for one block: its own bits, and those of the blocks that its vector helps to predict. The
// estimates leave out what every block pays.
import { CELL, cellAt, COLOUR, columns, depth, INTRA, left, LEVEL, MX, MY, predict, REF } from '../cells';
import { rescale, rows, scaled, top, topRight, visit } from '../cells';
import { bitLength, intAt, least, magnitude, most, setInt, shortAt } from '../plain-machine';
import { DEPENDENTS, job } from './job';

const INTRA_BITS: i32 = 18;
const SPLIT_BITS: i32 = 6;

/** The words of a dependent: for `MX` and `MY` its own component and the range of its other two predictors, then its `ref`. */
const COMPONENT: i32 = 12;
const DEPENDENT: i32 = 2 * COMPONENT + 4;

let dependentsEnd: i32 = 0;
/** The predicted vector, and the reference that it is for. */
export let predictedX: i32 = 0;
export let predictedY: i32 = 0;
let predictedRef: i32 = 0;

/** Roughly what the difference of a vector's component, or of a colour, costs beyond a zero. @inline */
export function componentBits(difference: i32): i32 {
  return 2 * bitLength(magnitude(difference)) + (difference === 0 ? 0 : 1);
}

function predictVector(ref: i32): void {
  predictedRef = ref;
  predictedX = predict(MX, ref);
  predictedY = predict(MY, ref);
}

/** Whether `other` is a cell of the block that starts at `cell`. @inline */
function owns(cell: i32, span: i32, other: i32): boolean {
  const offset = other - cell;
  const below = offset - CELL * columns;
  return offset === 0 || (span === 2 && (offset === CELL || below === 0 || below === CELL));
}

/** @inline */
function addDependent(own: i32, span: i32, x: i32, y: i32): void {
  if (x < 0 || x >= columns || y >= rows) return;
  const level = shortAt(cellAt(x, y) + LEVEL);
  const corner = -1 << (depth - level);
  const cell = visit(x & corner, y & corner, level);
  const isLeft = owns(own, span, left);
  const isRight = owns(own, span, topRight);
  if (shortAt(cell + INTRA) || !(isLeft || isRight || owns(own, span, top))) return;
  const ref = shortAt(cell + REF);
  for (let field = MX, to = dependentsEnd; field <= MY; field += 2, to += COMPONENT) {
    const a = scaled(isLeft ? top : left, field, ref);
    const b = scaled(isRight ? top : topRight, field, ref);
    setInt(to, shortAt(cell + field));
    setInt(to + 4, least(a, b));
    setInt(to + 8, most(a, b));
  }
  setInt(dependentsEnd + 2 * COMPONENT, ref);
  dependentsEnd += DEPENDENT;
}

/** Turns to a block, leaving the grid's neighbours as its own. */
export function openPrices(x: i32, y: i32, level: i32): void {
  const span = 1 << (depth - level);
  const own = cellAt(x, y);
  dependentsEnd = job + DEPENDENTS;
  for (let i = 0; i < 3; i++) addDependent(own, span, i === 0 ? x + span : x + 1 - i, i === 0 ? y : y + span);
  visit(x, y, level);
  predictVector(shortAt(own + REF));
}

/** @inline */
function bitsBeside(at: i32, component: i32): i32 {
  return componentBits(intAt(at) - least(most(component, intAt(at + 4)), intAt(at + 8)));
}

/** The bits of the dependents if the block has this vector. */
export function dependentBits(ref: i32, mx: i32, my: i32): i32 {
  let bits = 0;
  for (let at = job + DEPENDENTS; at < dependentsEnd; at += DEPENDENT) {
    const theirs = intAt(at + 2 * COMPONENT);
    if (theirs === ref) bits += bitsBeside(at, mx) + bitsBeside(at + COMPONENT, my);
    else bits += 1 + bitsBeside(at, rescale(mx, ref, theirs)) + bitsBeside(at + COMPONENT, rescale(my, ref, theirs));
  }
  return bits;
}

/** The block's own bits if it has this vector. @inline */
export function interBits(ref: i32, mx: i32, my: i32): i32 {
  if (ref !== predictedRef) predictVector(ref);
  const changes = (ref === shortAt(left + REF) ? 0 : 1) + (ref === shortAt(top + REF) ? 0 : 1);
  return componentBits(mx - predictedX) + componentBits(my - predictedY) + changes + (ref >> 1);
}

/** The block's own bits if it has this luma. */
export function intraBits(colour: i32): i32 {
  const intraNeighbours = shortAt(left + INTRA) + shortAt(top + INTRA);
  return INTRA_BITS - 2 * intraNeighbours + componentBits(colour - shortAt(left + COLOUR));
}

/** The bits of the root block in a column and row of roots, or 0 outside the picture. */
export function rootBits(column: i32, row: i32): i32 {
  const x = column << depth;
  const y = row << depth;
  if (x < 0 || x >= columns || y >= rows) return 0;
  const level = shortAt(cellAt(x, y) + LEVEL);
  let bits = level * SPLIT_BITS;
  for (let i = 0; i <= 3 * level; i++) {
    const cell = visit(x + (i & 1), y + (i >> 1), level);
    predictedRef = -1;
    if (shortAt(cell + INTRA)) bits += intraBits(shortAt(cell + COLOUR));
    else bits += interBits(shortAt(cell + REF), shortAt(cell + MX), shortAt(cell + MY));
  }
  return bits;
}
