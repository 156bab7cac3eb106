// segment_id, in a frame that uses all eight segments.
import * as cdf from '../../syntax/tables/cdf-offsets';
import { Block } from './block';
import { MAX_SEGMENTS } from './constants';
import { SymbolSink } from './symbols';
import { Tile } from './tile';

/** The segment that a decoder expects of the block that the tile has entered. */
export function predictSegment({ above, left, grid }: Tile, { row, column }: Block): i32 {
  if (!above) return left ? left.segment : 0;
  return left && grid.at(row - 1, column - 1).segment !== above.segment ? left.segment : above.segment;
}

function contextOf({ above, left, grid }: Tile, { row, column }: Block): i32 {
  if (!above || !left) return 0;
  const corner = grid.at(row - 1, column - 1).segment;
  if (above.segment === left.segment) return corner === left.segment ? 2 : 1;
  return corner === above.segment || corner === left.segment ? 1 : 0;
}

/** The inverse of neg_deinterleave(): symbols alternate around the prediction, for as long as both sides have room. */
function interleave(segment: i32, predicted: i32): i32 {
  const last = MAX_SEGMENTS - 1;
  const distance = Math.abs(segment - predicted);
  if (distance <= Math.min(predicted, last - predicted)) return 2 * distance - (segment > predicted ? 1 : 0);
  return segment > predicted ? segment : last - segment;
}

/** A skipped block gets the predicted segment. */
export function writeSegment(sink: SymbolSink, tile: Tile, block: Block): void {
  if (!tile.hasSegments) return;
  const predicted = predictSegment(tile, block);
  if (block.skip) block.segment = predicted;
  else sink.symbol(cdf.SEGMENT_ID, contextOf(tile, block), MAX_SEGMENTS, interleave(block.segment, predicted));
}
