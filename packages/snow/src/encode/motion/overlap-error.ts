import type { Heap } from '@x/core';
import { align, type PlaneShape } from '../../geometry';
import { windowWeight } from '../../reconstruct/prediction';
import { COLOUR, INTRA, MX, MY, REF, type CellGrid } from '../../syntax/cells';
import { WINDOW_STRIDE } from '../../plain/matching';
import type { EncoderKernels } from '../kernels';
import type { Strip } from './field';
import type { SearchPicture } from './references';

const WINDOW_BYTES = 32 * WINDOW_STRIDE;
/** Three kinds of block, each in at most five situations across and five down. */
const MAX_WINDOWS = 3 * 25;

/** What the overlapped prediction of luma leaves of the source, kept up to date as blocks change. */
export class OverlapError {
  private readonly errors: number;
  private readonly stride: number;
  /** A row of each grey level, which is what an intra block predicts from. */
  private readonly colours: number;
  private readonly target: number;
  private readonly windows = new Map<number, number>();
  private references: SearchPicture[] = [];
  /** The block at hand: its first cell, and its window's corner, side, errors and weights. */
  private cell = 0;
  private x = 0;
  private y = 0;
  private size = 0;
  private at = 0;
  weights = 0;
  /** Where its prediction comes from. */
  private a = 0;
  private b = 0;
  private referenceStride = 0;

  /** The heap bytes that it takes. */
  static bytes({ width, height }: PlaneShape): number {
    return 2 * (width + 64) * (height + 48) + (MAX_WINDOWS + 6) * WINDOW_BYTES;
  }

  /** `unit` is the number of quarter samples in one unit of a vector. */
  constructor(
    private readonly heap: Heap,
    private readonly kernels: EncoderKernels,
    private readonly plane: PlaneShape,
    private readonly grid: CellGrid,
    private readonly unit: number,
  ) {
    this.stride = 2 * (align(plane.width, 16) + 32);
    this.errors = heap.alloc(this.stride * (align(plane.height, 16) + 17)) + 8 * this.stride + 16;
    this.colours = heap.put(Uint8Array.from({ length: 256 * 32 }, (_, i) => i >> 5));
    this.target = heap.alloc(WINDOW_BYTES);
  }

  /**
   * Starts from the source in and around a strip, with no block placed, for vectors whose `MY` is in a range. Outside
   * the picture, errors and weights are zero. Returns the words that describe all this to the search kernel.
   */
  open(source: number, references: SearchPicture[], { first, end }: Strip, [minY, maxY]: number[]): number[] {
    const { grid, unit } = this;
    const { width, height, stride } = this.plane;
    this.references = references;
    for (let y = Math.max(16 * first - 24, 0); y < Math.min(16 * end + 24, height); y++) {
      this.kernels.startErrors(this.errors + y * this.stride, source + y * stride, width);
    }
    const cornerRow = (y: number, my: number): number => Math.min(Math.max(y + ((unit * my) >> 2), -37), height + 3);
    for (const reference of references)
      reference.interpolate(cornerRow(16 * first - 24, minY), Math.max(cornerRow(16 * end + 8, maxY), -21) + 32);
    return [
      ...[grid.cells.byteOffset, grid.columns, grid.rows, grid.depth, this.errors, this.stride, this.target],
      ...[stride, width, height, unit, minY, maxY, ...references.map(({ points }) => points.byteOffset)],
    ];
  }

  /** Turns to the block of the given level that starts at a cell. */
  select(column: number, row: number, level: number): void {
    const { grid, plane } = this;
    const side = 16 >> grid.depth;
    const span = 1 << (grid.depth - level);
    this.cell = grid.at(column, row);
    this.size = (span + 1) * side;
    this.x = column * side - (side >> 1);
    this.y = row * side - (side >> 1);
    this.at = this.errors + this.y * this.stride + 2 * this.x;
    const across = this.situation(column, span, grid.columns, plane.width - this.x);
    const key = ((across << 8) | this.situation(row, span, grid.rows, plane.height - this.y)) * 64 + this.size;
    this.weights = this.windows.get(key) ?? this.makeWindow(key, column, row, span);
  }

