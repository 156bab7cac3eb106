import { tileCount, type Tiling } from './tiles';

/** Annex A: seq_level_idx, samples, width, height, samples a second, Mbit/s, tiles and tile columns. */
const LEVELS = [
  [0, 147456, 2048, 1152, 4423680, 1.5, 8, 4],
  [1, 278784, 2816, 1584, 8363520, 3, 8, 4],
  [4, 665856, 4352, 2448, 19975680, 6, 16, 6],
  [5, 1065024, 5504, 3096, 31950720, 10, 16, 6],
  [8, 2359296, 6144, 3456, 70778880, 12, 32, 8],
  [9, 2359296, 6144, 3456, 141557760, 20, 32, 8],
  [12, 8912896, 8192, 4352, 267386880, 30, 64, 8],
  [13, 8912896, 8192, 4352, 534773760, 40, 64, 8],
  [14, 8912896, 8192, 4352, 1069547520, 60, 64, 8],
  [16, 35651584, 16384, 8704, 1069547520, 60, 128, 16],
  [17, 35651584, 16384, 8704, 2139095040, 100, 128, 16],
  [18, 35651584, 16384, 8704, 4278190080, 160, 128, 16],
];
const UNLIMITED = 31;
/** The most samples a second in any one tile. */
const MAX_TILE_RATE = 588_251_136;

/** MaxHeaderRate. Showing a hidden frame does not count, so our streams have as many headers as frames. */
const maxFrameRate = (level: number): number => (level < 8 ? 150 : 300);

/** In samples, the longest side of a tile that begins at one of `starts`. */
const longest = (starts: number[], total: number): number =>
  Math.max(...starts.slice(1).map((end, i) => Math.min(64 * end, total) - 64 * starts[i]));

/** What a level has to cover. A still picture has neither rate. */
export interface LevelDemand {
  width: number;
  height: number;
  frameRate?: number;
  bitrate?: number;
}

/** The lowest seq_level_idx that covers a stream. */
export function chooseLevel({ width, height, frameRate = 0, bitrate = 0 }: LevelDemand, tiling: Tiling): number {
  const area = width * height;
  const demands = [area, width, height, area * frameRate, bitrate / 1e6, tileCount(tiling), tiling.columns.length - 1];
  const level = LEVELS.find(
    ([index, ...limits]) => frameRate <= maxFrameRate(index) && demands.every((demand, i) => demand <= limits[i]),
  );
  const tileRate = longest(tiling.columns, width) * longest(tiling.rows, height) * frameRate;
  return level && Math.min(width, height) >= 16 && tileRate <= MAX_TILE_RATE ? level[0] : UNLIMITED;
}
