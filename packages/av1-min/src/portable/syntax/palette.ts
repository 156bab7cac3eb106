// palette_mode_info() and palette_tokens(), for the block that the tile has entered. Plane 1 stands for both of chroma.
import { floorLog2 } from '@x/presets/portable/math';
import * as cdf from '../../syntax/tables/cdf-offsets';
import { Block } from './block';
import { DC_PRED, PALETTE_COLORS } from './constants';
import { SymbolSink } from './symbols';
import { Tile } from './tile';

/** By palette size from 2, for luma and then for chroma. */
// prettier-ignore
const INDEX_TABLES: readonly i32[] = [
  cdf.PALETTE_SIZE_2_Y_COLOR, cdf.PALETTE_SIZE_3_Y_COLOR, cdf.PALETTE_SIZE_4_Y_COLOR, cdf.PALETTE_SIZE_5_Y_COLOR,
  cdf.PALETTE_SIZE_6_Y_COLOR, cdf.PALETTE_SIZE_7_Y_COLOR, cdf.PALETTE_SIZE_8_Y_COLOR,
  cdf.PALETTE_SIZE_2_UV_COLOR, cdf.PALETTE_SIZE_3_UV_COLOR, cdf.PALETTE_SIZE_4_UV_COLOR, cdf.PALETTE_SIZE_5_UV_COLOR,
  cdf.PALETTE_SIZE_6_UV_COLOR, cdf.PALETTE_SIZE_7_UV_COLOR, cdf.PALETTE_SIZE_8_UV_COLOR,
];

/** Row stride of a colour map, which has a byte for each sample. */
export const MAP_STRIDE = 64;
/** Above every colour. */
export const NO_COLOR = 1 << 16;

export function allowsPalette(tile: Tile, block: Block): boolean {
  return tile.tools.screenContent && block.area >= 64;
}

function colorAfter(block: Block | null, plane: i32, previous: i32): i32 {
  if (!block) return NO_COLOR;
  for (let i = 0; i < block.paletteSize(plane); i++) {
    const color = block.colors[PALETTE_COLORS * plane + i];
    if (color > previous) return color;
  }
  return NO_COLOR;
}

/** Walks the palette cache, which is the neighbours' colours: the least above `previous`, or `NO_COLOR`. */
export function cachedColorAfter({ above, left }: Tile, block: Block, plane: i32, previous: i32): i32 {
  return Math.min(colorAfter(block.row & 15 ? above : null, plane, previous), colorAfter(left, plane, previous));
}

function bitsFor(value: i32): i32 {
  return floorLog2(value) + 1;
}

/** Says which colours of Y or U come from the cache, and returns a mask of the others. */
function writeCacheFlags(sink: SymbolSink, tile: Tile, block: Block, plane: i32): i32 {
  const size = block.paletteSize(plane);
  let others = (1 << size) - 1;
  let cached = cachedColorAfter(tile, block, plane, -1);
  for (; others && cached < NO_COLOR; cached = cachedColorAfter(tile, block, plane, cached)) {
    let i = 0;
    while (i < size && block.colors[PALETTE_COLORS * plane + i] !== cached) i++;
    sink.literal(i < size ? 1 : 0, 1);
    others &= ~(1 << i);
  }
  return others;
}

/** The colours of Y or U that `mask` picks: the first, and then the steps between them. */
function writeRisingColors(sink: SymbolSink, { bitDepth }: Tile, { colors }: Block, plane: i32, mask: i32): void {
  const leastStep = plane ? 0 : 1;
  let bits = bitDepth - 3;
  for (let i = 0, previous = -1; i < PALETTE_COLORS; i++) {
    if (!(mask & (1 << i))) continue;
    const color = colors[PALETTE_COLORS * plane + i];
    if (previous >= 0) bits = Math.max(bits, bitsFor(color - previous - leastStep));
    previous = color;
  }
  for (let i = 0, previous = -1; i < PALETTE_COLORS; i++) {
    if (!(mask & (1 << i))) continue;
    const color = colors[PALETTE_COLORS * plane + i];
    if (previous < 0) {
      sink.literal(color, bitDepth);
      if (mask >> (i + 1)) sink.literal(bits - (bitDepth - 3), 2);
    } else {
      sink.literal(color - previous - leastStep, bits);
      bits = Math.min(bits, bitsFor(Math.max((1 << bitDepth) - color - leastStep - 1, 0)));
    }
    previous = color;
  }
}

