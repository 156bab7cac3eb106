// Fits coded blocks to one block of pixels. Twins and contracts: src/plain/fit.ts.
import { CHANNELS, GUIDE_GREY, GUIDE_Y, GUIDES, MOMENTS, SUMS, THIRD, TRIAL_INDICES } from '../src/portable/scratch';
import { CHROMA_GRID, GRID, PLANAR } from '../src/portable/record';
import { FIRST_PIXELS, GRID_WEIGHTS, gridEntry } from './grids';
import { endColors, mix, mixAll, planarEnd, toRgb } from './shading';

export let scratch: usize = 0;
export let stride: usize = 0;

export function setUpSearch(scratchAddress: usize, pictureStride: usize): void {
  scratch = scratchAddress;
  stride = pictureStride;
}

/** @inline */
export function total(lanes: v128): i32 {
  const pairs = i32x4.add(lanes, i32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  return i32x4.extract_lane(i32x4.add(pairs, i32x4.shuffle(pairs, pairs, 1, 0, 3, 2)), 0);
}

/** The total of each of four vectors. @inline */
function totals(a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = i32x4.add(i32x4.shuffle(a, b, 0, 4, 1, 5), i32x4.shuffle(a, b, 2, 6, 3, 7));
  const cd = i32x4.add(i32x4.shuffle(c, d, 0, 4, 1, 5), i32x4.shuffle(c, d, 2, 6, 3, 7));
  return i32x4.add(i64x2.shuffle(ab, cd, 0, 2), i64x2.shuffle(ab, cd, 1, 3));
}

/** The upper (0) or lower (1) eight pixels of a channel. @inline */
function channel(index: i32, half: i32): v128 {
  return v128.load(scratch + CHANNELS + 32 * index + 16 * half);
}

/** @inline */
function correlate(index: i32, upper: v128, lower: v128): v128 {
  return i32x4.add(i32x4.dot_i16x8_s(channel(index, 0), upper), i32x4.dot_i16x8_s(channel(index, 1), lower));
}

/** Stores one channel of a block's four rows, and returns the squares of its samples. @inline */
function loadChannel(index: i32, block: usize): v128 {
  const low = i32x4.splat(255);
  const upper = i16x8.narrow_i32x4_s(
    v128.and(i32x4.shr_u(v128.load(block), 8 * index), low),
    v128.and(i32x4.shr_u(v128.load(block + stride), 8 * index), low),
  );
  const lower = i16x8.narrow_i32x4_s(
    v128.and(i32x4.shr_u(v128.load(block + 2 * stride), 8 * index), low),
    v128.and(i32x4.shr_u(v128.load(block + 3 * stride), 8 * index), low),
  );
  v128.store(scratch + CHANNELS + 32 * index, upper);
  v128.store(scratch + CHANNELS + 32 * index + 16, lower);
  v128.store(scratch + GUIDES + 16 * index, i8x16.narrow_i16x8_u(upper, lower));
  return i32x4.add(i32x4.dot_i16x8_s(upper, upper), i32x4.dot_i16x8_s(lower, lower));
}

export function loadBlock(block: usize): void {
  const squares = i32x4.add(i32x4.add(loadChannel(0, block), loadChannel(1, block)), loadChannel(2, block));
  const upper = i16x8.add(i16x8.add(channel(0, 0), channel(1, 0)), channel(2, 0));
  const lower = i16x8.add(i16x8.add(channel(0, 1), channel(1, 1)), channel(2, 1));
  const third = i16x8.splat(<i16>THIRD);
  const grey = i8x16.narrow_i16x8_u(i16x8.q15mulr_sat_s(upper, third), i16x8.q15mulr_sat_s(lower, third));
  const one = i16x8.splat(1);
  v128.store(scratch + GUIDES + 16 * GUIDE_GREY, grey);
  v128.store(scratch + SUMS, totals(correlate(0, one, one), correlate(1, one, one), correlate(2, one, one), squares));
  store<i32>(scratch + SUMS + 16, total(i32x4.add(i32x4.dot_i16x8_s(upper, upper), i32x4.dot_i16x8_s(lower, lower))));
}

/** `row` holds the three factors and the offset, in 128ths. @inline */
function component(row: usize, half: i32): v128 {
  const red = i16x8.mul(channel(0, half), v128.load16_splat(row));
  const green = i16x8.mul(channel(1, half), v128.load16_splat(row, 2));
  const blue = i16x8.mul(channel(2, half), v128.load16_splat(row, 4));
  return i16x8.shr_u(i16x8.add(i16x8.add(red, green), i16x8.add(blue, v128.load16_splat(row, 6))), 7);
}

export function loadYuv(matrix: usize): void {
  for (let i = 0; i < 3; i++, matrix += 8) {
    v128.store(scratch + GUIDES + 16 * (GUIDE_Y + i), i8x16.narrow_i16x8_u(component(matrix, 0), component(matrix, 1)));
  }
}

/** Gives every pixel the mean of its cell. @inline */
function cellMeans(x: v128, grid: i32): v128 {
  if (grid & 1) x = i8x16.avgr_u(x, v128.or(i16x8.shl(x, 8), i16x8.shr_u(x, 8)));
  if (grid & 2) x = i8x16.avgr_u(x, i16x8.shuffle(x, x, 1, 0, 3, 2, 5, 4, 7, 6));
  if (grid & 4) x = i8x16.avgr_u(x, i32x4.shuffle(x, x, 1, 0, 3, 2));
  if (grid & 8) x = i8x16.avgr_u(x, i32x4.shuffle(x, x, 2, 3, 0, 1));
  return x;
}

/** The nearest index for values from 0 to `range`; larger ones take the last. @inline */
function quantise(x: v128, range: i32, grid: i32): v128 {
  const last = (1 << (grid >> 4)) - 1;
  const factor = i16x8.splat(<i16>(<u32>(last << 12) / <u32>max(range, 1)));
  const upper = i16x8.q15mulr_sat_s(i16x8.shl(i16x8.extend_low_i8x16_u(x), 3), factor);
  const lower = i16x8.q15mulr_sat_s(i16x8.shl(i16x8.extend_high_i8x16_u(x), 3), factor);
  return i8x16.min_u(i8x16.narrow_i16x8_u(upper, lower), i8x16.splat(<i8>last));
}

/** @inline */
function weightsOf(indices: v128, grid: i32): v128 {
  // Indices are small, so a shift of 16-bit lanes moves no bit into a neighbour.
  return i8x16.swizzle(v128.load(gridEntry(grid), GRID_WEIGHTS), i16x8.shl(indices, 3 - (grid >> 4)));
}

export function measure(guide: i32, grid: i32): i32 {
  const means = cellMeans(v128.load(scratch + GUIDES + 16 * guide), grid);
  // The least value and the complement of the greatest, reduced side by side.
  const inverse = v128.not(means);
  let least = i8x16.min_u(i64x2.shuffle(means, inverse, 0, 2), i64x2.shuffle(means, inverse, 1, 3));
  least = i8x16.min_u(least, i64x2.shr_u(least, 32));
  least = i8x16.min_u(least, i64x2.shr_u(least, 16));
  least = i8x16.min_u(least, i64x2.shr_u(least, 8));
  const low = <i32>i8x16.extract_lane_u(least, 0);
  const range = 255 - <i32>i8x16.extract_lane_u(least, 8) - low;
  const weights = weightsOf(quantise(i8x16.sub(means, i8x16.splat(<i8>low)), range, grid), grid);
  const upper = i16x8.extend_low_i8x16_u(weights);
  const lower = i16x8.extend_high_i8x16_u(weights);
  const sums = i32x4.extadd_pairwise_i16x8_s(i16x8.add(upper, lower));
  v128.store(
    scratch + MOMENTS,
    totals(correlate(0, upper, lower), correlate(1, upper, lower), correlate(2, upper, lower), sums),
  );
  store<i32>(
    scratch + MOMENTS + 16,
    total(i32x4.add(i32x4.dot_i16x8_s(upper, upper), i32x4.dot_i16x8_s(lower, lower))),
  );
  return range;
}

/** @inline */
function squaredError(index: i32, upper: v128, lower: v128): v128 {
  const above = i16x8.sub(upper, channel(index, 0));
  const below = i16x8.sub(lower, channel(index, 1));
  return i32x4.add(i32x4.dot_i16x8_s(above, above), i32x4.dot_i16x8_s(below, below));
}

/** @inline */
function splatWord(words: v128, index: i32): v128 {
  if (index == 0) return i16x8.shuffle(words, words, 0, 0, 0, 0, 0, 0, 0, 0);
  if (index == 1) return i16x8.shuffle(words, words, 1, 1, 1, 1, 1, 1, 1, 1);
  return i16x8.shuffle(words, words, 2, 2, 2, 2, 2, 2, 2, 2);
}

/** Where eight pixels lie along the line between the end colours, from 0 to 128 and beyond. @inline */
function project(half: i32, first: v128, factors: v128): v128 {
  const red = i16x8.q15mulr_sat_s(
    i16x8.shl(i16x8.sub(channel(0, half), splatWord(first, 0)), 7),
    splatWord(factors, 0),
  );
  const green = i16x8.q15mulr_sat_s(
    i16x8.shl(i16x8.sub(channel(1, half), splatWord(first, 1)), 7),
    splatWord(factors, 1),
  );
  const blue = i16x8.q15mulr_sat_s(
    i16x8.shl(i16x8.sub(channel(2, half), splatWord(first, 2)), 7),
    splatWord(factors, 2),
  );
  return i16x8.add_sat_s(i16x8.add(i16x8.add(red, green), blue), i16x8.splat(64));
}

/** @inline */
function lineError(index: i32, first: v128, difference: v128, upper: v128, lower: v128): v128 {
  const base = i16x8.shl(splatWord(first, index), 4);
  const step = splatWord(difference, index);
  return squaredError(index, mix(base, step, upper), mix(base, step, lower));
}

function tryLine(at: usize, space: usize): i32 {
  const grid = <i32>load<u8>(at, GRID);
  const first = i16x8.extend_low_i8x16_u(v128.and(endColors(at, v128.load(space)), i32x4.splat(0xffffff)));
  const difference = i64x2.replace_lane(i16x8.sub(i64x2.shuffle(first, first, 1, 1), first), 1, 0);
  const length = f32x4.splat(<f32>max(1, total(i32x4.dot_i16x8_s(difference, difference))));
  const scaled = f32x4.div(f32x4.convert_i32x4_s(i32x4.shl(i32x4.extend_low_i16x8_s(difference), 15)), length);
  const factors = i16x8.narrow_i32x4_s(i32x4.trunc_sat_f32x4_s(scaled), i32x4.splat(0));
  const places = cellMeans(i8x16.narrow_i16x8_u(project(0, first, factors), project(1, first, factors)), grid);
  const indices = quantise(i8x16.sub_sat_u(places, i8x16.splat(64)), 128, grid);
  v128.store(at, indices, TRIAL_INDICES);
  const weights = weightsOf(indices, grid);
  const upper = i16x8.extend_low_i8x16_u(weights);
  const lower = i16x8.extend_high_i8x16_u(weights);
  const redGreen = i32x4.add(
    lineError(0, first, difference, upper, lower),
    lineError(1, first, difference, upper, lower),
  );
  return total(i32x4.add(redGreen, lineError(2, first, difference, upper, lower)));
}

/** Chooses the indices of one component of a planar block, and returns its samples. */
function tryComponent(at: usize, i: i32, grid: i32): v128 {
  const first = planarEnd(at, i, -1);
  const second = planarEnd(at, i, 1);
  const means = cellMeans(v128.load(scratch + GUIDES + 16 * (GUIDE_Y + i)), grid);
  const start = i8x16.splat(<i8>first);
  const distances = second < first ? i8x16.sub_sat_u(start, means) : i8x16.sub_sat_u(means, start);
  const indices = quantise(distances, abs(second - first), grid);
  v128.store(at + 16 * i, indices, TRIAL_INDICES);
  return mixAll(first, second, weightsOf(indices, grid));
}

function tryPlanar(at: usize, space: usize): i32 {
  const y = tryComponent(at, 0, load<u8>(at, GRID));
  const u = tryComponent(at, 1, load<u8>(at, CHROMA_GRID));
  const v = tryComponent(at, 2, load<u8>(at, CHROMA_GRID));
  let error = i32x4.splat(0);
  for (let i = 0; i < 3; i++) {
    const samples = toRgb(space + 4 * i, y, u, v);
    error = i32x4.add(error, squaredError(i, i16x8.extend_low_i8x16_u(samples), i16x8.extend_high_i8x16_u(samples)));
  }
  return total(error);
}

export function tryRecord(at: usize, space: usize): i32 {
  return <i32>load<u8>(at) == PLANAR ? tryPlanar(at, space) : tryLine(at, space);
}

export function packIndices(indices: usize, grid: i32, end: usize): void {
  // The cells' indices in order, and then zeros, are joined in pairs until one number is left.
  const entry = gridEntry(grid);
  const bits = grid >> 4;
  const cells = i8x16.swizzle(v128.load(indices), v128.load(entry, FIRST_PIXELS));
  const pairs = i16x8.add(i16x8.shl(v128.and(cells, i16x8.splat(255)), bits), i16x8.shr_u(cells, 8));
  const fours = i32x4.dot_i16x8_s(pairs, i32x4.splat(0x10000 | (1 << (2 * bits))));
  const eights = i64x2.add(i64x2.shr_u(i64x2.shl(fours, 32), 32 - 4 * bits), i64x2.shr_u(fours, 32));
  const all = (i64x2.extract_lane(eights, 0) << i64(8 * bits)) | i64x2.extract_lane(eights, 1);
  store<i64>(end - 8, load<i64>(end - 8) | (all << i64(64 - 16 * bits)));
}
