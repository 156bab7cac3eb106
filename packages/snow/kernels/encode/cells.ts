// The neighbours of blocks and the bits of vectors, as `CellGrid` and `BlockPrices` have them. Cells are addresses here.

export const MX = 0;
export const MY = 2;
export const REF = 4;
const INTRA = 6;
const LEVEL = 8;

const CELL = 16;
const DEPENDENT = 28;

let nullBlock: usize = 0;
export let columns = 0;
export let rows = 0;
export let depth = 0;
let left: usize = 0;
let top: usize = 0;
let topRight: usize = 0;
let dependents: usize = 0;
let dependentsEnd: usize = 0;
let predictedRef = 0;
export let predictedX = 0;
export let predictedY = 0;

export function setGrid(cells: usize, gridColumns: i32, gridRows: i32, gridDepth: i32, scratch: usize): void {
  nullBlock = cells;
  columns = gridColumns;
  rows = gridRows;
  depth = gridDepth;
  dependents = scratch;
}

/** @inline */
export function field(cell: usize, offset: i32): i32 {
  return load<i16>(cell + offset);
}

/** @inline */
export function cellAt(x: i32, y: i32): usize {
  return nullBlock + CELL * (1 + y * columns + x);
}

/** @inline */
function visit(x: i32, y: i32, level: i32): usize {
  const size = 1 << (depth - level);
  const cell = cellAt(x, y);
  left = x > 0 ? cell - CELL : nullBlock;
  top = y > 0 ? cell - CELL * columns : nullBlock;
  const coded = y > 0 && x + size < columns && (level == 0 || (x & 1) == 0);
  topRight = coded ? top + CELL * size : x > 0 && y > 0 ? top - CELL : left;
  return cell;
}

/** @inline */
function rescale(component: i32, from: i32, to: i32): i32 {
  return from == to ? component : (component * ((256 * (to + 1)) / (from + 1)) + 128) >> 8;
}

/** @inline */
function scaled(cell: usize, offset: i32, ref: i32): i32 {
  return rescale(field(cell, offset), field(cell, REF), ref);
}

/** @inline */
function median(a: i32, b: i32, c: i32): i32 {
  return max(min(a, b), min(max(a, b), c));
}

/** Sets the predicted vector of the block at hand. */
function predict(ref: i32): void {
  predictedRef = ref;
  predictedX = median(scaled(left, MX, ref), scaled(top, MX, ref), scaled(topRight, MX, ref));
  predictedY = median(scaled(left, MY, ref), scaled(top, MY, ref), scaled(topRight, MY, ref));
}

/** @inline */
function componentBits(difference: i32): i32 {
  return select<i32>(65 - 2 * clz(abs(difference)), 0, difference);
}

/** @inline */
function owns(cell: usize, span: i32, other: usize): bool {
  const offset = <i32>(other - cell);
  const below = offset - CELL * columns;
  return offset == 0 || (span == 2 && (offset == CELL || below == 0 || below == CELL));
}

/** Turns to a block, noting the blocks that it helps to predict, and returns its cell. */
export function openBlock(column: i32, row: i32, blockLevel: i32): usize {
  const span = 1 << (depth - blockLevel);
  const own = cellAt(column, row);
  let to = dependents;
  for (let i = 0; i < 3; i++) {
    const x = i == 0 ? column + span : column + 1 - i;
    const y = i == 0 ? row : row + span;
    if (x < 0 || x >= columns || y >= rows) continue;
    const level = field(cellAt(x, y), LEVEL);
    const corner = -1 << (depth - level);
    const cell = visit(x & corner, y & corner, level);
    const isLeft = owns(own, span, left);
    const isRight = owns(own, span, topRight);
    if (field(cell, INTRA) || !(isLeft || isRight || owns(own, span, top))) continue;
    const ref = field(cell, REF);
    for (let offset = MX; offset <= MY; offset += 2, to += 12) {
      const a = scaled(isLeft ? top : left, offset, ref);
      const b = scaled(isRight ? top : topRight, offset, ref);
      store<i32>(to, field(cell, offset));
      store<i32>(to, min(a, b), 4);
      store<i32>(to, max(a, b), 8);
    }
    store<i32>(to, ref);
    to += 4;
  }
  dependentsEnd = to;
  visit(column, row, blockLevel);
  predict(field(own, REF));
  return own;
}

/** @inline */
function dependentBits(at: usize, component: i32): i32 {
  return componentBits(load<i32>(at) - min(max(component, load<i32>(at, 4)), load<i32>(at, 8)));
}

/** The bits if the block at hand has this vector. */
export function vectorBits(ref: i32, mx: i32, my: i32): i32 {
  if (ref != predictedRef) predict(ref);
  let bits = componentBits(mx - predictedX) + componentBits(my - predictedY) + (ref >> 1);
  bits += <i32>(ref != field(left, REF)) + <i32>(ref != field(top, REF));
  for (let at = dependents; at < dependentsEnd; at += DEPENDENT) {
    const theirs = load<i32>(at, 24);
    bits +=
      <i32>(theirs != ref) +
      dependentBits(at, rescale(mx, ref, theirs)) +
      dependentBits(at + 12, rescale(my, ref, theirs));
  }
  return bits;
}
