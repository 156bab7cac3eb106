import { clamp } from '@x/presets/portable/math';
import { windowWeight } from '../reconstruct/weights';
import { COLOUR, INTRA, MX, MY, REF } from '../syntax/cells';
import { MAX_WINDOWS, SearchArea, SearchContext, WINDOW_BYTES } from './context';

/** The bytes from row to row of a window's weights, and of a target. */
const WINDOW_STRIDE = 64;
/** A sparse search leaves out this many samples around the largest windows, where their weights are small. */
const RIM = 4;

/**
 * One block's part in the errors, which are what the overlapped prediction of luma leaves of the source. Outside the
 * picture, errors and weights are zero. Sums are in squared samples.
 */
export class BlockWindow {
  /** 1 if the core of the window at hand, by which predictions are compared, lacks its rim and so about half its area. */
  cropped: i32 = 0;
  private readonly context: SearchContext;
  private readonly machine: EncoderMachine;
  private readonly target: i32;
  /** What tells apart the weights that `SearchArea.Windows` has so far. A 0 ends them. */
  private readonly keys: Int32Array = new Int32Array(MAX_WINDOWS + 1);
  /** The block at hand: its first cell, and its window's corner, side, rows looked at, errors and weights. */
  private cell: i32 = 0;
  private cornerX: i32 = 0;
  private cornerY: i32 = 0;
  private size: i32 = 0;
  private lines: i32 = 0;
  private errors: i32 = 0;
  private weights: i32 = 0;
  /** The two planes whose mean is the prediction last aimed at, and their stride. */
  private pointA: i32 = 0;
  private pointB: i32 = 0;
  private pointStride: i32 = 0;

  constructor(context: SearchContext) {
    this.context = context;
    this.machine = context.machine;
    this.target = context.areas[SearchArea.Target];
  }

  /** Turns to the block of the given level that starts at a cell. */
  select(column: i32, row: i32, level: i32): void {
    const { context, keys } = this;
    const { grid, sparse } = context;
    const { columns, rows } = grid;
    const side = 16 >> grid.depth;
    const span = 1 << (grid.depth - level);
    const size = (span + 1) * side;
    this.cell = grid.at(column, row);
    this.size = size;
    this.cornerX = column * side - (side >> 1);
    this.cornerY = row * side - (side >> 1);
    this.cropped = size === 32 ? sparse : 0;
    this.lines = size >> sparse;
    this.errors = context.areas[SearchArea.Errors] + (this.cornerY >> sparse) * context.errorStride + 2 * this.cornerX;

    const across = this.situation(column, span, columns, context.width - this.cornerX);
    const key =
      ((across << 8) | this.situation(row, span, rows, context.height - this.cornerY)) * 64 + size + context.parity;
    let slot = 0;
    while (keys[slot] !== key && keys[slot] !== 0) slot++;
    this.weights = context.areas[SearchArea.Windows] + slot * WINDOW_BYTES;
    if (keys[slot] === key) return;
    keys[slot] = key;
    // Cells outside the grid repeat those at its edge.
    for (let j = row === 0 ? -1 : 0; j < (row + span === rows ? span + 1 : span); j++) {
      for (let i = column === 0 ? -1 : 0; i < (column + span === columns ? span + 1 : span); i++)
        this.addCellWeights(i, j);
    }
  }

  /** Aims at the prediction by a vector. */
  aimAtVector(ref: i32, mx: i32, my: i32): void {
    const { context, size } = this;
    const words = this.machine.i32;
    // Beyond these limits the prediction no longer changes.
    const x = clamp(4 * this.cornerX + context.unit * mx, -4 * (size + 5), 4 * (context.width + 3));
    const y = clamp(4 * this.cornerY + context.unit * my, -4 * (size + 5), 4 * (context.height + 3));
    const points = (words[(context.areas[SearchArea.Points] >> 2) + ref] >> 2) + 8 * (y & 3) + 2 * (x & 3);
    const position = ((y >> 2) + context.parity) * context.stride + (x >> 2);
    this.pointStride = context.stride << context.sparse;
    this.pointA = words[points] + position;
    this.pointB = words[points + 1] + position;
  }

  /** Aims at a flat prediction. */
  aimAtColour(colour: i32): void {
    this.pointA = this.context.areas[SearchArea.Greys] + 32 * colour;
    this.pointB = this.pointA;
    this.pointStride = 0;
  }

