import { clamp } from '@x/presets/portable/math';
import { mvColumn, mvRow, NO_MV, packMv } from './mv';
import { BlockGrid } from './tile';

/** Motion is not carried farther than this. */
export const MAX_FRAME_DISTANCE = 31;
const REFMVS_LIMIT = 4095;

function scale(component: i32, factor: i32): i32 {
  // The product of the largest kept vector and the largest factor just fits 32 bits.
  const product = Math.imul(component, factor);
  return clamp((product + 8192 + (product >> 31)) >> 14, -16383, 16383);
}

function toEven(component: i32): i32 {
  return (component + (component >>> 31)) & ~1;
}

function factorOf(frames: i32, span: i32): i32 {
  return clamp(frames, -MAX_FRAME_DISTANCE, MAX_FRAME_DISTANCE) * ((16384 / span) | 0);
}

function isKept(mv: i32, distance: i32): boolean {
  return distance > 0 && Math.max(Math.abs(mvRow(mv)), Math.abs(mvColumn(mv))) <= REFMVS_LIMIT;
}

/**
 * The motion of the references, carried along its trajectories to the current frame (section 7.9).
 *
 * Trajectories have a cell for each 8x8 samples: a vector, and a span, which is how many frames back that points, or 0.
 * Between frames they are kept as all the 32-bit vectors, followed by all the spans as bytes.
 */
export class MotionField {
  private readonly machine: Machine;
  private readonly rows: i32;
  private readonly columns: i32;
  private readonly mvs: Int32Array;
  private readonly spans: Uint8Array;

  constructor(machine: Machine, { rows, columns }: BlockGrid) {
    this.machine = machine;
    this.rows = rows >> 1;
    this.columns = columns >> 1;
    this.mvs = new Int32Array((rows * columns) >> 2);
    this.spans = new Uint8Array((rows * columns) >> 2);
  }

  /** The number of the cell that a unit is in. */
  cellAt(row: i32, column: i32): i32 {
    return (row >> 1) * this.columns + (column >> 1);
  }

  /** Whether two cells have the same trajectory. */
  alike(a: i32, b: i32): boolean {
    return this.mvs[a] === this.mvs[b] && this.spans[a] === this.spans[b];
  }

  /** A cell's vector for a reference that is `distance` frames back, or `NO_MV`. */
  project(cell: i32, distance: i32, highPrecision: boolean): i32 {
    if (this.spans[cell] === 0) return NO_MV;
    const factor = factorOf(distance, this.spans[cell]);
    const down = scale(mvRow(this.mvs[cell]), factor);
    const across = scale(mvColumn(this.mvs[cell]), factor);
    return highPrecision ? packMv(down, across) : packMv(toEven(down), toEven(across));
  }

  /** Adds the trajectories at `saved`, of a reference that is `frames` away: ahead if `sign` is 1, and behind if -1. */
  carry(saved: i32, frames: i32, sign: i32): void {
    const { rows, columns } = this;
    const mvs = this.machine.wordsAt(saved);
    const spans = this.machine.bytesAt(saved + 4 * rows * columns);
    for (let y = 0, at = 0; y < rows; y++) {
      for (let x = 0; x < columns; x++, at++) {
        if (spans[at] === 0 || spans[at] > MAX_FRAME_DISTANCE) continue;
        const factor = factorOf(frames, spans[at]);
        const row = y + sign * ((scale(mvRow(mvs[at]), factor) / 64) | 0);
        const column = x + sign * ((scale(mvColumn(mvs[at]), factor) / 64) | 0);
        const isNear = row >> 3 === y >> 3 && Math.abs((column >> 3) - (x >> 3)) <= 1;
        if (!isNear || row >= rows || column < 0 || column >= columns) continue;
        this.mvs[row * columns + column] = mvs[at];
        this.spans[row * columns + column] = spans[at];
      }
    }
  }

  /** Leaves at `saved` the coded frame's vectors that point to the past (section 7.19). Returns their bytes. */
  save(saved: i32, grid: BlockGrid, distances: Int32Array): i32 {
    const cells = this.rows * this.columns;
    const mvs = this.machine.wordsAt(saved);
    const spans = this.machine.bytesAt(saved + 4 * cells);
    for (let row = 1, at = 0; row < grid.rows; row += 2) {
      for (let column = 1; column < grid.columns; column += 2, at++) {
        const { ref0, ref1, mv0, mv1 } = grid.at(row, column);
        const second = isKept(mv1, distances[ref1]);
        mvs[at] = second ? mv1 : mv0;
        spans[at] = second ? distances[ref1] : isKept(mv0, distances[ref0]) ? distances[ref0] : 0;
      }
    }
    return 5 * cells;
  }
}
