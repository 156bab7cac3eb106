// The mode info that intra frames have. Each function describes the block that the tile has entered.
import { floorLog2 } from '@x/presets/portable/math';
import * as cdf from '../../syntax/tables/cdf-offsets';
import { Block } from './block';
import { D67_PRED, DC_PRED, UV_CFL_PRED, V_PRED } from './constants';
import { writePalette } from './palette';
import { SymbolSink } from './symbols';
import { Tile } from './tile';

const INTRA_MODE_CONTEXT: readonly i32[] = [0, 1, 2, 3, 4, 4, 4, 4, 3, 0, 1, 2, 0];

/** Whether an intra mode has an angle. */
export function isDirectional(mode: i32): boolean {
  return mode >= V_PRED && mode <= D67_PRED;
}

/** Whether a block is large enough to adjust its angles. */
export function hasAngleDeltas(block: Block): boolean {
  return block.widthLog2 + block.heightLog2 > 5;
}

/** Whether a block may use filter intra. */
export function allowsFilterIntra(tile: Tile, block: Block): boolean {
  return tile.tools.filterIntra && block.longSideLog2 <= 5;
}

/** Whether a block may predict chroma from luma. */
export function allowsCfl(tile: Tile, block: Block): boolean {
  return block.longSideLog2 <= (tile.lossless ? 2 + tile.subsampling : 5);
}

/** skip. */
export function writeSkip(sink: SymbolSink, { above, left }: Tile, skip: boolean): void {
  sink.symbol(cdf.SKIP, (above && above.skip ? 1 : 0) + (left && left.skip ? 1 : 0), 2, skip ? 1 : 0);
}

/** The change of quantiser at the start of a superblock, in the frame's steps. */
export function writeDeltaQ(sink: SymbolSink, delta: i32): void {
  const magnitude = Math.abs(delta);
  sink.symbol(cdf.DELTA_Q, 0, 4, Math.min(magnitude, 3));
  if (magnitude >= 3) {
    const bits = floorLog2(magnitude - 1);
    sink.literal(bits - 1, 3);
    sink.literal(magnitude - 1, bits);
  }
  if (delta) sink.literal(delta < 0 ? 1 : 0, 1);
}

function writeAngle(sink: SymbolSink, block: Block, mode: i32, angle: i32): void {
  if (isDirectional(mode) && hasAngleDeltas(block)) sink.symbol(cdf.ANGLE_DELTA, mode - V_PRED, 7, angle + 3);
}

/** The luma mode of an intra block, and its angle. */
export function writeLumaMode(sink: SymbolSink, tile: Tile, block: Block): void {
  if (tile.tools.inter) {
    sink.symbol(cdf.Y_MODE, Math.min(Math.min(block.widthLog2, block.heightLog2), 5) - 2, 13, block.yMode);
  } else {
    const { above, left } = tile;
    const context =
      5 * INTRA_MODE_CONTEXT[above ? above.yMode : DC_PRED] + INTRA_MODE_CONTEXT[left ? left.yMode : DC_PRED];
    sink.symbol(cdf.INTRA_FRAME_Y_MODE, context, 13, block.yMode);
  }
  writeAngle(sink, block, block.yMode, block.yAngle);
}

function writeCflAlphas(sink: SymbolSink, { cflAlphaU, cflAlphaV }: Block): void {
  const signU = cflAlphaU > 0 ? 2 : cflAlphaU < 0 ? 1 : 0;
  const signV = cflAlphaV > 0 ? 2 : cflAlphaV < 0 ? 1 : 0;
  sink.symbol(cdf.CFL_SIGN, 0, 8, 3 * signU + signV - 1);
  if (signU) sink.symbol(cdf.CFL_ALPHA, 3 * (signU - 1) + signV, 16, Math.abs(cflAlphaU) - 1);
  if (signV) sink.symbol(cdf.CFL_ALPHA, 3 * (signV - 1) + signU, 16, Math.abs(cflAlphaV) - 1);
}

/** The chroma mode of an intra block, and its parameters. */
export function writeChromaMode(sink: SymbolSink, tile: Tile, block: Block): void {
  if (allowsCfl(tile, block)) sink.symbol(cdf.UV_MODE_CFL_ALLOWED, block.yMode, 14, block.uvMode);
  else sink.symbol(cdf.UV_MODE_CFL_NOT_ALLOWED, block.yMode, 13, block.uvMode);
  if (block.uvMode === UV_CFL_PRED) writeCflAlphas(sink, block);
  writeAngle(sink, block, block.uvMode, block.uvAngle);
}

/** filter_intra_mode_info(). */
export function writeFilterIntra(sink: SymbolSink, tile: Tile, block: Block): void {
  if (block.yMode !== DC_PRED || block.paletteSizeY > 0 || !allowsFilterIntra(tile, block)) return;
  sink.symbol(cdf.FILTER_INTRA, block.size, 2, block.filterIntra < 0 ? 0 : 1);
  if (block.filterIntra >= 0) sink.symbol(cdf.FILTER_INTRA_MODE, 0, 5, block.filterIntra);
}

/** All the modes of an intra block. */
export function writeIntraModes(sink: SymbolSink, tile: Tile, block: Block): void {
  writeLumaMode(sink, tile, block);
  if (tile.hasChroma) writeChromaMode(sink, tile, block);
  writePalette(sink, tile, block, 0);
  if (tile.hasChroma) writePalette(sink, tile, block, 1);
  writeFilterIntra(sink, tile, block);
}
