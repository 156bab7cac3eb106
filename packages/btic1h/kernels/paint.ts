// Paints records. Twins and contracts: src/plain/paint.ts.
import { zipHigh16, zipHigh8, zipLow16, zipLow8 } from '@x/presets/kernels/lanes';
import {
  CHROMA_GRID,
  GRID,
  LUMA_INDICES_END,
  PLANAR,
  RECORD_BYTES,
  U_INDICES_END,
  V_INDICES_END,
} from '../src/portable/record';
import { GRID_WEIGHTS, INDEX_FACTORS, gridEntry, useGrids } from './grids';
import { endColors, mix, mixAll, planarEnd, toRgb } from './shading';
import { CODED_LIST, ENTRY_BYTES, LIST_END, REACH, sortRecords, TRANSLATED_LIST } from './sort';

/** How many blocks are painted at a time. */
const STRIPE = 512;

let columns: i32 = 0;
let blocks: i32 = 0;
/** 2^44 over `columns`, to divide by. */
let perColumn: u64 = 0;
let stash: usize = 0;

export function setUpPaint(blocksAcross: i32, blockCount: i32, gridTable: usize, work: usize): void {
  columns = blocksAcross;
  blocks = blockCount;
  perColumn = ((<u64>1) << 44) / columns + 1;
  useGrids(gridTable);
  stash = work;
}

/** The weight of each pixel, from the grid whose indices end at `end`. @inline */
function weightsOf(end: usize, grid: i32): v128 {
  const entry = gridEntry(grid);
  const indices = v128.load64_zero(end - 8);
  const upper = i16x8.shr_u(i16x8.mul(i8x16.swizzle(indices, v128.load(entry)), v128.load(entry, INDEX_FACTORS)), 13);
  const lower = i16x8.shr_u(
    i16x8.mul(i8x16.swizzle(indices, v128.load(entry, 16)), v128.load(entry, INDEX_FACTORS + 16)),
    13,
  );
  return i8x16.swizzle(v128.load(entry, GRID_WEIGHTS), i8x16.narrow_i16x8_u(upper, lower));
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
  const upper = zipLow8(weights, weights);
  const lower = zipHigh8(weights, weights);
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
  v128.store(to, zipLow16(zipLow8(red, green), zipLow8(blue, alpha)));
  v128.store(to + stride, zipHigh16(zipLow8(red, green), zipLow8(blue, alpha)));
  v128.store(to + 2 * stride, zipLow16(zipHigh8(red, green), zipHigh8(blue, alpha)));
  v128.store(to + 3 * stride, zipHigh16(zipHigh8(red, green), zipHigh8(blue, alpha)));
}

/** @inline */
function copyBlock(from: usize, fromStride: usize, to: usize, toStride: usize): void {
  v128.store(to, v128.load(from));
  v128.store(to + toStride, v128.load(from + fromStride));
  v128.store(to + 2 * toStride, v128.load(from + 2 * fromStride));
  v128.store(to + 3 * toStride, v128.load(from + 3 * fromStride));
}

/** From a picture's address to a block's. @inline */
function offsetOf(block: i32): usize {
  return 16 * (block + 3 * columns * <i32>((<u64>block * perColumn) >> 44));
}

/** Paints the listed blocks before number `limit`, and returns the entry that follows. */
function paintCoded(entry: usize, limit: i32, picture: usize, space: usize): usize {
  const stride = <usize>(16 * columns);
  const weights = v128.load(space);
  const opaque = i32x4.splat(0xff000000);
  for (; load<i32>(entry) < limit; entry += ENTRY_BYTES) {
    const to = picture + offsetOf(load<i32>(entry));
    const at = load<usize>(entry, 4);
    const method = <i32>load<u8>(at);
    if (method < PLANAR) paintLine(at, to, stride, weights, opaque);
    else if (method == PLANAR) paintPlanar(at, to, stride, space);
    else copyBlock(at + RECORD_BYTES, 16, to, stride);
  }
  return entry;
}

/** Where the source of the entry this far into its list is kept. `ring` is a mask. @inline */
function stashOf(offset: usize, ring: u32): usize {
  return stash + (((64 / ENTRY_BYTES) * offset) & ring);
}

/**
 * The picture is painted in place, so a source goes to the stash before its block can be overwritten. That is done at the
 * last moment, stripe by stripe, so that the stash is a short ring and the picture passes through the cache once.
 */
export function paintSorted(lists: usize, picture: usize, space: usize): void {
  const reach = load<i32>(lists, REACH);
  const translatedList = load<usize>(lists, TRANSLATED_LIST);
  const stride = <usize>(16 * columns);
  const ring = u32.MAX_VALUE >> clz(64 * (reach + STRIPE));
  let coded = lists + CODED_LIST;
  let kept = translatedList;
  let restored = translatedList;
  for (let limit = STRIPE; min(load<i32>(coded), load<i32>(restored)) < LIST_END; limit += STRIPE) {
    for (; load<i32>(kept) < limit + reach; kept += ENTRY_BYTES)
      copyBlock(picture + offsetOf(load<i32>(kept, 4)), stride, stashOf(kept - translatedList, ring), 16);
    for (; load<i32>(restored) < limit; restored += ENTRY_BYTES)
      copyBlock(stashOf(restored - translatedList, ring), 16, picture + offsetOf(load<i32>(restored)), stride);
    coded = paintCoded(coded, limit, picture, space);
  }
}

export function paint(start: usize, end: usize, picture: usize, space: usize): void {
  const lists = stash + 64 * blocks;
  sortRecords(start, end, lists, columns, blocks);
  paintSorted(lists, picture, space);
}

export function mergeAlpha(from: usize, to: usize, bytes: usize): void {
  const color = i32x4.splat(0xffffff);
  for (let i: usize = 0; i < bytes; i += 16) {
    v128.store(to + i, v128.or(v128.and(v128.load(to + i), color), i32x4.shl(v128.load(from + i), 24)));
  }
}
