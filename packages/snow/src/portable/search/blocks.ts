// The blocks that a search starts from.
import { CELL, cellAt, columns, copyCell, depth, MX, MY, rows, spread } from '../cells';
import { least, most, setInt, setShort, shortAt } from '../plain-machine';
import { openJob, UNIT, word } from './job';

/** Keeps vectors within 16 bits when they are scaled to the eighth reference. */
const MAX_SEED: i32 = 4000;

/** Fills a grid of depth 0 with inter blocks, from 16-bit vectors in quarter samples. */
export function seedBlocks(job: i32, seeds: i32): void {
  openJob(job);
  for (let cell = cellAt(0, 0), end = cellAt(0, rows); cell < end; cell += CELL, seeds += 4) {
    for (let i = 0; i < CELL; i += 4) setInt(cell + i, 0);
    for (let field = MX; field <= MY; field += 2) {
      const seed = least(most(shortAt(seeds + field), -MAX_SEED), MAX_SEED);
      setShort(cell + field, word(UNIT) === 1 ? seed : (seed / 2) | 0);
    }
  }
}

/** Lays out the blocks of depth 0 for depth 1. The last comes first, as they move to later cells. */
export function deepenBlocks(job: i32): void {
  openJob(job);
  for (let y = rows - 2; y >= 0; y -= 2) {
    for (let x = columns - 2; x >= 0; x -= 2) {
      copyCell(cellAt(x, y), cellAt((y >> 1) * (columns >> 1) + (x >> 1), 0));
      spread(cellAt(x, y));
    }
  }
}

/** The largest `sign * MY`, or 0, in the rows of roots from `first` up to `end`. */
export function furthestDown(job: i32, first: i32, end: i32, sign: i32): i32 {
  openJob(job);
  let furthest = 0;
  for (let cell = cellAt(0, first << depth); cell < cellAt(0, end << depth); cell += CELL) {
    furthest = most(furthest, sign * shortAt(cell + MY));
  }
  return furthest;
}
