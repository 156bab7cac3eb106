import {
  EDGE_ABOVE,
  EDGE_ABOVE_COUNT,
  EDGE_BIT_DEPTH,
  EDGE_HEIGHT,
  EDGE_LEFT,
  EDGE_LEFT_COUNT,
  EDGE_WIDTH,
  PRED_STRIDE,
} from '../src/portable/layout';
import { clip, field, high16, high64, low16, splat16, sum32, wideSum32 } from './simd';

/** Repeats a sample from `at` up to at least `end`. @inline */
export function repeat(at: usize, end: usize, sample: i32): void {
  const samples = splat16(sample);
  for (; at < end; at += 16) v128.store(at, samples);
}

/** Collects the neighbours of the block at `at`, of which the given numbers exist above it and to its left. */
export function gatherEdges(
  edges: usize,
  at: usize,
  stride: i32,
  width: i32,
  height: i32,
  aboveCount: i32,
  leftCount: i32,
): void {
  const above = edges + EDGE_ABOVE;
  const left = edges + EDGE_LEFT;
  const middle = 1 << (field(edges, EDGE_BIT_DEPTH) - 1);
  const length = (width + height) << 1;
  for (let x = 0; x < aboveCount << 1; x += 16) v128.store(above + x, v128.load(at - stride + x));
  for (let y = 0; y < leftCount; y++) store<u16>(left + (y << 1), load<u16>(at + y * stride - 2));
  const lastAbove: i32 = aboveCount
    ? load<u16>(at - stride + (aboveCount << 1) - 2)
    : leftCount
      ? load<u16>(at - 2)
      : middle - 1;
  const lastLeft: i32 = leftCount
    ? load<u16>(left + (leftCount << 1) - 2)
    : aboveCount
      ? load<u16>(at - stride)
      : middle + 1;
  repeat(above + (aboveCount << 1), above + length, lastAbove);
  repeat(left + (leftCount << 1), left + length, lastLeft);
  const corner: i32 = aboveCount ? (leftCount ? load<u16>(at - stride - 2) : lastLeft) : leftCount ? lastAbove : middle;
  store<u16>(above - 2, corner);
  store<u16>(left - 2, corner);
  store<i32>(edges, aboveCount, EDGE_ABOVE_COUNT);
  store<i32>(edges, leftCount, EDGE_LEFT_COUNT);
  store<i32>(edges, width, EDGE_WIDTH);
  store<i32>(edges, height, EDGE_HEIGHT);
}

/** @inline */
function edgeSum(edge: usize, count: i32): i32 {
  let sum = i32x4.splat(0);
  for (let x = 0; x < count << 1; x += 8) sum = i32x4.add(sum, v128.load16x4_u(edge + x));
  return sum32(sum);
}

/** DC_PRED. */
export function predictDc(dst: usize, edges: usize): void {
  const width = field(edges, EDGE_WIDTH);
  const height = field(edges, EDGE_HEIGHT);
  const above = field(edges, EDGE_ABOVE_COUNT) ? width : 0;
  const left = field(edges, EDGE_LEFT_COUNT) ? height : 0;
  const count = above + left;
  const sum = edgeSum(edges + EDGE_ABOVE, above) + edgeSum(edges + EDGE_LEFT, left);
  const average = count ? (sum + (count >> 1)) / count : 1 << (field(edges, EDGE_BIT_DEPTH) - 1);
  for (let y = 0; y < height; y++, dst += PRED_STRIDE) repeat(dst, dst + (width << 1), average);
}

/** PAETH_PRED. */
export function predictPaeth(dst: usize, edges: usize): void {
  const width = field(edges, EDGE_WIDTH) << 1;
  const height = field(edges, EDGE_HEIGHT);
  const corner = v128.load16_splat(edges + EDGE_ABOVE - 2);
  for (let x = 0; x < width; x += 16) {
    const above = v128.load(edges + x, EDGE_ABOVE);
    const across = i16x8.sub(above, corner);
    const toLeft = i16x8.abs(across);
    for (let y = 0; y < height; y++) {
      const left = v128.load16_splat(edges + (y << 1), EDGE_LEFT);
      const down = i16x8.sub(left, corner);
      const toAbove = i16x8.abs(down);
      const toCorner = i16x8.abs(i16x8.add(across, down));
      const other = v128.bitselect(corner, above, i16x8.gt_s(toAbove, toCorner));
      v128.store(
        dst + y * PRED_STRIDE + x,
        v128.bitselect(other, left, i16x8.gt_s(toLeft, i16x8.min_s(toAbove, toCorner))),
      );
    }
  }
}

/** The smooth modes. `vertical` is the share of the vertical blend, in halves. */
export function predictSmooth(dst: usize, edges: usize, weights: usize, vertical: i32): void {
  const width = field(edges, EDGE_WIDTH);
  const height = field(edges, EDGE_HEIGHT);
  const right = i32(load<u16>(edges + EDGE_ABOVE + (width << 1) - 2));
  const bottom = i32(load<u16>(edges + EDGE_LEFT + (height << 1) - 2));
  const horizontal = 2 - vertical;
  const offset = i32x4.splat((bottom * vertical + right * horizontal + 1) << 8);
  for (let x = 0; x < width; x += 8) {
    const above = i16x8.mul(i16x8.sub(v128.load(edges + (x << 1), EDGE_ABOVE), splat16(bottom)), splat16(vertical));
    const across = i16x8.mul(v128.load8x8_u(weights + width - 4 + x), splat16(horizontal));
    const low = low16(above, across);
    const high = high16(above, across);
    for (let y = 0; y < height; y++) {
      const left = i32(load<u16>(edges + (y << 1), EDGE_LEFT)) - right;
      const row = i32x4.splat(i32(load<u8>(weights + height - 4 + y)) | (left << 16));
      const first = i32x4.shr_s(i32x4.add(i32x4.dot_i16x8_s(low, row), offset), 9);
      const second = i32x4.shr_s(i32x4.add(i32x4.dot_i16x8_s(high, row), offset), 9);
      v128.store(dst + y * PRED_STRIDE + (x << 1), i16x8.narrow_i32x4_s(first, second));
    }
  }
}

