// Overlapped blending. The twin, and the layout of a source, are in src/plain/prediction.ts.
import { fetchTile, filterSource, MEAN, ONE_TAP } from './fetch';

const SOURCE_BYTES = 32;
// Scratch space holds four tiles, then the distinct sources of the tile at hand, then the points filtered for them.
const DISTINCT = 2048;
const POINTS = 2176;

/** @inline */
function alike(a: usize, b: usize): bool {
  return !v128.any_true(v128.or(v128.xor(v128.load(a), v128.load(b)), v128.xor(v128.load(a, 16), v128.load(b, 16))));
}

/** What the tile at `other` adds to the first one, given the sum of the weights of the corners that share it. @inline */
function pull(first: v128, other: usize, weights: usize, at: usize): v128 {
  return i16x8.mul(i16x8.sub(v128.load(other + at), first), v128.load(weights + at));
}

/** @inline */
function blendAt(tiles: usize, distinct: i32, second: usize, third: usize, fourth: usize, at: usize): v128 {
  const first = v128.load(tiles + at);
  let sum = i16x8.add(i16x8.shl(first, 6), pull(first, tiles + 512, second, at));
  if (distinct > 2) sum = i16x8.add(sum, pull(first, tiles + 1024, third, at));
  if (distinct > 3) sum = i16x8.add(sum, pull(first, tiles + 1536, fourth, at));
  return i16x8.shr_u(sum, 2);
}

/** Eight samples of a source with one tap or, if `mean`, with one or two. @inline */
function tapped(a: usize, b: usize, at: usize, mean: bool, half: usize): v128 {
  const first = half ? v128.load8x8_u(a + at, 8) : v128.load8x8_u(a + at);
  return mean ? i16x8.avgr_u(first, half ? v128.load8x8_u(b + at, 8) : v128.load8x8_u(b + at)) : first;
}

/** With four distinct sources, each corner has its own weights, so those of the last are 1536 bytes after the second's. @inline */
function blendEight(
  a0: usize,
  b0: usize,
  a1: usize,
  b1: usize,
  a2: usize,
  b2: usize,
  a3: usize,
  b3: usize,
  at: usize,
  weights: usize,
  toThird: usize,
  distinct: i32,
  mean: bool,
  half: usize,
): v128 {
  const first = tapped(a0, b0, at, mean, half);
  let sum = i16x8.mul(
    i16x8.sub(tapped(a1, b1, at, mean, half), first),
    half ? v128.load(weights, 16) : v128.load(weights),
  );
  if (distinct > 2) {
    const weight = half ? v128.load(weights + toThird, 16) : v128.load(weights + toThird);
    sum = i16x8.add(sum, i16x8.mul(i16x8.sub(tapped(a2, b2, at, mean, half), first), weight));
  }
  if (distinct > 3) {
    const weight = half ? v128.load(weights, 1552) : v128.load(weights, 1536);
    sum = i16x8.add(sum, i16x8.mul(i16x8.sub(tapped(a3, b3, at, mean, half), first), weight));
  }
  return i16x8.shr_u(i16x8.add(sum, i16x8.shl(first, 6)), 2);
}

/**
 * Blends a tile straight from the lattice. Sources of 16 have one tap, as luma has with half-sample vectors; those of
 * 8 may be means, as its chroma is.
 * @inline
 */
function blendDirectly(
  to: usize,
  toStride: usize,
  sources: usize,
  groups: i32,
  at: usize,
  stride: usize,
  weights: usize,
  size: i32,
  distinct: i32,
): void {
  const mean = size == 8;
  const a0 = load<u32>(sources);
  const b0 = load<u32>(sources, 4);
  const a1 = load<u32>(sources, 32);
  const b1 = load<u32>(sources, 36);
  const a2 = load<u32>(sources, 64);
  const b2 = load<u32>(sources, 68);
  const a3 = load<u32>(sources, 96);
  const b3 = load<u32>(sources, 100);
  let w1 = weights + 256 * ((groups >> 4) & 14);
  const toW2 = weights + 256 * ((groups >> 8) & 14) - w1;
  for (const end = w1 + 2 * size * size; w1 < end; w1 += 2 * size, at += stride, to += toStride) {
    v128.store(to, blendEight(a0, b0, a1, b1, a2, b2, a3, b3, at, w1, toW2, distinct, mean, 0));
    if (size == 16) v128.store(to, blendEight(a0, b0, a1, b1, a2, b2, a3, b3, at, w1, toW2, distinct, mean, 1), 16);
  }
}

