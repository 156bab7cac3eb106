// The size and type of transform blocks.
import * as cdf from '../../syntax/tables/cdf-offsets';
import { Block } from './block';
import { DCT_DCT } from './constants';
import { SymbolSink } from './symbols';
import { Tile } from './tile';

/** The transform types of each set, in the order of their symbols. */
export const DCT_ONLY: readonly i32[] = [0];
const INTRA_SET_1: readonly i32[] = [9, 0, 10, 11, 3, 1, 2];
const INTRA_SET_2: readonly i32[] = [9, 0, 3, 1, 2];
const INTER_SET_1: readonly i32[] = [9, 10, 11, 12, 13, 14, 15, 0, 1, 2, 4, 5, 3, 6, 7, 8];
const INTER_SET_2: readonly i32[] = [9, 10, 11, 0, 1, 2, 4, 5, 3, 6, 7, 8];
const INTER_SET_3: readonly i32[] = [9, 0];

/** Mode_To_Txfm. */
export const MODE_TO_TX_TYPE: readonly i32[] = [0, 1, 2, 0, 3, 1, 2, 2, 1, 3, 1, 2, 3, 0];
const FILTER_INTRA_DIRECTION: readonly i32[] = [0, 1, 2, 6, 0];

/** The transform types that a transform block of this size may have. */
export function txTypeSet(tile: Tile, inter: boolean, widthLog2: i32, heightLog2: i32): readonly i32[] {
  const longSide = Math.max(widthLog2, heightLog2);
  if (tile.lossless || longSide === 6) return DCT_ONLY;
  if (longSide === 5) return inter ? INTER_SET_3 : DCT_ONLY;
  if (widthLog2 + heightLog2 === 8) return inter ? INTER_SET_2 : INTRA_SET_2;
  return inter ? INTER_SET_1 : INTRA_SET_1;
}

/** `type` if the set has it, and otherwise the DCT. */
export function txTypeWithin(set: readonly i32[], type: i32): i32 {
  return set.includes(type) ? type : DCT_DCT;
}

/** intra_tx_type or inter_tx_type. */
export function writeTxType(sink: SymbolSink, block: Block, set: readonly i32[], type: i32): void {
  if (set === DCT_ONLY) return;
  const size = Math.min(block.txWidthLog2, block.txHeightLog2) - 2;
  const symbol = set.indexOf(type);
  if (set === INTER_SET_1) sink.symbol(cdf.INTER_TX_TYPE_SET1, size, 16, symbol);
  else if (set === INTER_SET_2) sink.symbol(cdf.INTER_TX_TYPE_SET2, 0, 12, symbol);
  else if (set === INTER_SET_3) sink.symbol(cdf.INTER_TX_TYPE_SET3, size, 2, symbol);
  else {
    const direction = block.filterIntra < 0 ? block.yMode : FILTER_INTRA_DIRECTION[block.filterIntra];
    sink.symbol(
      set === INTRA_SET_1 ? cdf.INTRA_TX_TYPE_SET1 : cdf.INTRA_TX_TYPE_SET2,
      13 * size + direction,
      set.length,
      symbol,
    );
  }
}

/** The deepest split that a block can signal and the encoder can describe. */
export function maxTxDepth(tile: Tile, block: Block): i32 {
  return tile.tools.txModeSelect ? Math.min(block.longSideLog2 - 2, block.isInter ? 1 : 2) : 0;
}

function writeTxDepth(sink: SymbolSink, { above, left }: Tile, block: Block): void {
  const wideAbove = above !== null && (above.isInter ? above.widthLog2 : above.txWidthLog2) >= block.widthLog2;
  const tallLeft = left !== null && (left.isInter ? left.heightLog2 : left.txHeightLog2) >= block.heightLog2;
  const context = (wideAbove ? 1 : 0) + (tallLeft ? 1 : 0);
  const size = block.longSideLog2;
  if (size === 3) sink.symbol(cdf.TX_8X8, context, 2, block.txDepth);
  else sink.symbol(cdf.TX_16X16, 3 * (size - 4) + context, 3, block.txDepth);
}

/** txfm_split of the transform block at a unit. A skipped inter block has a depth of 0, so it needs no case. */
function writeTxSplit(sink: SymbolSink, tile: Tile, block: Block, row: i32, column: i32, depth: i32): void {
  const size = block.longSideLog2;
  const above = row === block.row ? tile.blockAt(row - 1, column) : null;
  const left = column === block.column ? tile.blockAt(row, column - 1) : null;
  const narrowAbove = above !== null && above.txWidthLog2 < Math.min(block.widthLog2, size - depth);
  const shortLeft = left !== null && left.txHeightLog2 < Math.min(block.heightLog2, size - depth);
  const context = 3 * depth + 6 * (6 - size) + (narrowAbove ? 1 : 0) + (shortLeft ? 1 : 0);
  sink.symbol(cdf.TXFM_SPLIT, context, 2, block.txDepth - depth);
}

/** read_block_tx_size(). */
export function writeTxSize(sink: SymbolSink, tile: Tile, block: Block): void {
  if (!tile.tools.txModeSelect || block.longSideLog2 === 2) return;
  if (!block.isInter) return writeTxDepth(sink, tile, block);
  if (block.skip) return;
  writeTxSplit(sink, tile, block, block.row, block.column, 0);
  if (block.txDepth === 0 || block.longSideLog2 === 3) return;
  const bottom = Math.min(block.row + block.rows, tile.grid.rows);
  const right = Math.min(block.column + block.columns, tile.grid.columns);
  for (let row = block.row; row < bottom; row += 1 << (block.txHeightLog2 - 2)) {
    for (let column = block.column; column < right; column += 1 << (block.txWidthLog2 - 2)) {
      writeTxSplit(sink, tile, block, row, column, 1);
    }
  }
}