/** The colours of V: as signed steps if that is shorter, and otherwise as they are. */
function writeUnorderedColors(sink: SymbolSink, { bitDepth }: Tile, { colors, paletteSizeUv }: Block): void {
  const first = 2 * PALETTE_COLORS;
  const end = first + paletteSizeUv;
  let bits = bitDepth - 4;
  for (let i = first + 1; i < end; i++) bits = Math.max(bits, bitsFor(Math.abs(colors[i] - colors[i - 1])));
  const asSteps = 2 + (paletteSizeUv - 1) * (bits + 1 - bitDepth) < 0;
  sink.literal(asSteps ? 1 : 0, 1);
  if (asSteps) sink.literal(bits - (bitDepth - 4), 2);
  sink.literal(colors[first], bitDepth);
  for (let i = first + 1; i < end; i++) {
    const step = colors[i] - colors[i - 1];
    sink.literal(asSteps ? Math.abs(step) : colors[i], asSteps ? bits : bitDepth);
    if (asSteps && step !== 0) sink.literal(step < 0 ? 1 : 0, 1);
  }
}

/** Whether a plane has a palette, and its colours. */
export function writePalette(sink: SymbolSink, tile: Tile, block: Block, plane: i32): void {
  if (!allowsPalette(tile, block) || (plane ? block.uvMode : block.yMode) !== DC_PRED) return;
  const { above, left } = tile;
  const size = block.paletteSize(plane);
  const sizeContext = block.widthLog2 + block.heightLog2 - 6;
  const neighbours = (above && above.paletteSizeY ? 1 : 0) + (left && left.paletteSizeY ? 1 : 0);
  if (plane) sink.symbol(cdf.PALETTE_UV_MODE, block.paletteSizeY ? 1 : 0, 2, size ? 1 : 0);
  else sink.symbol(cdf.PALETTE_Y_MODE, 3 * sizeContext + neighbours, 2, size ? 1 : 0);
  if (!size) return;
  sink.symbol(plane ? cdf.PALETTE_UV_SIZE : cdf.PALETTE_Y_SIZE, sizeContext, PALETTE_COLORS - 1, size - 2);
  writeRisingColors(sink, tile, block, plane, writeCacheFlags(sink, tile, block, plane));
  if (plane) writeUnorderedColors(sink, tile, block);
}

/** One index of a colour map, given those to its left, above it and between the two. At an edge, those are -1. */
export function writeColorIndex(
  sink: SymbolSink,
  plane: i32,
  size: i32,
  index: i32,
  left: i32,
  above: i32,
  corner: i32,
): void {
  // The symbols name the neighbours' indices, the likeliest first, and then the others in order.
  let context = 1;
  let first = Math.min(left, above);
  let second = Math.max(left, above);
  let third = PALETTE_COLORS;
  if (corner < 0 || left === above) {
    context = corner < 0 ? 0 : corner === left ? 4 : 3;
    first = second;
    second = context === 3 ? corner : PALETTE_COLORS;
  } else if (corner === left || corner === above) {
    context = 2;
    first = corner;
    second = left + above - corner;
  } else third = corner;
  const passed =
    (first > index ? 1 : 0) + (second > index && second < size ? 1 : 0) + (third > index && third < size ? 1 : 0);
  const symbol = index === first ? 0 : index === second ? 1 : index === third ? 2 : index + passed;
  sink.symbol(INDEX_TABLES[(PALETTE_COLORS - 1) * plane + size - 2], context, size, symbol);
}

/** The part of a colour map that is inside the picture, along its diagonals. */
export function writeColorMap(sink: SymbolSink, map: Uint8Array, plane: i32, size: i32, width: i32, height: i32): void {
  const bits = floorLog2(size);
  const short = (2 << bits) - size;
  if (map[0] < short) sink.literal(map[0], bits);
  else sink.literal(map[0] + short, bits + 1);
  for (let diagonal = 1; diagonal < width + height - 1; diagonal++) {
    for (let x = Math.min(diagonal, width - 1), y = diagonal - x; x >= 0 && y < height; x--, y++) {
      const at = y * MAP_STRIDE + x;
      const corner = x && y ? map[at - MAP_STRIDE - 1] : -1;
      writeColorIndex(sink, plane, size, map[at], x ? map[at - 1] : -1, y ? map[at - MAP_STRIDE] : -1, corner);
    }
  }
}
