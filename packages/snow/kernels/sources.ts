// From cells to sources. The twin, and the layouts, are in src/plain/sources.ts.
import { CELL, COLOUR, INTRA, MY, REF } from '../src/portable/syntax/cells';
import { MARGIN } from '../src/portable/layout';

/** The addresses of a recipe's four points. @inline */
function pointsOf(recipe: usize, lattice: usize, stride: i32): v128 {
  const codes = i32x4.extend_low_i16x8_u(v128.load8x8_u(recipe));
  const originBytes = i32x4.mul(v128.and(codes, i32x4.splat(3)), i32x4.splat(0x04040404));
  const origins = i8x16.swizzle(v128.load(lattice), i32x4.add(originBytes, i32x4.splat(0x03020100)));
  const across = i32x4.shr_u(i32x4.shl(codes, 29), 31);
  return i32x4.add(i32x4.add(origins, across), i32x4.mul(i32x4.shr_u(codes, 3), i32x4.splat(stride)));
}

export function writeSources(
  to: usize,
  count: i32,
  cells: usize,
  columns: i32,
  top: i32,
  size: i32,
  unit: i32,
  plane: i32,
  width: i32,
  height: i32,
  stride: i32,
  recipes: usize,
  lattices: usize,
): i32 {
  let lowest = 0;
  for (let i = -1; i < count - 1; i++, to += 32) {
    const cell = cells + 2 * CELL * min(max(i, 0), columns - 1);
    if (load<i16>(cell, 2 * INTRA)) {
      v128.store(to, i32x4.splat(0));
      v128.store(to, i32x4.replace_lane(i32x4.splat(0), 0, load<i16>(cell + 2 * plane, 2 * COLOUR)), 16);
      continue;
    }
    const dx = <i32>load<i16>(cell) * unit;
    const dy = <i32>load<i16>(cell, 2 * MY) * unit;
    const left = i * size - (size >> 1);
    const x = min(max(left + (dx >> 4), -2 * size - 5), width + 3);
    const y = min(max(top + (dy >> 4), -2 * size - 5), height + 3);
    const displacement = (y - top) * stride + x - left;
    const recipe = recipes + 32 * (16 * (dy & 15) + (dx & 15));
    const lattice = lattices + 32 * <i32>load<i16>(cell, 2 * REF);
    v128.store(to, i32x4.add(pointsOf(recipe, lattice, stride), i32x4.splat(displacement)));
    v128.store(to, v128.load(recipe, 16), 16);
    const planes = <i32>load<u8>(recipe, 4);
    if (!planes) continue;
    const last = (y + MARGIN + 2 * size) >> 4;
    const first = (x + MARGIN) >> 4;
    const marks = (0x010101 >> (8 * (2 - ((x + MARGIN + 2 * size) >> 4) + first))) * planes;
    for (let row = (y + MARGIN) >> 4; row <= last; row++) {
      const wanted = load<u32>(lattice, 16) + row * (stride >> 4) + first;
      store<u32>(wanted, load<u32>(wanted) | marks);
    }
    lowest = max(lowest, last + 1);
  }
  return lowest;
}
