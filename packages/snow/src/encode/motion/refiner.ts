import type { Plane } from '@x/core';
import { CELL, COLOUR, INTRA, LEVEL, MX, MY, REF, type CellGrid } from '../../syntax/cells';
import { nearbyBits } from './block-bits';
import type { Strip } from './field';
import type { OverlapError } from './overlap-error';

const AROUND_X = [-1, 1, 0, 0, -1, 1, -1, 1];
const AROUND_Y = [0, 0, -1, 1, -1, -1, 1, 1];
const MAX_STEPS = 8;
/** The largest component of a vector, so that a prediction scaled to the eighth reference fits 16 bits. */
const MAX_COMPONENT = 4090;
/** What a bit is worth: so many squared steps, and so much of the window's squared error. */
const STEP_LAMBDA = 0.15;
const ERROR_LAMBDA = 0.0015;
/** A window whose error is worth fewer bits than these is not searched if it costs none, and not split. */
const SEARCH_BITS = 60;
const SPLIT_WORTH_BITS = 20;
/** A flat colour is tried where a window's error is more squared steps than this. */
const ROUGH_ERROR = 100;

/** The frame that a {@link Refiner} works on. */
export interface RefinerFrame {
  planes: Plane[];
  /** For each root block, its quantiser step. */
  steps: Float32Array;
  /** log2 of the chroma subsampling. */
  chromaShift: number;
  strip: Strip;
}

/** Improves the blocks one at a time, judging each by the overlapped prediction and by its neighbours' bits too. */
export class Refiner {
  private frame!: RefinerFrame;
  /** The roots that may improve, because they or a neighbour changed. */
  private readonly unsettled: Uint8Array;
  private readonly tried: number[] = [];
  private readonly saved = new Int16Array(CELL);
  /** The root at hand, and what a bit is worth there in squared error. */
  private column = 0;
  private row = 0;
  private lambda = 0;
  /** The block at hand, and the best choice for it so far. */
  private cell = 0;
  private level = 0;
  private readonly best = new Int16Array(CELL);
  private bestCost = 0;

  constructor(
    private readonly grid: CellGrid,
    private readonly overlap: OverlapError,
  ) {
    this.unsettled = new Uint8Array(grid.rootColumns * grid.rootRows);
  }

  /** Places the blocks in and next to the strip, none of which is split, and goes over the strip up to `passes` times. */
  refine(frame: RefinerFrame, passes: number): void {
    const { grid, overlap, unsettled } = this;
    const { first, end } = frame.strip;
    this.frame = frame;
    for (let row = Math.max(first - 1, 0); row < Math.min(end + 1, grid.rootRows); row++) {
      for (let column = 0; column < grid.rootColumns; column++) {
        overlap.select(column << grid.depth, row << grid.depth, 0);
        overlap.place(1);
      }
    }
    unsettled.fill(1);
    for (let pass = 0; pass < passes; pass++) {
      for (let i = first * grid.rootColumns; i < end * grid.rootColumns; i++) {
        if (!unsettled[i]) continue;
        unsettled[i] = 0;
        this.column = i % grid.rootColumns;
        this.row = (i - this.column) / grid.rootColumns;
        if (this.improveRoot(frame.steps[i])) this.unsettleNeighbours();
      }
    }
  }

  private unsettleNeighbours(): void {
    const { rootColumns, rootRows } = this.grid;
    for (let i = 0; i < 8; i++) {
      const x = this.column + AROUND_X[i];
      const y = this.row + AROUND_Y[i];
      if (x >= 0 && x < rootColumns && y >= 0 && y < rootRows) this.unsettled[y * rootColumns + x] = 1;
    }
  }

  private improveRoot(step: number): boolean {
    const { grid, overlap } = this;
    const { cells, depth } = grid;
    const x = this.column << depth;
    const y = this.row << depth;
    const root = grid.at(x, y);
    overlap.select(x, y, 0);
    const error = overlap.error();
    // Error that the residual will code costs less than error that stays, so bits count for more where there is much.
    this.lambda = STEP_LAMBDA * step * step + ERROR_LAMBDA * error;
    const rough = error > ROUGH_ERROR * step * step;
    if (cells[root + LEVEL] === 1) return this.improveQuarters(x, y);
    if (error < SEARCH_BITS * this.lambda && nearbyBits(grid, this.column, this.row) === 0) return false;
    const changed = this.improveBlock(x, y, 0, rough);
    return (depth === 1 && error > SPLIT_WORTH_BITS * this.lambda && this.trySplit(x, y)) || changed;
  }

  private improveQuarters(x: number, y: number): boolean {
    let changed = false;
    for (let i = 0; i < 4; i++) changed = this.improveBlock(x + (i & 1), y + (i >> 1), 1, true) || changed;
    return changed;
  }

