// Overlapped blending and output. The twins, and the layout of a source, are in src/plain/prediction.ts.

const SOURCE_BYTES = 32;
const FLAT = 0;
const ONE_TAP = 1;
const MEAN = 2;

/**
 * Eight samples as 16-bit lanes: from one row, or four each from two rows of a narrow tile.
 * @inline
 */
function loadEight(at: usize, stride: usize, narrow: bool): v128 {
  if (narrow) return i16x8.extend_low_i8x16_u(v128.load32_lane(at + stride, v128.load32_zero(at), 1));
  return v128.load8x8_u(at);
}

/** @inline */
function storeRow(to: usize, low: v128, high: v128, size: i32, shift: i32): void {
  v128.store(to, shift ? i16x8.shl(low, shift) : low);
  if (size == 16) v128.store(to, shift ? i16x8.shl(high, shift) : high, 16);
}

/** @inline */
function weigh(a: usize, b: usize, stride: usize, weightA: v128, weightB: v128, narrow: bool): v128 {
  return i16x8.add(i16x8.mul(loadEight(a, stride, narrow), weightA), i16x8.mul(loadEight(b, stride, narrow), weightB));
}

/**
 * What one source predicts for a tile, shifted left by `shift`. A narrow tile has two rows in each output row.
 * @inline
 */
export function fetchTile(
  to: usize,
  toStride: usize,
  source: usize,
  position: usize,
  stride: usize,
  size: i32,
  shift: i32,
): void {
  const narrow = size < 8;
  const down = narrow ? 2 * stride : stride;
  const last = to + toStride * (narrow ? size >> 1 : size);
  const kind = load<i32>(source, 24);
  let a = load<u32>(source) + position;
  let b = load<u32>(source, 4) + position;
  if (kind == ONE_TAP) {
    for (; to < last; to += toStride, a += down) {
      storeRow(to, loadEight(a, stride, narrow), v128.load8x8_u(a, 8), size, shift);
    }
  } else if (kind == MEAN) {
    for (; to < last; to += toStride, a += down, b += down) {
      const low = i16x8.avgr_u(loadEight(a, stride, narrow), loadEight(b, stride, narrow));
      storeRow(to, low, size == 16 ? i16x8.avgr_u(v128.load8x8_u(a, 8), v128.load8x8_u(b, 8)) : low, size, shift);
    }
  } else if (kind == FLAT) {
    const colour = v128.load16_splat(source, 16);
    for (; to < last; to += toStride) storeRow(to, colour, colour, size, shift);
  } else {
    let c = load<u32>(source, 8) + position;
    let d = load<u32>(source, 12) + position;
    const wa = v128.load16_splat(source, 16);
    const wb = v128.load16_splat(source, 18);
    const wc = v128.load16_splat(source, 20);
    const wd = v128.load16_splat(source, 22);
    const round = i16x8.splat(32);
    for (; to < last; to += toStride, a += down, b += down, c += down, d += down) {
      const low = i16x8.add(weigh(a, b, stride, wa, wb, narrow), weigh(c, d, stride, wc, wd, narrow));
      let high = low;
      if (size == 16) high = i16x8.add(weigh(a + 8, b + 8, 0, wa, wb, false), weigh(c + 8, d + 8, 0, wc, wd, false));
      storeRow(to, i16x8.shr_u(i16x8.add(low, round), 6), i16x8.shr_u(i16x8.add(high, round), 6), size, shift);
    }
  }
}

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
  const below = (count + 1) * SOURCE_BYTES;
  for (let i = 0; i < count; i++, to += 2 * size, position += size, sources += SOURCE_BYTES) {
    // Each distinct source is fetched once. `groups` has four bits for each: the corners that share it.
    let distinct = 0;
    let groups = 0;
    for (let left = 15; left; distinct++) {
      const source = sources + (ctz(left) & 1) * SOURCE_BYTES + (ctz(left) >> 1) * below;
      let group = left & -left;
      if (left & ~group & 2 && alike(source, sources + SOURCE_BYTES)) group |= 2;
      if (left & ~group & 4 && alike(source, sources + below)) group |= 4;
      if (left & ~group & 8 && alike(source, sources + below + SOURCE_BYTES)) group |= 8;
      if (size >= 8 && group == 15) fetchTile(to, toStride, source, position, stride, size, 4);
      else fetchTile(scratch + 512 * distinct, packed, source, position, stride, size, 0);
      groups |= group << (4 * distinct);
      left &= ~group;
    }
    if (size >= 8 && distinct == 1) continue;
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

export function addResidual(
  to: usize,
  stride: i32,
  prediction: usize,
  predictionStride: i32,
  canvas: usize,
  canvasStride: i32,
  width: i32,
  height: i32,
  gain: i32,
): void {
  const gains = i16x8.splat(<i16>gain);
  const round = i16x8.splat(8);
  for (let y = 0; y < height; y++, to += stride, prediction += predictionStride, canvas += canvasStride) {
    for (let x: usize = 0; x < <usize>width; x += 16) {
      const p = prediction + 2 * x;
      const r = canvas + 2 * x;
      const low = i16x8.add_sat_s(i16x8.add(v128.load(p), round), i16x8.mul(v128.load(r), gains));
      const high = i16x8.add_sat_s(i16x8.add(v128.load(p, 16), round), i16x8.mul(v128.load(r, 16), gains));
      v128.store(to + x, i8x16.narrow_i16x8_u(i16x8.shr_s(low, 4), i16x8.shr_s(high, 4)));
    }
  }
}

export function extendRows(plane: usize, stride: i32, width: i32, height: i32): void {
  for (let y = 0; y < height; y++, plane += stride) {
    const first = v128.load8_splat(plane);
    const last = v128.load8_splat(plane + width - 1);
    for (let x = 0; x < 48; x += 16) {
      v128.store(plane - 48 + x, first);
      v128.store(plane + width + x, last);
    }
  }
}
