// The cells of a `CellGrid`, and the rules by which neighbours predict a block. Here a cell is named by its address.
import { intAt, least, most, setInt, shortAt } from './plain-machine';

/** The fields of a cell, in bytes. */
export const MX: i32 = 0;
export const MY: i32 = 2;
export const REF: i32 = 4;
export const INTRA: i32 = 6;
export const LEVEL: i32 = 8;
export const COLOUR: i32 = 10;
export const CELL: i32 = 16;

let nullBlock: i32 = 0;
export let columns: i32 = 0;
export let rows: i32 = 0;
export let depth: i32 = 0;
/** The neighbours of the block last passed to `visit`. */
export let left: i32 = 0;
export let top: i32 = 0;
export let topLeft: i32 = 0;
export let topRight: i32 = 0;

/** Turns to a grid. */
export function openGrid(cells: i32, rootColumns: i32, rootRows: i32, gridDepth: i32): void {
  nullBlock = cells;
  columns = rootColumns << gridDepth;
  rows = rootRows << gridDepth;
  depth = gridDepth;
}

/** @inline */
export function cellAt(x: i32, y: i32): i32 {
  return nullBlock + CELL * (1 + y * columns + x);
}

/** Finds the neighbours of the block of the given level that starts at a cell, and returns that cell. */
export function visit(x: i32, y: i32, level: i32): i32 {
  const size = 1 << (depth - level);
  const cell = cellAt(x, y);
  left = x > 0 ? cell - CELL : nullBlock;
  top = y > 0 ? cell - CELL * columns : nullBlock;
  topLeft = x > 0 && y > 0 ? top - CELL : left;
  topRight = y > 0 && x + size < columns && (level & x) === 0 ? top + CELL * size : topLeft;
  return cell;
}

/** @inline */
export function copyCell(to: i32, from: i32): void {
  for (let i = 0; i < CELL; i += 4) setInt(to + i, intAt(from + i));
}

/** Copies an unsplit root block from its first cell to the others. */
export function spread(cell: i32): void {
  for (let i = 1; i < 4 * depth; i++) copyCell(cell + CELL * ((i & 1) + (i >> 1) * columns), cell);
}

/** Scales a component from the distance of one reference to that of another. @inline */
export function rescale(component: i32, from: i32, to: i32): i32 {
  return from === to ? component : (component * (((256 * (to + 1)) / (from + 1)) | 0) + 128) >> 8;
}

/** A cell's `MX` or `MY`, scaled to the distance of reference `ref`. @inline */
export function scaled(cell: i32, field: i32, ref: i32): i32 {
  return rescale(shortAt(cell + field), shortAt(cell + REF), ref);
}

/** The predicted `MX` or `MY` of a vector into reference `ref`. */
export function predict(field: i32, ref: i32): i32 {
  const a = scaled(left, field, ref);
  const b = scaled(top, field, ref);
  return most(least(a, b), least(most(a, b), scaled(topRight, field, ref)));
}
