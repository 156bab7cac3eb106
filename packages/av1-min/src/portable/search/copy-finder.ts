import { Picture } from '../reconstruct/picture';
import { ResidualCoder } from './residual-coder';

const HASH_BITS = 16;
/** Only so many of a sample's high bits are compared, which also finds glyphs that were smoothed a little otherwise. */
const MATCHED_BITS = 2;
/** The side of the windows that are matched. */
const WINDOW = 8;
/** The rows of windows' hashes that one superblock needs. */
const ROWS = 64 + WINDOW - 1;

/** Finds the earlier places where the source's luma looks like a window of 8x8 samples. A place is y * width + x. */
export class CopyFinder {
  readonly width: i32;
  private readonly machine: Machine;
  private readonly source: Picture;
  private readonly height: i32;
  private readonly shift: i32;
  /** The latest place with each hash, and for each place the one before it, both plus one. */
  private readonly latest: Int32Array = new Int32Array(1 << HASH_BITS);
  private readonly earlier: Int32Array;
  private readonly rowHashes: Int32Array = new Int32Array(64 * ROWS);

  constructor({ machine, source, tile }: ResidualCoder) {
    this.machine = machine;
    this.source = source;
    this.width = 4 * tile.grid.columns;
    this.height = 4 * tile.grid.rows;
    this.shift = tile.bitDepth - MATCHED_BITS;
    this.earlier = new Int32Array(16 * tile.grid.columns * tile.grid.rows);
  }

  /** Takes in the windows whose last sample is in the superblock at a corner. */
  addSuperblock(left: i32, top: i32): void {
    const { rowHashes } = this;
    const firstX = Math.max(left - WINDOW + 1, 0);
    const firstY = Math.max(top - WINDOW + 1, 0);
    const columns = Math.min(left + 64, this.width) - WINDOW + 1 - firstX;
    const rows = Math.min(top + 64, this.height) - firstY;
    for (let y = 0; y < rows; y++) {
      for (let x = 0; x < columns; x++) rowHashes[ROWS * x + y] = this.rowHash(firstX + x, firstY + y);
    }
    for (let y = 0; y + WINDOW <= rows; y++) {
      for (let x = 0; x < columns; x++) {
        const hash = this.hashOfRows(ROWS * x + y);
        if (hash < 0) continue;
        const place = (firstY + y) * this.width + firstX + x;
        this.earlier[place] = this.latest[hash];
        this.latest[hash] = place + 1;
      }
    }
  }

  /** The latest place that may look like the window at a corner, or -1. */
  first(x: i32, y: i32): i32 {
    for (let row = 0; row < WINDOW; row++) this.rowHashes[row] = this.rowHash(x, y + row);
    const hash = this.hashOfRows(0);
    return hash < 0 ? -1 : this.latest[hash] - 1;
  }

  /** The one before a place, or -1. */
  next(place: i32): i32 {
    return this.earlier[place] - 1;
  }

  /** The hash of a window's row, which is odd unless the row is flat. */
  private rowHash(x: i32, y: i32): i32 {
    const { u16 } = this.machine;
    const at = this.source.at(0, x, y) >> 1;
    const first = u16[at] >> this.shift;
    let hash = first;
    let varies = 0;
    for (let i = 1; i < WINDOW; i++) {
      const sample = u16[at + i] >> this.shift;
      hash = (Math.imul(hash, 263) + sample) | 0;
      varies |= sample ^ first;
    }
    return (hash << 1) | (varies ? 1 : 0);
  }

  /** The hash of a window, or -1 if its rows are all flat or all alike, which intra prediction does better. */
  private hashOfRows(at: i32): i32 {
    const { rowHashes } = this;
    let hash = 0;
    let any = 0;
    let differences = 0;
    for (let i = at; i < at + WINDOW; i++) {
      hash = Math.imul(hash ^ rowHashes[i], -0x61c8864f);
      any |= rowHashes[i];
      differences |= rowHashes[i] ^ rowHashes[at];
    }
    return any & 1 && differences ? hash >>> (32 - HASH_BITS) : -1;
  }
}
