import type { Heap, Plane } from '@x/core';
import binary from '../../generated/vector-search';
import {
  ERROR,
  FRAME_WORDS,
  LAMBDA,
  MAX_COMPONENT,
  vectorSearchTwins,
  type VectorSearchKernels,
} from '../../plain/vector-search';
import { CELL, COLOUR, INTRA, LEVEL, MX, MY, REF, type CellGrid } from '../../syntax/cells';
import { BlockPrices } from './block-bits';
import type { Strip } from './field';
import type { OverlapError } from './overlap-error';
import type { SearchPicture } from './references';

/** What a bit is worth where there is no error, in squared steps. */
const STEP_LAMBDA = 0.15;
/** A change has to gain this many bits for its neighbours to be looked at again. */
const UNSETTLING_BITS = 2;
/** A root whose error is worth fewer bits than this is not split. */
const SPLIT_WORTH_BITS = 60;
/** A flat colour is tried where a window's error is worth more bits than this. */
const ROUGH_BITS = 1000;
/** How far `MY` may leave the range that it starts with. This bounds the rows to interpolate. */
const ROOM = 24;

/** The frame that a {@link Refiner} works on. */
export interface RefinerFrame {
  planes: Plane[];
  /** The address of its luma. */
  source: number;
  references: SearchPicture[];
  /** For each root block, its quantiser step. */
  steps: Float32Array;
  /** log2 of the chroma subsampling. */
  chromaShift: number;
  strip: Strip;
}

/** Improves the blocks one at a time, judging each by the overlapped prediction and by its neighbours' bits too. */
export class Refiner {
  private frame!: RefinerFrame;
  private readonly kernels: VectorSearchKernels;
  private readonly words: Int32Array;
  private readonly prices: BlockPrices;
  /** The roots that may improve, because a neighbour changed. It has a border of one. */
  private readonly unsettled: Uint8Array;
  private stepLambda = 0;

  constructor(
    heap: Heap,
    private readonly grid: CellGrid,
    private readonly overlap: OverlapError,
  ) {
    this.kernels = heap.load(binary, () => vectorSearchTwins(heap, grid, overlap));
    this.words = heap.array(Int32Array, FRAME_WORDS);
    this.prices = new BlockPrices(grid);
    this.unsettled = new Uint8Array((grid.rootColumns + 2) * (grid.rootRows + 2));
  }

  /** Places the blocks in and next to the strip, none of which is split, and goes over the strip up to `passes` times. */
  refine(frame: RefinerFrame, passes: number): void {
    const { grid, overlap } = this;
    const { first, end } = frame.strip;
    const top = Math.max(first - 1, 0);
    const bottom = Math.min(end + 1, grid.rootRows);
    this.frame = frame;
    this.words.set(overlap.open(frame.source, frame.references, frame.strip, this.verticalRange(top, bottom)));
    for (let row = top; row < bottom; row++) this.placeRow(row);
    this.unsettled.fill(1);
    for (let pass = 0; pass < passes; pass++) {
      for (let row = first; row < end; row++) this.improveRow(row);
    }
  }

  private verticalRange(top: number, bottom: number): number[] {
    const { grid } = this;
    const end = grid.at(0, bottom << grid.depth);
    let least = 0;
    let most = 0;
    for (let cell = grid.at(0, top << grid.depth); cell < end; cell += CELL) {
      least = Math.min(least, grid.cells[cell + MY]);
      most = Math.max(most, grid.cells[cell + MY]);
    }
    return [Math.max(least - ROOM, -MAX_COMPONENT), Math.min(most + ROOM, MAX_COMPONENT)];
  }

  private placeRow(row: number): void {
    const { grid, overlap } = this;
    for (let column = 0; column < grid.rootColumns; column++) {
      overlap.select(column << grid.depth, row << grid.depth, 0);
      overlap.add();
    }
  }

