import * as cdf from '../../syntax/tables/cdf-offsets';
import { PARTITION_SPLIT } from './constants';
import { SymbolSink } from './symbols';
import { Tile } from './tile';

/** A square that is partitioned. */
export class Square {
  row: i32 = 0;
  column: i32 = 0;
  sizeLog2: i32 = 0;
  /** As in a `Block`. */
  neighbours: i32 = 0;
}

/** The partitions whose chances stand for a split where the bottom half, or the right half, is outside the picture. */
const SPLITS_AT_BOTTOM: readonly i32[] = [2, 3, 4, 6, 7, 9];
const SPLITS_AT_RIGHT: readonly i32[] = [1, 3, 4, 5, 6, 8];

/** Whether the bottom half of a square begins inside the picture. */
export function hasRows(tile: Tile, { row, sizeLog2 }: Square): boolean {
  return row + (1 << (sizeLog2 - 3)) < tile.grid.rows;
}

/** Whether the right half of a square begins inside the picture. */
export function hasColumns(tile: Tile, { column, sizeLog2 }: Square): boolean {
  return column + (1 << (sizeLog2 - 3)) < tile.grid.columns;
}

/** partition, split_or_horz or split_or_vert. */
export function writePartition(sink: SymbolSink, tile: Tile, square: Square, partition: i32): void {
  const { row, column, sizeLog2 } = square;
  if (sizeLog2 < 3) return;
  const above = tile.blockAt(row - 1, column);
  const left = tile.blockAt(row, column - 1);
  const context = (left && left.heightLog2 < sizeLog2 ? 2 : 0) + (above && above.widthLog2 < sizeLog2 ? 1 : 0);
  if (sizeLog2 === 3) return sink.symbol(cdf.PARTITION_W8, context, 4, partition);
  const table = cdf.PARTITION_W16 + (sizeLog2 - 4) * (cdf.PARTITION_W32 - cdf.PARTITION_W16);
  const rows = hasRows(tile, square);
  const columns = hasColumns(tile, square);
  if (rows && columns) return sink.symbol(table, context, 10, partition);
  if (!rows && !columns) return;
  const splits = rows ? SPLITS_AT_RIGHT : SPLITS_AT_BOTTOM;
  let splitChance = 0;
  for (let i = 0; i < splits.length; i++) splitChance += sink.chanceOf(table, context, 10, splits[i]);
  sink.bit(32768 - splitChance, partition === PARTITION_SPLIT ? 1 : 0);
}