  /** Adds the block's prediction to the whole for the first time. */
  add(): void {
    this.placeOver(this.at, this.stride);
  }

  /** Gets ready to try other predictions for the block, and returns the squared error of its window as it stands. */
  lift(): number {
    this.locate();
    return (
      this.kernels.liftWindow(
        this.target,
        this.at,
        this.stride,
        this.weights,
        this.a,
        this.b,
        this.referenceStride,
        this.size,
      ) >> 4
    );
  }

  /** The squared error that the window would have if the lifted block were as its cell now says. */
  errorIfReplaced(): number {
    this.locate();
    return this.kernels.windowError(this.target, this.weights, this.a, this.b, this.referenceStride, this.size) >> 4;
  }

  /** Replaces the lifted block's prediction with what its cell now says. */
  replace(): void {
    this.placeOver(this.target, WINDOW_STRIDE);
  }

  /** The squared error of a strip. */
  totalError({ first, end }: Strip): number {
    const { target, colours, stride } = this;
    let sum = 0;
    for (let y = 16 * first; y < 16 * end; y += 16) {
      for (let x = 0; x < this.plane.width; x += 16) {
        sum +=
          this.kernels.liftWindow(target, this.errors + y * stride + 2 * x, stride, colours, colours, colours, 0, 16) >>
          4;
      }
    }
    return sum;
  }

  private placeOver(target: number, targetStride: number): void {
    this.locate();
    this.kernels.placeWindow(
      this.at,
      this.stride,
      target,
      targetStride,
      this.weights,
      this.a,
      this.b,
      this.referenceStride,
      this.size,
    );
  }

  private locate(): void {
    const { cell, size, plane, unit } = this;
    const { cells } = this.grid;
    if (cells[cell + INTRA]) {
      this.a = this.b = this.colours + 32 * cells[cell + COLOUR];
      this.referenceStride = 0;
      return;
    }
    // Beyond these limits the prediction no longer changes.
    const x = Math.min(Math.max(4 * this.x + unit * cells[cell + MX], -4 * (size + 5)), 4 * (plane.width + 3));
    const y = Math.min(Math.max(4 * this.y + unit * cells[cell + MY], -4 * (size + 5)), 4 * (plane.height + 3));
    const reference = this.references[cells[cell + REF]];
    this.a = reference.point(x, y, 0);
    this.b = reference.point(x, y, 1);
    this.referenceStride = plane.stride;
  }

  /** What sets a window apart in one direction: being first, being last, and how much of it is in the picture. */
  private situation(first: number, span: number, count: number, room: number): number {
    return (first === 0 ? 128 : 0) + (first + span === count ? 64 : 0) + Math.min(Math.max(room, 0), this.size);
  }

  /** Sums the windows of a block's cells, and of the cells outside the grid that repeat them. */
  private makeWindow(key: number, column: number, row: number, span: number): number {
    const { grid, plane, size } = this;
    const side = 16 >> grid.depth;
    const weights = this.heap.array(Int16Array, WINDOW_BYTES / 2);
    for (let j = row === 0 ? -1 : 0; j < (row + span === grid.rows ? span + 1 : span); j++) {
      for (let i = column === 0 ? -1 : 0; i < (column + span === grid.columns ? span + 1 : span); i++) {
        for (let y = Math.max(j * side, -this.y, 0); y < Math.min((j + 2) * side, plane.height - this.y, size); y++) {
          for (let x = Math.max(i * side, -this.x, 0); x < Math.min((i + 2) * side, plane.width - this.x, size); x++) {
            weights[32 * y + x] += windowWeight(side, x - i * side, y - j * side);
          }
        }
      }
    }
    this.windows.set(key, weights.byteOffset);
    return weights.byteOffset;
  }
}
