// Overlapped blending. The twin, and the layout of a source, are in src/plain/prediction.ts.
import { load8 } from '@x/presets/kernels/lanes';
import { SOURCE_BYTES } from '../src/portable/layout';
import { fetchTile, isDirect } from './fetch';

// Corners that share a source are blended as one part: the two addresses that `fetchTile` gives, and that of their summed
// weights. Scratch space holds four parts, and then the points that were made for them.
const PART_BYTES = 16;
const POINTS = 4 * PART_BYTES;

/** @inline */
function differ(a: usize, b: usize): i32 {
  return <i32>(
    v128.any_true(v128.or(v128.xor(v128.load(a), v128.load(b)), v128.xor(v128.load(a, 16), v128.load(b, 16))))
  );
}

/** Four bits for each corner of a tile: itself, and the later corners that have the same source. @inline */
function sharersOf(upper: usize, lower: usize): i32 {
  const upperRight = upper + SOURCE_BYTES;
  const lowerRight = lower + SOURCE_BYTES;
  const first = 2 * differ(upper, upperRight) + 4 * differ(upper, lower) + 8 * differ(upper, lowerRight);
  const second = 4 * differ(upperRight, lower) + 8 * differ(upperRight, lowerRight);
  // From the answer for four sources that are the same, take away each pair that differs.
  return 0x8cef - first - (second << 4) - (differ(lower, lowerRight) << 11);
}

/** Eight samples of a part: the left or right half of a wide tile's row, or all of another's. @inline */
function samples(a: usize, b: usize, wide: bool, right: bool): v128 {
  if (!wide) return i16x8.avgr_u(load8(a), load8(b));
  return right ? v128.load8x8_u(a, 8) : load8(a);
}

/** What a part adds to the first one. @inline */
function pull(first: v128, a: usize, b: usize, weights: usize, wide: bool, right: bool): v128 {
  return i16x8.mul(i16x8.sub(samples(a, b, wide, right), first), right ? v128.load(weights, 16) : v128.load(weights));
}

/** Blends `count` parts of the tile at position `at`, in 16 columns if it is `wide` and otherwise in 8. @inline */
function blendParts(
  to: usize,
  toStride: usize,
  parts: usize,
  at: usize,
  stride: usize,
  size: i32,
  wide: bool,
  count: i32,
): void {
  const a0 = load<u32>(parts);
  const b0 = load<u32>(parts, 4);
  const a1 = load<u32>(parts, 16);
  const b1 = load<u32>(parts, 20);
  const a2 = load<u32>(parts, 32);
  const b2 = load<u32>(parts, 36);
  const a3 = load<u32>(parts, 48);
  const b3 = load<u32>(parts, 52);
  let w1 = load<u32>(parts, 24);
  const toW2 = load<u32>(parts, 40) - w1;
  const end = at + stride * size;
  do {
    // A fourth part means that each corner has its own weights.
    const w3 = w1 + 1536;
    const left = samples(a0 + at, b0 + at, wide, false);
    let sum = i16x8.shl(left, 6);
    if (count > 1) sum = i16x8.add(sum, pull(left, a1 + at, b1 + at, w1, wide, false));
    if (count > 2) sum = i16x8.add(sum, pull(left, a2 + at, b2 + at, w1 + toW2, wide, false));
    if (count > 3) sum = i16x8.add(sum, pull(left, a3 + at, b3 + at, w3, wide, false));
    v128.store(to, i16x8.shr_u(sum, 2));
    if (wide) {
      const right = samples(a0 + at, 0, true, true);
      sum = i16x8.shl(right, 6);
      if (count > 1) sum = i16x8.add(sum, pull(right, a1 + at, 0, w1, true, true));
      if (count > 2) sum = i16x8.add(sum, pull(right, a2 + at, 0, w1 + toW2, true, true));
      if (count > 3) sum = i16x8.add(sum, pull(right, a3 + at, 0, w3, true, true));
      v128.store(to, i16x8.shr_u(sum, 2), 16);
    }
    to += toStride;
    w1 += wide ? 32 : 16;
  } while ((at += stride) != end);
}

// Each case returns, or the optimiser would fold them into one loop that tests `count`.
function blendWide(to: usize, toStride: usize, parts: usize, at: usize, stride: usize, count: i32): void {
  if (count == 1) return blendParts(to, toStride, parts, at, stride, 16, true, 1);
  if (count == 2) return blendParts(to, toStride, parts, at, stride, 16, true, 2);
  if (count == 3) return blendParts(to, toStride, parts, at, stride, 16, true, 3);
  return blendParts(to, toStride, parts, at, stride, 16, true, 4);
}

function blendNarrow(to: usize, toStride: usize, parts: usize, at: usize, stride: usize, size: i32, count: i32): void {
  if (count == 1) return blendParts(to, toStride, parts, at, stride, size, false, 1);
  if (count == 2) return blendParts(to, toStride, parts, at, stride, size, false, 2);
  if (count == 3) return blendParts(to, toStride, parts, at, stride, size, false, 3);
  return blendParts(to, toStride, parts, at, stride, size, false, 4);
}

/**
 * Makes a part of each corner of a narrow tile, if all can be read from the lattice. That is quicker than finding those
 * that are the same, unless all are. Returns how many parts count, or 0.
 * @inline
 */
function takeCorners(parts: usize, upper: usize, lower: usize, weights: usize): i32 {
  const upperRight = upper + SOURCE_BYTES;
  const lowerRight = lower + SOURCE_BYTES;
  if (!(isDirect(upper) & isDirect(upperRight) & isDirect(lower) & isDirect(lowerRight))) return 0;
  const a = load<u64>(upper);
  const b = load<u64>(upperRight);
  const c = load<u64>(lower);
  const d = load<u64>(lowerRight);
  store<u64>(parts, a);
  store<u64>(parts, b, 16);
  store<u32>(parts, weights + 512, 24);
  store<u64>(parts, c, 32);
  store<u32>(parts, weights + 1024, 40);
  store<u64>(parts, d, 48);
  return (a ^ b) | (a ^ c) | (a ^ d) ? 4 : 1;
}

/** Makes a part of each distinct source of a tile, and returns how many there are. @inline */
function takeSources(
  parts: usize,
  upper: usize,
  below: usize,
  position: i32,
  stride: i32,
  size: i32,
  weights: usize,
): i32 {
  const sharers = sharersOf(upper, upper + below);
  let count = 0;
  let corners = 15;
  do {
    const corner = ctz(corners);
    const group = (sharers >> (4 * corner)) & 15;
    const source = upper + (corner & 1) * SOURCE_BYTES + (corner >> 1) * below;
    const part = parts + PART_BYTES * count;
    store<u32>(part, weights + 256 * (group & 14), 8);
    fetchTile(part, source, parts + POINTS + 32 * count++, position, stride, size);
    corners -= group;
  } while (corners);
  return count;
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
  const below = (count + 1) * SOURCE_BYTES;
  for (; count > 0; count--, to += 2 * size, position += size, sources += SOURCE_BYTES) {
    let parts = size < 16 ? takeCorners(scratch, sources, sources + below, weights) : 0;
    if (!parts) parts = takeSources(scratch, sources, below, position, stride, size, weights);
    if (size == 16) blendWide(to, toStride, scratch, position, stride, parts);
    else blendNarrow(to, toStride, scratch, position, stride, size, parts);
  }
}
