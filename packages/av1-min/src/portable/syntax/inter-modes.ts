// The mode info that only inter frames have. Each function describes the block that the tile has entered.
import * as cdf from '../../syntax/tables/cdf-offsets';
import { Block } from './block';
import {
  GLOBAL_GLOBALMV,
  GLOBALMV,
  LOCALWARP,
  NEAR_NEARMV,
  NEAR_NEWMV,
  NEAREST_NEARESTMV,
  NEAREST_NEWMV,
  NEARMV,
  NEW_NEARESTMV,
  NEW_NEARMV,
  NEW_NEWMV,
  NEWMV,
} from './constants';
import { writeSkip } from './modes';
import { writeMv } from './mv';
import { MvStack } from './mv-stack';
import { SymbolSink } from './symbols';
import { Tile } from './tile';

/** Compound_Mode_Ctx_Map. */
const COMPOUND_MODE_CONTEXTS: readonly i32[] = [0, 1, 1, 1, 1, 1, 2, 3, 4, 4, 4, 4, 5, 6, 7];

/** skip_mode and skip. */
export function writeSkipFlags(sink: SymbolSink, tile: Tile, skipMode: boolean, skip: boolean): void {
  const { above, left } = tile;
  const context = (above && above.skipMode ? 1 : 0) + (left && left.skipMode ? 1 : 0);
  if (tile.tools.skipModeRef0) sink.symbol(cdf.SKIP_MODE, context, 2, skipMode ? 1 : 0);
  if (!skipMode) writeSkip(sink, tile, skip);
}

/** is_inter. */
export function writeIsInter(sink: SymbolSink, { above, left }: Tile, inter: boolean): void {
  const intras = (above && !above.isInter ? 1 : 0) + (left && !left.isInter ? 1 : 0);
  sink.symbol(cdf.IS_INTER, intras === 2 ? 3 : above && left ? intras : 2 * intras, 2, inter ? 1 : 0);
}

function writeStackIndex(sink: SymbolSink, { yMode, refMvIndex }: Block, stack: MvStack): void {
  const near = yMode === NEARMV || yMode === NEAR_NEARMV || yMode === NEAR_NEWMV || yMode === NEW_NEARMV;
  if (!near && yMode !== NEWMV && yMode !== NEW_NEWMV) return;
  const end = Math.min(near ? 3 : 2, Math.min(stack.count - 1, refMvIndex + 1));
  for (let i = near ? 1 : 0; i < end; i++) sink.symbol(cdf.DRL_MODE, stack.drlContext(i), 2, i < refMvIndex ? 1 : 0);
}

/** The mode of an inter block, its place in the stack and its coded vectors. */
export function writeInterMode(sink: SymbolSink, block: Block, stack: MvStack, unit: i32): void {
  const { yMode, refMvIndex } = block;
  if (block.ref1) {
    const context = COMPOUND_MODE_CONTEXTS[5 * (stack.refMvContext >> 1) + Math.min(stack.newMvContext, 4)];
    sink.symbol(cdf.COMPOUND_MODE, context, 8, yMode - NEAREST_NEARESTMV);
  } else {
    sink.symbol(cdf.NEW_MV, stack.newMvContext, 2, yMode === NEWMV ? 0 : 1);
    if (yMode !== NEWMV) sink.symbol(cdf.ZERO_MV, stack.zeroMvContext, 2, yMode === GLOBALMV ? 0 : 1);
    if (yMode < GLOBALMV) sink.symbol(cdf.REF_MV, stack.refMvContext, 2, yMode === NEARMV ? 1 : 0);
  }
  writeStackIndex(sink, block, stack);
  if (yMode === NEWMV || yMode === NEW_NEWMV || yMode === NEW_NEARESTMV || yMode === NEW_NEARMV) {
    writeMv(sink, block.mv0, stack.mvs0[refMvIndex], unit);
  }
  if (yMode === NEW_NEWMV || yMode === NEAREST_NEWMV || yMode === NEAR_NEWMV) {
    writeMv(sink, block.mv1, stack.mvs1[refMvIndex], unit);
  }
}

/** use_obmc or motion_mode, for a block that has `choices` motion modes. */
export function writeMotionMode(sink: SymbolSink, block: Block, choices: i32): void {
  if (choices > 1) sink.symbol(choices === 2 ? cdf.USE_OBMC : cdf.MOTION_MODE, block.size, choices, block.motionMode);
}

/** Whether a block says which interpolation filter it uses. */
export function hasInterpFilter(tile: Tile, { yMode, motionMode }: Block): boolean {
  return tile.tools.switchableFilter && yMode !== GLOBALMV && yMode !== GLOBAL_GLOBALMV && motionMode !== LOCALWARP;
}

function filterOf(other: Block | null, reference: i32): i32 {
  return other && (other.ref0 === reference || other.ref1 === reference) ? other.interpFilter : 3;
}

/** interp_filter. */
export function writeInterpFilter(sink: SymbolSink, tile: Tile, block: Block): void {
  if (!hasInterpFilter(tile, block)) return;
  const above = filterOf(tile.above, block.ref0);
  const left = filterOf(tile.left, block.ref0);
  const agreed = left === 3 || left === above ? above : above === 3 ? left : 3;
  sink.symbol(cdf.INTERP_FILTER, (block.ref1 ? 4 : 0) + agreed, 3, block.interpFilter);
}
