import { Emphasis } from '../setup';
import { Block } from '../syntax/block';
import { MAX_SEGMENTS } from '../syntax/constants';
import { predictSegment } from '../syntax/segments';
import { Tile } from '../syntax/tile';

/** By what share the importance of 8x8 samples may miss the predicted segment's before another one is signalled. */
const SEGMENT_TOLERANCE = 0.5;

/** Says how much the errors of a block count, and which segment that calls for. */
export class Importance {
  private readonly machine: Machine;
  private readonly tile: Tile;
  private readonly emphasis: Emphasis;

  constructor(machine: Machine, tile: Tile, emphasis: Emphasis) {
    this.machine = machine;
    this.tile = tile;
    this.emphasis = emphasis;
  }

  /** The mean over a block, since a transform spreads its errors evenly. */
  of({ row, column, rows, columns }: Block): f64 {
    const { grid } = this.tile;
    const map = this.emphasis.importance >> 2;
    if (!map) return 1;
    const bottom = (Math.min(row + rows, grid.rows) + 1) >> 1;
    const right = (Math.min(column + columns, grid.columns) + 1) >> 1;
    let sum: f64 = 0;
    for (let y = row >> 1; y < bottom; y++) {
      for (let x = column >> 1; x < right; x++) sum += this.machine.f32[map + y * (grid.columns >> 1) + x];
    }
    return sum / ((bottom - (row >> 1)) * (right - (column >> 1)));
  }

  /** The segment for the block that the tile has entered. */
  segmentOf(block: Block, importance: f64): i32 {
    const suiting = this.emphasis.segmentImportances;
    const predicted = predictSegment(this.tile, block);
    const ratio = importance / suiting[predicted];
    if (Math.max(ratio, 1 / ratio) < 1 + SEGMENT_TOLERANCE / block.relativeSide) return predicted;
    let segment = 0;
    while (segment + 1 < MAX_SEGMENTS && suiting[segment] * suiting[segment + 1] < importance * importance) segment++;
    return segment;
  }
}