/** @inline */
function tap(sum: v128, sample: usize, taps: usize, index: i32): v128 {
  return i16x8.add(sum, i16x8.mul(v128.load16_splat(sample), v128.load(taps + (index << 4))));
}

/** Recursive (filter intra) prediction. `taps` holds seven vectors, one for each neighbour of a 4x2 cell. */
export function predictRecursive(dst: usize, edges: usize, taps: usize): void {
  const width = field(edges, EDGE_WIDTH) << 1;
  const height = field(edges, EDGE_HEIGHT);
  const maximum = splat16((1 << field(edges, EDGE_BIT_DEPTH)) - 1);
  let above = edges + EDGE_ABOVE;
  for (let y = 0; y < height; y += 2, above = dst + PRED_STRIDE, dst += 2 * PRED_STRIDE) {
    let left = edges + EDGE_LEFT + (y << 1);
    let corner = left - 2;
    let below = left + 2;
    for (let x = 0; x < width; x += 8) {
      let sum = tap(tap(tap(i16x8.splat(8), corner, taps, 0), above + x, taps, 1), above + x + 2, taps, 2);
      sum = tap(tap(tap(tap(sum, above + x + 4, taps, 3), above + x + 6, taps, 4), left, taps, 5), below, taps, 6);
      const cell = clip(i16x8.shr_s(sum, 4), maximum);
      v128.store64_lane(dst + x, cell, 0);
      v128.store64_lane(dst + x + PRED_STRIDE, high64(cell, cell), 0);
      corner = above + x + 6;
      left = dst + x + 6;
      below = left + PRED_STRIDE;
    }
  }
}

/** Subsamples luma for chroma from luma and removes its mean. Beyond the valid size, the last samples repeat. */
export function lumaContrast(
  dst: usize,
  luma: usize,
  stride: i32,
  width: i32,
  height: i32,
  validWidth: i32,
  validHeight: i32,
  subsampling: i32,
): void {
  let sum = i32x4.splat(0);
  for (let y = 0; y < height; y++) {
    const row = dst + y * PRED_STRIDE;
    const from = luma + (min(y, validHeight - 1) << subsampling) * stride;
    for (let x = 0; x < validWidth << 1; x += 8) {
      if (subsampling) {
        const pairs = i32x4.dot_i16x8_s(
          i16x8.add(v128.load(from + (x << 1)), v128.load(from + stride + (x << 1))),
          i16x8.splat(2),
        );
        v128.store64_lane(row + x, i16x8.narrow_i32x4_s(pairs, pairs), 0);
      } else {
        v128.store64_lane(row + x, i16x8.shl(v128.load64_zero(from + x), 3), 0);
      }
    }
    if (validWidth < width) repeat(row + (validWidth << 1), row + (width << 1), load<u16>(row + (validWidth << 1) - 2));
    for (let x = 0; x < width << 1; x += 8) sum = i32x4.add(sum, v128.load16x4_u(row + x));
  }
  const area = width * height;
  const mean = splat16((sum32(sum) + (area >> 1)) >> ctz(area));
  for (let y = 0; y < height; y++, dst += PRED_STRIDE) {
    for (let x = 0; x < width << 1; x += 16) v128.store(dst + x, i16x8.sub(v128.load(dst + x), mean));
  }
}

/** The least-squares factor, in 64ths, that turns the luma contrast into the source's difference from `dc`. */
export function fitContrast(contrast: usize, src: usize, stride: i32, dc: i32, width: i32, height: i32): f64 {
  const mask = width == 4 ? i64x2(-1, 0) : i64x2(-1, -1);
  let product: f64 = 0;
  let energy: f64 = 0;
  for (let y = 0; y < height; y += 2) {
    let products = i32x4.splat(0);
    let energies = products;
    for (let row = 0; row < 2; row++, contrast += PRED_STRIDE, src += stride) {
      for (let x = 0; x < width << 1; x += 16) {
        const luma = v128.and(v128.load(contrast + x), mask);
        products = i32x4.add(products, i32x4.dot_i16x8_s(luma, i16x8.sub(v128.load(src + x), splat16(dc))));
        energies = i32x4.add(energies, i32x4.dot_i16x8_s(luma, luma));
      }
    }
    product += wideSum32(products);
    energy += wideSum32(energies);
  }
  return energy > 0 ? (64 * product) / energy : 0;
}

/** UV_CFL_PRED. */
export function predictFromLuma(
  dst: usize,
  contrast: usize,
  dc: i32,
  alpha: i32,
  width: i32,
  height: i32,
  bitDepth: i32,
): void {
  const maximum = splat16((1 << bitDepth) - 1);
  const scale = splat16(abs(alpha) << 9);
  const flip = splat16(alpha >> 31);
  for (let y = 0; y < height; y++, dst += PRED_STRIDE, contrast += PRED_STRIDE) {
    for (let x = 0; x < width << 1; x += 16) {
      const luma = v128.load(contrast + x);
      const sign = v128.xor(i16x8.shr_s(luma, 15), flip);
      const scaled = i16x8.sub(v128.xor(i16x8.q15mulr_sat_s(i16x8.abs(luma), scale), sign), sign);
      v128.store(dst + x, clip(i16x8.add(scaled, splat16(dc)), maximum));
    }
  }
}
