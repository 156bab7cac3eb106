// Paints records. Twins and contracts: src/plain/paint.ts.
import { CHROMA_GRID, COUNT_WORD, DX_WORD, DY_WORD, GRID, LITERAL, LITERAL_BYTES } from '../src/record';
import { LUMA_INDICES_END, PLANAR, RECORD_BYTES, SKIP, TRANSLATE, U_INDICES_END, V_INDICES_END } from '../src/record';
import { endColors, mix, mixAll, planarEnd, toRgb, zipHigh, zipLow } from './shading';

let columns: i32 = 0;
let grids: usize = 0;
let stash: usize = 0;

export function setUpPaint(blocksAcross: i32, gridTable: usize, stashAddress: usize): void {
  columns = blocksAcross;
  grids = gridTable;
  stash = stashAddress;
}

/** A grid's entry in the `gridTable`. @inline */
export function gridEntry(grid: i32): usize {
  return grids + 128 * grid;
}

/** The weight of each pixel, from the grid whose indices end at `end`. @inline */
function weightsOf(end: usize, grid: i32): v128 {
  const entry = gridEntry(grid);
  const indices = v128.load64_zero(end - 8);
  const upper = i16x8.shr_u(i16x8.mul(i8x16.swizzle(indices, v128.load(entry)), v128.load(entry, 32)), 13);
  const lower = i16x8.shr_u(i16x8.mul(i8x16.swizzle(indices, v128.load(entry, 16)), v128.load(entry, 48)), 13);
  return i8x16.swizzle(v128.load(entry, 64), i8x16.narrow_i16x8_u(upper, lower));
}

/** @inline */
function zipLow16(a: v128, b: v128): v128 {
  return i16x8.shuffle(a, b, 0, 8, 1, 9, 2, 10, 3, 11);
}

/** @inline */
function zipHigh16(a: v128, b: v128): v128 {
  return i16x8.shuffle(a, b, 4, 12, 5, 13, 6, 14, 7, 15);
}

/** `weights` has each of four pixels' weights four times. @inline */
function mixRow(base: v128, difference: v128, weights: v128): v128 {
  return i8x16.narrow_i16x8_u(
    mix(base, difference, i16x8.extend_low_i8x16_u(weights)),
    mix(base, difference, i16x8.extend_high_i8x16_u(weights)),
  );
}

/** @inline */
function paintLine(at: usize, to: usize, stride: usize, space: v128, opaque: v128): void {
  const ends = v128.or(endColors(at, space), opaque);
  const first = i16x8.extend_low_i8x16_u(i32x4.shuffle(ends, ends, 0, 0, 0, 0));
  const difference = i16x8.sub(i16x8.extend_low_i8x16_u(i32x4.shuffle(ends, ends, 1, 1, 1, 1)), first);
  const base = i16x8.shl(first, 4);
  const weights = weightsOf(at + LUMA_INDICES_END, load<u8>(at, GRID));
  const upper = zipLow(weights, weights);
  const lower = zipHigh(weights, weights);
  v128.store(to, mixRow(base, difference, zipLow16(upper, upper)));
  v128.store(to + stride, mixRow(base, difference, zipHigh16(upper, upper)));
  v128.store(to + 2 * stride, mixRow(base, difference, zipLow16(lower, lower)));
  v128.store(to + 3 * stride, mixRow(base, difference, zipHigh16(lower, lower)));
}

function paintPlanar(at: usize, to: usize, stride: usize, space: usize): void {
  const chromaGrid = <i32>load<u8>(at, CHROMA_GRID);
  const y = mixAll(planarEnd(at, 0, -1), planarEnd(at, 0, 1), weightsOf(at + LUMA_INDICES_END, load<u8>(at, GRID)));
  const u = mixAll(planarEnd(at, 1, -1), planarEnd(at, 1, 1), weightsOf(at + U_INDICES_END, chromaGrid));
  const v = mixAll(planarEnd(at, 2, -1), planarEnd(at, 2, 1), weightsOf(at + V_INDICES_END, chromaGrid));
  const red = toRgb(space, y, u, v);
  const green = toRgb(space + 4, y, u, v);
  const blue = toRgb(space + 8, y, u, v);
  const alpha = i8x16.splat(-1);
  v128.store(to, zipLow16(zipLow(red, green), zipLow(blue, alpha)));
  v128.store(to + stride, zipHigh16(zipLow(red, green), zipLow(blue, alpha)));
  v128.store(to + 2 * stride, zipLow16(zipHigh(red, green), zipHigh(blue, alpha)));
  v128.store(to + 3 * stride, zipHigh16(zipHigh(red, green), zipHigh(blue, alpha)));
}

/** @inline */
function copyBlock(from: usize, fromStride: usize, to: usize, toStride: usize): void {
  v128.store(to, v128.load(from));
  v128.store(to + toStride, v128.load(from + fromStride));
  v128.store(to + 2 * toStride, v128.load(from + 2 * fromStride));
  v128.store(to + 3 * toStride, v128.load(from + 3 * fromStride));
}

function stashTranslated(start: usize, end: usize, picture: usize): void {
  const stride = <usize>(16 * columns);
  let kept = stash;
  for (let at = start, block = 0; at < end; at += RECORD_BYTES) {
    const method = <i32>load<u8>(at);
    const count = select(load<i32>(at, 4 * COUNT_WORD), 1, <u32>(method - SKIP) < 2);
    if (method == LITERAL) at += LITERAL_BYTES - RECORD_BYTES;
    if (method == TRANSLATE) {
      const source = block + load<i32>(at, 4 * DY_WORD) * columns + load<i32>(at, 4 * DX_WORD);
      let row = picture + 4 * stride * (source / columns);
      for (let i = 0, x = source % columns; i < count; i++, kept += 64) {
        copyBlock(row + 16 * x, stride, kept, 16);
        if (++x < columns) continue;
        x = 0;
        row += 4 * stride;
      }
    }
    block += count;
  }
}

export function paint(start: usize, end: usize, picture: usize, space: usize): void {
  stashTranslated(start, end, picture);
  const stride = <usize>(16 * columns);
  const weights = v128.load(space);
  const opaque = i32x4.splat(0xff000000);
  let restored = stash;
  let row = picture;
  let x: usize = 0;
  for (let at = start; at < end; at += RECORD_BYTES) {
    const method = <i32>load<u8>(at);
    if (method < PLANAR) {
      paintLine(at, row + x, stride, weights, opaque);
    } else if (method == PLANAR) {
      paintPlanar(at, row + x, stride, space);
    } else if (method == SKIP) {
      x += 16 * (load<i32>(at, 4 * COUNT_WORD) - 1);
    } else if (method == LITERAL) {
      copyBlock(at + RECORD_BYTES, 16, row + x, stride);
      at += LITERAL_BYTES - RECORD_BYTES;
    } else {
      for (let count = load<i32>(at, 4 * COUNT_WORD); count > 0; count--, x += 16, restored += 64) {
        if (x == stride) {
          x = 0;
          row += 4 * stride;
        }
        copyBlock(restored, 16, row + x, stride);
      }
      x -= 16;
    }
    for (x += 16; x >= stride; x -= stride) row += 4 * stride;
  }
}

export function mergeAlpha(from: usize, to: usize, bytes: usize): void {
  const color = i32x4.splat(0xffffff);
  for (let i: usize = 0; i < bytes; i += 16) {
    v128.store(to + i, v128.or(v128.and(v128.load(to + i), color), i32x4.shl(v128.load(from + i), 24)));
  }
}