/** @inline */
function blendTiles(
  to: usize,
  toStride: usize,
  sources: usize,
  count: i32,
  position: usize,
  stride: usize,
  size: i32,
  weights: usize,
  scratch: usize,
): void {
  const packed: usize = size == 16 ? 32 : 16;
  const copies = scratch + DISTINCT;
  const below = (count + 1) * SOURCE_BYTES;
  for (let i = 0; i < count; i++, to += 2 * size, position += size, sources += SOURCE_BYTES) {
    // `groups` has four bits for each distinct source: the corners that share it.
    let distinct = 0;
    let groups = 0;
    let kinds = 0;
    for (let left = 15; left; distinct++) {
      const source = sources + (ctz(left) & 1) * SOURCE_BYTES + (ctz(left) >> 1) * below;
      let group = left & -left;
      if (left & ~group & 2 && alike(source, sources + SOURCE_BYTES)) group |= 2;
      if (left & ~group & 4 && alike(source, sources + below)) group |= 4;
      if (left & ~group & 8 && alike(source, sources + below + SOURCE_BYTES)) group |= 8;
      const copy = copies + SOURCE_BYTES * distinct;
      v128.store(copy, v128.load(source));
      v128.store(copy, v128.load(source, 16), 16);
      if (size == 16) filterSource(copy, scratch + POINTS + 32 * distinct, position, <i32>stride, size);
      kinds |= 1 << load<i32>(source, 24);
      groups |= group << (4 * distinct);
      left &= ~group;
    }
    if (size >= 8 && distinct == 1) {
      fetchTile(to, toStride, copies, position, stride, size, 4);
      continue;
    }
    if (size == 16 ? kinds == 1 << ONE_TAP : size == 8 && !(kinds & ~((1 << ONE_TAP) | (1 << MEAN)))) {
      if (distinct == 2) blendDirectly(to, toStride, copies, groups, position, stride, weights, size, 2);
      else if (distinct == 3) blendDirectly(to, toStride, copies, groups, position, stride, weights, size, 3);
      else blendDirectly(to, toStride, copies, groups, position, stride, weights, size, 4);
      continue;
    }
    for (let j = 0; j < distinct; j++) {
      fetchTile(scratch + 512 * j, packed, copies + SOURCE_BYTES * j, position, stride, size, 0);
    }
    const second = weights + 256 * ((groups >> 4) & 14);
    const third = weights + 256 * ((groups >> 8) & 14);
    const fourth = weights + 256 * (groups >> 12);
    let row = to;
    for (let at: usize = 0; at < packed * (size < 8 ? size >> 1 : size); at += packed, row += toStride) {
      const blend = blendAt(scratch, distinct, second, third, fourth, at);
      if (size >= 8) {
        v128.store(row, blend);
        if (size == 16) v128.store(row, blendAt(scratch, distinct, second, third, fourth, at + 16), 16);
      } else if (size == 4) {
        v128.store64_lane(row, blend, 0);
        v128.store64_lane((row += toStride), blend, 1);
      } else {
        v128.store32_lane(row, blend, 0);
        v128.store32_lane(row + toStride, blend, 2);
      }
    }
  }
}

// Each size is a function of its own: inlined side by side, the optimiser folds them into one with a variable size.
function blend16(
  to: usize,
  toStride: i32,
  sources: usize,
  count: i32,
  position: i32,
  stride: i32,
  weights: usize,
  scratch: usize,
): void {
  blendTiles(to, toStride, sources, count, position, stride, 16, weights, scratch);
}

function blend8(
  to: usize,
  toStride: i32,
  sources: usize,
  count: i32,
  position: i32,
  stride: i32,
  weights: usize,
  scratch: usize,
): void {
  blendTiles(to, toStride, sources, count, position, stride, 8, weights, scratch);
}

function blend4(
  to: usize,
  toStride: i32,
  sources: usize,
  count: i32,
  position: i32,
  stride: i32,
  weights: usize,
  scratch: usize,
): void {
  blendTiles(to, toStride, sources, count, position, stride, 4, weights, scratch);
}

export function blendRow(
  to: usize,
  toStride: i32,
  sources: usize,
  count: i32,
  position: i32,
  stride: i32,
  size: i32,
  weights: usize,
  scratch: usize,
): void {
  if (size == 16) blend16(to, toStride, sources, count, position, stride, weights, scratch);
  else if (size == 8) blend8(to, toStride, sources, count, position, stride, weights, scratch);
  else if (size == 4) blend4(to, toStride, sources, count, position, stride, weights, scratch);
  else blendTiles(to, toStride, sources, count, position, stride, 2, weights, scratch);
}
