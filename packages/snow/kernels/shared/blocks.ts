// Block parsing. The twin is in src/plain/blocks.ts; src/syntax/cells.ts has the layout of a cell and the rules.
import { CELL, COLOUR, INTRA, LEVEL, REF } from '../../src/portable/cells';
import { COLOURS, INTRA_FLAGS, LEAF_FLAGS, REFS, VECTORS } from '../../src/portable/states';
import { borrowCoder, readBit, readFlag, returnCoder } from './range-decoder';

/** Stands for an integer of more than 31 bits. */
const TOO_LONG = i32.MIN_VALUE;

// The neighbours of the block at hand.
let left: usize = 0;
let top: usize = 0;
let topLeft: usize = 0;
let topRight: usize = 0;

/** @inline */
function ilog2(value: i32): i32 {
  return 31 - clz(value | 1);
}

function readNonZero(context: usize, signed: bool): i32 {
  let exponent = 0;
  while (readFlag(context + 1 + min(exponent, 9))) if (++exponent > 30) return TOO_LONG;
  let value = 1;
  for (let i = exponent - 1; i >= 0; i--) value = 2 * value + readBit(context + 22 + min(i, 9));
  const negative = signed ? <i32>readBit(context + 11 + min(exponent, 10)) : 0;
  return (value ^ -negative) + negative;
}

/** @inline */
function readInteger(context: usize, signed: bool): i32 {
  return readFlag(context) ? 0 : readNonZero(context, signed);
}

/** @inline */
function scaled(cell: usize, field: usize, ref: i32): i32 {
  const own = <i32>load<u16>(cell, REF);
  const component = <i32>load<i16>(cell + field);
  return own == ref ? component : (component * ((256 * (ref + 1)) / (own + 1)) + 128) >> 8;
}

/** @inline */
function predict(field: usize, ref: i32): i32 {
  const a = scaled(left, field, ref);
  const b = scaled(top, field, ref);
  return max(min(a, b), min(max(a, b), scaled(topRight, field, ref)));
}

/** @inline */
function visit(cells: usize, columns: i32, x: i32, y: i32, size: i32, level: i32): usize {
  const cell = cells + CELL * (1 + y * columns + x);
  left = x > 0 ? cell - CELL : cells;
  top = y > 0 ? cell - CELL * columns : cells;
  topLeft = x > 0 && y > 0 ? top - CELL : left;
  topRight = y > 0 && x + size < columns && !(level & x) ? top + CELL * size : topLeft;
  return cell;
}

/** @inline */
function isLeaf(states: usize): bool {
  const near = <i32>load<i16>(left, LEVEL) + load<i16>(top, LEVEL);
  return readFlag(states + LEAF_FLAGS + 2 * near + load<i16>(topLeft, LEVEL) + load<i16>(topRight, LEVEL));
}

function readBlock(states: usize, cell: usize, level: i32, planeCount: i32, referenceCount: i32): bool {
  const intra = readFlag(states + INTRA_FLAGS + load<i16>(left, INTRA) + load<i16>(top, INTRA));
  let ref = 0;
  if (!intra && referenceCount != 1) {
    const context = ilog2(2 * <i32>load<i16>(left, REF)) + ilog2(2 * <i32>load<i16>(top, REF));
    ref = readInteger(states + REFS + 32 * context, false);
  }
  if (<u32>ref >= <u32>referenceCount) return false;
  store<i16>(cell, level, LEVEL);
  store<i16>(cell, <i32>intra, INTRA);
  store<i16>(cell, ref, REF);
  for (let field: usize = 0; field < 4; field += 2) {
    const spread = abs(<i32>load<i16>(left + field) - <i32>load<i16>(top + field));
    const context = states + VECTORS + 32 * (ilog2(2 * spread) + (ref ? 16 : 0));
    const difference = intra ? 0 : readInteger(context, true);
    if (difference == TOO_LONG) return false;
    store<i16>(cell + field, predict(field, ref) + difference);
  }
  for (let plane = 0; plane < planeCount; plane++) {
    const difference = intra ? readInteger(states + COLOURS + 32 * plane, true) : 0;
    if (difference < -255 || difference > 255) return false;
    store<i16>(cell + 2 * plane, (load<i16>(left + 2 * plane, COLOUR) + difference) & 255, COLOUR);
  }
  return true;
}

export function readBlocks(
  coder: usize,
  states: usize,
  cells: usize,
  columns: i32,
  rows: i32,
  depth: i32,
  planeCount: i32,
  referenceCount: i32,
): i32 {
  borrowCoder(coder);
  const size = 1 << depth;
  columns <<= depth;
  for (let y = 0; y < rows << depth; y += size) {
    for (let x = 0; x < columns; x += size) {
      const root = visit(cells, columns, x, y, size, 0);
      if (!depth || isLeaf(states)) {
        if (!readBlock(states, root, 0, planeCount, referenceCount)) return 0;
        for (let i = 1; i < size * size; i++) v128.store(root + CELL * ((i & 1) + (i >> 1) * columns), v128.load(root));
        continue;
      }
      for (let i = 0; i < 4; i++) {
        const cell = visit(cells, columns, x + (i & 1), y + (i >> 1), 1, 1);
        if (!readBlock(states, cell, 1, planeCount, referenceCount)) return 0;
      }
    }
  }
  returnCoder(coder);
  return 1;
}
