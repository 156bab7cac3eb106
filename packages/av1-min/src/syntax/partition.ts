import * as cdf from '../tables/cdf-offsets';
import { PARTITION_SPLIT } from './constants';
import type { SymbolSink } from './symbols';
import type { Tile } from './tile';

/** A square that is partitioned. */
export interface Square {
  row: number;
  column: number;
  sizeLog2: number;
  /** As in a `Block`. */
  neighbors: number;
}

/** The partitions whose chances stand for a split where the bottom half, or the right half, is outside the picture. */
const SPLITS_AT_BOTTOM = [2, 3, 4, 6, 7, 9];
const SPLITS_AT_RIGHT = [1, 3, 4, 5, 6, 8];

/** Whether the bottom half of a square begins inside the picture. */
export function hasRows(tile: Tile, { row, sizeLog2 }: Square): boolean {
  return row + (1 << (sizeLog2 - 3)) < tile.grid.rows;
}

/** Whether the right half of a square begins inside the picture. */
export function hasColumns(tile: Tile, { column, sizeLog2 }: Square): boolean {
  return column + (1 << (sizeLog2 - 3)) < tile.grid.columns;
}

/** partition, split_or_horz or split_or_vert. */
export function writePartition(sink: SymbolSink, tile: Tile, square: Square, partition: number): void {
  const { row, column, sizeLog2 } = square;
  if (sizeLog2 < 3) return;
  const above = (tile.blockAt(row - 1, column)?.widthLog2 ?? 6) < sizeLog2;
  const left = (tile.blockAt(row, column - 1)?.heightLog2 ?? 6) < sizeLog2;
  const context = (left ? 2 : 0) + (above ? 1 : 0);
  if (sizeLog2 === 3) return sink.symbol(cdf.PARTITION_W8, context, 4, partition);
  const table = cdf.PARTITION_W16 + (sizeLog2 - 4) * (cdf.PARTITION_W32 - cdf.PARTITION_W16);
  const rows = hasRows(tile, square);
  const columns = hasColumns(tile, square);
  if (rows && columns) return sink.symbol(table, context, 10, partition);
  if (!rows && !columns) return;
  const at = table + 11 * context;
  let splitChance = 0;
  for (const each of rows ? SPLITS_AT_RIGHT : SPLITS_AT_BOTTOM)
    splitChance += tile.cdfs[at + each] - tile.cdfs[at + each - 1];
  sink.bit(32768 - splitChance, partition === PARTITION_SPLIT ? 1 : 0);
}
