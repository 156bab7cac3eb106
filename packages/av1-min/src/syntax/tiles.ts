import type { BitWriter } from '@x/bitio';
import { floorLog2 } from '@x/presets/portable/math';

/** Where the tiles of a frame begin, in superblocks of 64 samples. Each list ends with the total. */
export interface Tiling {
  columns: number[];
  rows: number[];
}

const MAX_TILE_WIDTH = 64;
const MAX_TILE_AREA = 64 * 36;

const ceilLog2 = (value: number): number => (value > 1 ? floorLog2(Math.ceil(value) - 1) + 1 : 0);

/** The tallest tile that explicit sizes allow. */
function maxTileHeight(columns: number[], height: number): number {
  const width = columns[columns.length - 1];
  const minLog2Tiles = Math.max(ceilLog2(width / MAX_TILE_WIDTH), ceilLog2((width * height) / MAX_TILE_AREA));
  const widest = Math.max(...columns.slice(1).map((end, i) => end - columns[i]));
  return Math.max(1, Math.floor(((width * height) >> (minLog2Tiles && minLog2Tiles + 1)) / widest));
}

/** Splits a side into parts of at most `limit`. If they can, they begin on multiples of 4, as restoration units do. */
function split(total: number, limit: number): number[] {
  if (total <= limit) return [0, total];
  const group = limit < 4 ? 1 : 4;
  const groups = Math.ceil(total / group);
  const count = Math.ceil(groups / Math.floor(limit / group));
  return [...Array.from({ length: count }, (_, i) => group * Math.floor((i * groups) / count)), total];
}

/** One tile if the picture has at most `singleArea` superblocks and may, or else tiles of at most `side` a side. */
export function planTiles(width: number, height: number, singleArea = MAX_TILE_AREA, side = MAX_TILE_WIDTH): Tiling {
  const across = (width + 63) >> 6;
  const down = (height + 63) >> 6;
  if (across <= MAX_TILE_WIDTH && across * down <= singleArea) return { columns: [0, across], rows: [0, down] };
  const columns = split(across, side);
  return { columns, rows: split(down, Math.min(side, maxTileHeight(columns, down))) };
}

/** The number of tiles. */
export function tileCount({ columns, rows }: Tiling): number {
  return (columns.length - 1) * (rows.length - 1);
}

/** Writes `value`, which is below `range`, in the code that the specification calls ns(n). */
export function writeNonSymmetric(write: (value: number, bits: number) => void, value: number, range: number): void {
  const bits = floorLog2(range);
  const short = (2 << bits) - range;
  if (value < short) write(value, bits);
  else write(value + short, bits + 1);
}

/** tile_info(). The first tile's distributions are the ones that are saved, and tile sizes take four bytes. */
export function writeTileInfo(out: BitWriter, tiling: Tiling): void {
  const { columns, rows } = tiling;
  const single = tileCount(tiling) === 1;
  out.writeBit(single);
  if (single) {
    for (const total of [columns[1], rows[1]]) if (total > 1) out.writeBit(0);
    return;
  }
  const writeSizes = (starts: number[], limit: number): void => {
    const total = starts[starts.length - 1];
    for (let i = 1; i < starts.length; i++) {
      writeNonSymmetric(
        (value, bits) => out.writeBits(value, bits),
        starts[i] - starts[i - 1] - 1,
        Math.min(total - starts[i - 1], limit),
      );
    }
  };
  writeSizes(columns, MAX_TILE_WIDTH);
  writeSizes(rows, maxTileHeight(columns, rows[rows.length - 1]));
  out.writeBits(0, ceilLog2(columns.length - 1) + ceilLog2(rows.length - 1));
  out.writeBits(3, 2);
}
