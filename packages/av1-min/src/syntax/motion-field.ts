import { clamp } from '../math';
import { ALTREF2_FRAME, ALTREF_FRAME, BWDREF_FRAME, GOLDEN_FRAME, LAST2_FRAME, LAST_FRAME } from './constants';
import { mvColumn, mvRow, NO_MV, packMv } from './mv';
import type { BlockGrid } from './tile';

const MAX_FRAME_DISTANCE = 31;
const REFMVS_LIMIT = 4095;
const DIV_MULT = /* @__PURE__ */ Int32Array.from({ length: 32 }, (_, span) => span && 16384 / span);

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
  // The product of the largest kept vector and the largest factor just fits 32 bits.
  const product = Math.imul(component, factor);
  return clamp((product + 8192 + (product >> 31)) >> 14, -16383, 16383);
}

const toEven = (component: number): number => (component + (component >>> 31)) & ~1;

const factorOf = (frames: number, span: number): number =>
  clamp(frames, -MAX_FRAME_DISTANCE, MAX_FRAME_DISTANCE) * DIV_MULT[span];

const isKept = (mv: number, distance: number): boolean =>
  distance > 0 && Math.max(Math.abs(mvRow(mv)), Math.abs(mvColumn(mv))) <= REFMVS_LIMIT;

function saveRow({ mvs, spans }: Trajectories, grid: BlockGrid, row: number, distances: Int32Array): void {
  for (let column = 1, at = (row >> 1) * (grid.columns >> 1); column < grid.columns; column += 2, at++) {
    const { ref0, ref1, mv0, mv1 } = grid.at(row, column);
    const second = isKept(mv1, distances[ref1]);
    if (!second && !isKept(mv0, distances[ref0])) continue;
    mvs[at] = second ? mv1 : mv0;
    spans[at] = distances[second ? ref1 : ref0];
  }
}

/** Keeps the vectors that point to the past. `distances` has, by reference, how many frames back each one is. */
export function saveMotion(grid: BlockGrid, orderHint: number, distances: Int32Array): SavedMotion {
  const mvs = new Int32Array((grid.rows * grid.columns) >> 2);
  const saved = { mvs, spans: new Uint8Array(mvs.length), altOrderHint: orderHint - distances[ALTREF_FRAME] };
  for (let row = 1; row < grid.rows; row += 2) saveRow(saved, grid, row, distances);
  return saved;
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
      if (motion && Math.abs(own - orderHint) <= MAX_FRAME_DISTANCE) {
        for (let y = 0; y < this.rows; y++) this.carryRow(motion, y, (own - orderHint) * sign, sign);
      }
      return motion !== undefined;
    };
    if (references[LAST_FRAME].motion?.altOrderHint !== references[GOLDEN_FRAME].orderHint) carry(LAST_FRAME, -1);
    let remaining = 2;
    for (const name of [BWDREF_FRAME, ALTREF2_FRAME, ALTREF_FRAME]) {
      if (remaining > 0 && references[name].orderHint > orderHint && carry(name, 1)) remaining--;
    }
    if (remaining > 0) carry(LAST2_FRAME, -1);
  }

  /** The number of the cell that a unit is in. */
  cellAt(row: number, column: number): number {
    return (row >> 1) * this.columns + (column >> 1);
  }

  /** Whether two cells have the same trajectory. */
  alike(a: number, b: number): boolean {
    return this.mvs[a] === this.mvs[b] && this.spans[a] === this.spans[b];
  }

  /** A cell's vector for a reference that is `distance` frames back, or `NO_MV`. */
  project(cell: number, distance: number, highPrecision: boolean): number {
    if (this.spans[cell] === 0) return NO_MV;
    const factor = factorOf(distance, this.spans[cell]);
    const down = scale(mvRow(this.mvs[cell]), factor);
    const across = scale(mvColumn(this.mvs[cell]), factor);
    return highPrecision ? packMv(down, across) : packMv(toEven(down), toEven(across));
  }

  private carryRow({ mvs, spans }: Trajectories, y: number, frames: number, sign: number): void {
    const { rows, columns } = this;
    for (let x = 0, at = y * columns; x < columns; x++, at++) {
      if (spans[at] === 0 || spans[at] > MAX_FRAME_DISTANCE) continue;
      const factor = factorOf(frames, spans[at]);
      const row = y + Math.imul(sign, scale(mvRow(mvs[at]), factor) / 64);
      const column = x + Math.imul(sign, scale(mvColumn(mvs[at]), factor) / 64);
      const isNear = row >> 3 === y >> 3 && Math.abs((column >> 3) - (x >> 3)) <= 1;
      if (!isNear || row >= rows || column < 0 || column >= columns) continue;
      this.mvs[row * columns + column] = mvs[at];
      this.spans[row * columns + column] = spans[at];
    }
  }
}
