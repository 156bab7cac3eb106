// The maps of cells and blocks (format.md, 2 and 10.1). Twins, contracts and layouts: src/plain/cells.ts.
import { Block, CELL_BYTES } from '../src/portable/layout';

const CELL: usize = CELL_BYTES;

export function fillCells(
  at: usize,
  stride: usize,
  columns: usize,
  rows: i32,
  kind: i32,
  first: i32,
  second: i32,
): void {
  const cell = i32x4(first, second, kind, 0);
  for (; rows > 0; rows--, at += stride) {
    for (let to = at; to < at + CELL * columns; to += CELL) v128.store(to, cell);
  }
}

/** @inline */
function disagree(p: usize, q: usize): i32 {
  const a = v128.load(p);
  const b = v128.load(q);
  if (!v128.any_true(v128.xor(a, b))) return 0;
  if (load<i32>(p, 8) != load<i32>(q, 8)) return 1;
  const sums = i32x4.extadd_pairwise_i16x8_u(i16x8.sub(i16x8.max_s(a, b), i16x8.min_s(a, b)));
  return <i32>(i32x4.extract_lane(sums, 0) + i32x4.extract_lane(sums, 1) > 4);
}

export function findEdges(blocks: usize, columns: usize, rows: i32, cells: usize, cellsAbove: usize): void {
  const stride: usize = 2 * CELL * columns;
  for (let y = 0; y < rows; y++, cellsAbove = cells + stride, cells += 2 * stride) {
    for (let x: usize = 0; x < columns; x++, blocks += 2) {
      const q = <i32>load<u8>(blocks);
      const cell = cells + 2 * CELL * x;
      let edges = 0;
      if (x > 0 && !(q & Block.IsTile && x & 1)) {
        if ((q | load<u8>(blocks - 2)) & Block.Strength) edges = 3;
        else edges = disagree(cell - CELL, cell) | (disagree(cell + stride - CELL, cell + stride) << 1);
      }
      if (cellsAbove && !(q & Block.IsTile && y & 1)) {
        const above = cellsAbove + 2 * CELL * x;
        if ((q | load<u8>(blocks - 2 * columns)) & Block.Strength) edges |= 12;
        else edges |= (disagree(above, cell) << 2) | (disagree(above + CELL, cell + CELL) << 3);
      }
      store<u8>(blocks, edges, 1);
    }
  }
}