  private trySplit(x: number, y: number): boolean {
    const { grid, overlap, saved } = this;
    const { cells } = grid;
    const root = grid.at(x, y);
    const cost = (): number => {
      overlap.select(x, y, 0);
      return overlap.error() + this.lambda * nearbyBits(grid, this.column, this.row);
    };
    const whole = cost();
    saved.set(cells.subarray(root, root + CELL));
    cells[root + LEVEL] = 1;
    grid.spread(root);
    if (this.improveQuarters(x, y) && cost() < whole) return true;
    for (let i = 0; i < 4; i++) {
      overlap.select(x + (i & 1), y + (i >> 1), 1);
      overlap.place(-1);
    }
    cells.set(saved, root);
    grid.spread(root);
    overlap.select(x, y, 0);
    overlap.place(1);
    return false;
  }

  /** Tries the neighbours' vectors, small moves, and a flat colour. Returns whether any was better. */
  private improveBlock(x: number, y: number, level: number, tryIntra: boolean): boolean {
    const { grid, overlap, best } = this;
    const { cells } = grid;
    const cell = (this.cell = grid.visit(x, y, level));
    const span = 1 << (grid.depth - level);
    const ref = cells[cell + REF];
    const predictedX = grid.predict(MX, ref);
    const predictedY = grid.predict(MY, ref);
    this.level = level;
    this.tried.length = 0;
    this.bestCost = Infinity;
    overlap.select(x, y, level);
    overlap.place(-1);
    if (cells[cell + INTRA]) this.judge();
    else this.tryVector(ref, cells[cell + MX], cells[cell + MY]);
    const before = this.bestCost;

    this.tryVector(ref, predictedX, predictedY);
    for (let i = 0; i < 4; i++) {
      const nx = x + (AROUND_X[i] > 0 ? span : AROUND_X[i]);
      const ny = y + (AROUND_Y[i] > 0 ? span : AROUND_Y[i]);
      if (nx < 0 || nx >= grid.columns || ny < 0 || ny >= grid.rows) continue;
      const neighbour = grid.at(nx, ny);
      this.tryVector(cells[neighbour + REF], cells[neighbour + MX], cells[neighbour + MY]);
    }
    for (let steps = 0, cost = Infinity; steps < MAX_STEPS && this.bestCost < cost && !best[INTRA]; steps++) {
      const mx = best[MX];
      const my = best[MY];
      cost = this.bestCost;
      for (let i = 0; i < 4; i++) this.tryVector(best[REF], mx + AROUND_X[i], my + AROUND_Y[i]);
    }
    if (tryIntra) this.tryColour(x, y, predictedX, predictedY);

    for (let field = 0; field < CELL; field++) cells[cell + field] = best[field];
    if (level === 0) grid.spread(cell);
    overlap.place(1);
    return this.bestCost < before;
  }

  private tryVector(ref: number, mx: number, my: number): void {
    const key = (ref << 26) ^ ((my & 8191) << 13) ^ (mx & 8191);
    if (this.tried.includes(key) || Math.max(Math.abs(mx), Math.abs(my)) > MAX_COMPONENT) return;
    this.tried.push(key);
    this.setCell(0, ref, mx, my);
    this.judge();
  }

  private tryColour(x: number, y: number, predictedX: number, predictedY: number): void {
    const { planes, chromaShift } = this.frame;
    const { cells, depth } = this.grid;
    this.setCell(1, 0, predictedX, predictedY);
    planes.forEach((plane, i) => {
      const shift = i && chromaShift;
      const side = 16 >> (depth + shift);
      cells[this.cell + COLOUR + i] = meanOf(plane, x * side, y * side, 16 >> (this.level + shift));
    });
    this.judge();
  }

  private setCell(intra: number, ref: number, mx: number, my: number): void {
    const { cell } = this;
    const { cells } = this.grid;
    cells[cell + INTRA] = intra;
    cells[cell + REF] = ref;
    cells[cell + MX] = mx;
    cells[cell + MY] = my;
  }

  /** Keeps what the cell now says if it is the best so far. */
  private judge(): void {
    const { grid, cell, best } = this;
    const error = this.overlap.errorIfPlaced();
    if (error >= this.bestCost) return;
    if (this.level === 0) grid.spread(cell);
    const cost = error + this.lambda * nearbyBits(grid, this.column, this.row);
    if (cost >= this.bestCost) return;
    this.bestCost = cost;
    for (let field = 0; field < CELL; field++) best[field] = grid.cells[cell + field];
  }
}

/** The mean of every second sample of a square, with the plane's edges repeated. */
function meanOf({ data, width, height, stride }: Plane, left: number, top: number, size: number): number {
  let sum = 0;
  for (let y = top; y < top + size; y += 2) {
    const row = Math.min(y, height - 1) * stride;
    for (let x = left; x < left + size; x += 2) sum += data[row + Math.min(x, width - 1)];
  }
  return Math.round((4 * sum) / (size * size));
}