  private improveRow(row: number): void {
    const { unsettled } = this;
    const { rootColumns, depth } = this.grid;
    const stride = rootColumns + 2;
    for (let column = 0, at = (row + 1) * stride + 1; column < rootColumns; column++, at++) {
      if (!unsettled[at]) continue;
      unsettled[at] = 0;
      const step = this.frame.steps[row * rootColumns + column];
      this.stepLambda = Math.min(STEP_LAMBDA * step * step + 1, 2 ** 20) | 0;
      const gain = depth === 0 ? this.improveBlock(column, row, 0) : this.improveTree(2 * column, 2 * row);
      if (gain <= UNSETTLING_BITS * this.words[LAMBDA]) continue;
      unsettled[at - 1] = unsettled[at + 1] = unsettled[at - stride] = unsettled[at + stride] = 1;
    }
  }

  /** This and the methods below return what they gain, in squared error. */
  private improveTree(x: number, y: number): number {
    const { grid, words } = this;
    if (grid.cells[grid.at(x, y) + LEVEL] === 1) return this.improveQuarters(x, y);
    const gain = this.improveBlock(x, y, 0);
    grid.spread(grid.at(x, y));
    return words[ERROR] > SPLIT_WORTH_BITS * words[LAMBDA] ? gain + this.trySplit(x, y) : gain;
  }

  private improveQuarters(x: number, y: number): number {
    let gain = 0;
    for (let i = 0; i < 4; i++) gain += this.improveBlock(x + (i & 1), y + (i >> 1), 1);
    return gain;
  }

  private trySplit(x: number, y: number): number {
    const { grid, overlap, prices } = this;
    const [column, row] = [x >> 1, y >> 1];
    const lambda = this.words[LAMBDA];
    const { cells } = grid;
    const root = grid.at(x, y);
    const cost = (): number => {
      overlap.select(x, y, 0);
      const below = prices.rootBits(column - 1, row + 1) + prices.rootBits(column, row + 1);
      return overlap.lift() + lambda * (prices.rootBits(column, row) + prices.rootBits(column + 1, row) + below);
    };
    const whole = cells.slice(root, root + CELL);
    const wholeCost = cost();
    cells[root + LEVEL] = 1;
    grid.spread(root);
    const changed = this.improveQuarters(x, y) > 0;
    const gain = changed ? wholeCost - cost() : 0;
    if (gain > 0) return gain;
    for (let i = 0; i < 4; i++) {
      overlap.select(x + (i & 1), y + (i >> 1), 1);
      if (changed) overlap.lift();
      cells.set(whole, grid.at(x + (i & 1), y + (i >> 1)));
      if (changed) overlap.replace();
    }
    return 0;
  }

  /** A block that has once turned intra stays so. */
  private improveBlock(x: number, y: number, level: number): number {
    const { grid, overlap, words, stepLambda } = this;
    if (grid.cells[grid.at(x, y) + INTRA]) return (words[ERROR] = 0);
    overlap.select(x, y, level);
    const gain = this.kernels.improveVector(words.byteOffset, x, y, level, overlap.weights, stepLambda);
    return words[ERROR] > ROUGH_BITS * stepLambda ? gain + this.tryColour(x, y, level) : gain;
  }

  private tryColour(x: number, y: number, level: number): number {
    const { grid, overlap, prices } = this;
    const { cells } = grid;
    const { planes, chromaShift } = this.frame;
    const cell = grid.at(x, y);
    const setColour = (i: number): void => {
      const shift = i && chromaShift;
      const side = 16 >> (grid.depth + shift);
      cells[cell + COLOUR + i] = meanOf(planes[i], x * side, y * side, 16 >> (level + shift));
    };
    setColour(0);
    let gain = overlap.lift();
    cells[cell + INTRA] = 1;
    gain -= overlap.errorIfReplaced();
    cells[cell + INTRA] = 0;
    if (gain <= 0) return 0;

    const inter = cells.slice(prices.open(x, y, level), cell + CELL);
    const interBits = prices.bits();
    cells[cell + INTRA] = 1;
    cells[cell + REF] = 0;
    for (const field of [MX, MY]) cells[cell + field] = grid.predict(field, 0);
    gain -= this.words[LAMBDA] * (prices.bits() - interBits);
    if (gain <= 0) {
      cells.set(inter, cell);
      return 0;
    }
    for (let i = 1; i < planes.length; i++) setColour(i);
    overlap.replace();
    return gain;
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
