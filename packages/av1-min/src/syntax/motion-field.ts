import { clamp } from '../math';
import { ALTREF2_FRAME, ALTREF_FRAME, BWDREF_FRAME, GOLDEN_FRAME, LAST2_FRAME, LAST_FRAME } from './constants';
import { mvColumn, mvRow, NO_MV, packMv } from './mv';
import type { BlockGrid } from './tile';

const MAX_FRAME_DISTANCE = 31;
const REFMVS_LIMIT = 4095;

/** For each 8x8 samples of a frame: a vector, and how many frames back it points, or 0 if there is none. */
export interface Trajectories {
  mvs: Int32Array;
  spans: Uint8Array;
}

/** What a frame keeps of its motion for later ones (section 7.19). It is plain data. */
export interface SavedMotion extends Trajectories {
  /** The order hint of its ALTREF_FRAME. */
  altOrderHint: number;
}

/** A reference frame, as far as its motion is concerned. A key frame has none. */
export interface MotionSource {
  orderHint: number;
  motion: SavedMotion | undefined;
}

function scale(component: number, factor: number): number {
  const magnitude = Math.min(Math.floor(Math.abs(component * factor) / 16384 + 0.5), 16383);
  return component * factor < 0 ? -magnitude | 0 : magnitude;
}

const factorOf = (frames: number, span: number): number =>
  clamp(frames, -MAX_FRAME_DISTANCE, MAX_FRAME_DISTANCE) * ((16384 / span) | 0);

/** Keeps the vectors that point to the past. `distances` has, by reference, how many frames back each one is. */
export function saveMotion(grid: BlockGrid, orderHint: number, distances: number[]): SavedMotion {
  const mvs = new Int32Array((grid.rows * grid.columns) >> 2);
  const spans = new Uint8Array(mvs.length);
  const keep = (at: number, reference: number, mv: number): void => {
    if (distances[reference] <= 0 || Math.max(Math.abs(mvRow(mv)), Math.abs(mvColumn(mv))) > REFMVS_LIMIT) return;
    mvs[at] = mv;
    spans[at] = distances[reference];
  };
  for (let row = 1, at = 0; row < grid.rows; row += 2) {
    for (let column = 1; column < grid.columns; column += 2, at++) {
      const block = grid.at(row, column);
      keep(at, block.ref0, block.mv0);
      keep(at, block.ref1, block.mv1);
    }
  }
  return { mvs, spans, altOrderHint: orderHint - distances[ALTREF_FRAME] };
}

/** The motion of the references, carried along its trajectories to the current frame (section 7.9). */
export class MotionField {
  private readonly rows: number;
  private readonly columns: number;
  private readonly mvs: Int32Array;
  private readonly spans: Uint8Array;

  /** `references` are indexed by name. */
  constructor(width: number, height: number, orderHint: number, references: MotionSource[]) {
    this.rows = (height + 7) >> 3;
    this.columns = (width + 7) >> 3;
    this.mvs = new Int32Array(this.rows * this.columns);
    this.spans = new Uint8Array(this.mvs.length);
    const carry = (name: number, sign: number): boolean => {
      const { motion, orderHint: own } = references[name];
      if (motion && Math.abs(own - orderHint) <= MAX_FRAME_DISTANCE) this.carry(motion, (own - orderHint) * sign, sign);
      return motion !== undefined;
    };
    if (references[LAST_FRAME].motion?.altOrderHint !== references[GOLDEN_FRAME].orderHint) carry(LAST_FRAME, -1);
    let remaining = 2;
    for (const name of [BWDREF_FRAME, ALTREF2_FRAME, ALTREF_FRAME]) {
      if (remaining > 0 && references[name].orderHint > orderHint && carry(name, 1)) remaining--;
    }
    if (remaining > 0) carry(LAST2_FRAME, -1);
  }

  /** The vector at a unit, for a reference that is `distance` frames back, or `NO_MV`. */
  at(row: number, column: number, distance: number, highPrecision: boolean): number {
    const at = (row >> 1) * this.columns + (column >> 1);
    if (this.spans[at] === 0) return NO_MV;
    const factor = factorOf(distance, this.spans[at]);
    const down = scale(mvRow(this.mvs[at]), factor);
    const across = scale(mvColumn(this.mvs[at]), factor);
    return highPrecision ? packMv(down, across) : packMv(down - (down % 2), across - (across % 2));
  }

  private carry({ mvs, spans }: Trajectories, frames: number, sign: number): void {
    const { rows, columns } = this;
    for (let y = 0, at = 0; y < rows; y++) {
      for (let x = 0; x < columns; x++, at++) {
        if (spans[at] === 0 || spans[at] > MAX_FRAME_DISTANCE) continue;
        const factor = factorOf(frames, spans[at]);
        const row = y + sign * ((scale(mvRow(mvs[at]), factor) / 64) | 0);
        const column = x + sign * ((scale(mvColumn(mvs[at]), factor) / 64) | 0);
        if (
          row >> 3 !== y >> 3 ||
          row >= rows ||
          column < 0 ||
          column >= columns ||
          Math.abs((column >> 3) - (x >> 3)) > 1
        )
          continue;
        this.mvs[row * columns + column] = mvs[at];
        this.spans[row * columns + column] = spans[at];
      }
    }
  }
}