  /** Adds the block's prediction to the whole for the first time. */
  add(): void {
    this.place(this.errors, this.context.errorStride);
  }

  /** Replaces the lifted block's prediction with what its cell now says. */
  replace(): void {
    this.place(this.target, WINDOW_STRIDE);
  }

  /** Gets ready to replace the block's prediction, and returns the squared error of its window as it stands. */
  lift(): i32 {
    return this.liftWithin(0);
  }

  /** Gets ready to try other predictions for the block, and returns the squared error of its core as it stands. */
  liftCore(): i32 {
    return this.liftWithin(RIM * this.cropped);
  }

  /** The squared error that the lifted core would have with the prediction aimed at. @inline */
  aimedError(): i32 {
    const { pointStride } = this;
    const rim = RIM * this.cropped;
    const weights = this.weights + (rim >> 1) * WINDOW_STRIDE + 2 * rim;
    const toCore = (rim >> 1) * pointStride + rim;
    const a = this.pointA + toCore;
    const b = this.pointB + toCore;
    return this.inSamples(
      this.machine.windowError(this.target, weights, a, b, pointStride, this.size - 2 * rim, this.lines - rim),
    );
  }

  /** The squared error of the 16x16 samples of a root. */
  rootError(column: i32, row: i32): i32 {
    const { areas, sparse, errorStride } = this.context;
    const at = areas[SearchArea.Errors] + (16 >> sparse) * row * errorStride + 32 * column;
    // Only the sum is wanted, so any weights and points will do.
    const any = areas[SearchArea.Greys];
    return this.inSamples(this.machine.liftWindow(this.target, at, errorStride, any, any, any, 0, 16, 16 >> sparse));
  }

  /** From a kernel's sum over the rows looked at to the squared error of all rows. @inline */
  private inSamples(sum: i32): i32 {
    return sum >> (4 - this.context.sparse);
  }

  /** What sets a window apart in one direction: being first, being last, and how much of it is in the picture. @inline */
  private situation(first: i32, span: i32, count: i32, room: i32): i32 {
    return (first === 0 ? 128 : 0) + (first + span === count ? 64 : 0) + clamp(room, 0, this.size);
  }

  /** Adds the window of the cell that lies `i` across and `j` down from the block's first. */
  private addCellWeights(i: i32, j: i32): void {
    const { context, cornerX, cornerY, size } = this;
    const side = 16 >> context.grid.depth;
    const right = Math.min(Math.min((i + 2) * side, context.width - cornerX), size);
    const bottom = Math.min(Math.min((j + 2) * side, context.height - cornerY), size);
    for (let y = Math.max(Math.max(j * side, -cornerY), 0); y < bottom; y++) {
      if ((y & context.sparse) !== context.parity) continue;
      const line = (this.weights + WINDOW_STRIDE * (y >> context.sparse)) >> 1;
      for (let x = Math.max(Math.max(i * side, -cornerX), 0); x < right; x++) {
        this.machine.i16[line + x] += windowWeight(side, x - i * side, y - j * side);
      }
    }
  }

  private aimAtCell(): void {
    const { cells } = this.context.grid;
    const { cell } = this;
    if (cells[cell + INTRA]) this.aimAtColour(cells[cell + COLOUR]);
    else this.aimAtVector(cells[cell + REF], cells[cell + MX], cells[cell + MY]);
  }

  /** Sets the window's errors to those at `from`, less its cell's prediction. */
  private place(from: i32, fromStride: i32): void {
    this.aimAtCell();
    const { errors, weights, pointA, pointB, pointStride, size, lines } = this;
    this.machine.placeWindow(
      errors,
      this.context.errorStride,
      from,
      fromStride,
      weights,
      pointA,
      pointB,
      pointStride,
      size,
      lines,
    );
  }

  /** Lifts what lies within a rim of so many samples. A window has one only if every second row is looked at. */
  private liftWithin(rim: i32): i32 {
    this.aimAtCell();
    const { errorStride } = this.context;
    const { machine, target, pointStride, size, lines } = this;
    const errors = this.errors + (rim >> 1) * errorStride + 2 * rim;
    const weights = this.weights + (rim >> 1) * WINDOW_STRIDE + 2 * rim;
    const toCore = (rim >> 1) * pointStride + rim;
    const a = this.pointA + toCore;
    const b = this.pointB + toCore;
    return this.inSamples(
      machine.liftWindow(target, errors, errorStride, weights, a, b, pointStride, size - 2 * rim, lines - rim),
    );
  }
}
