import type { Heap } from '@x/core/kit';
import type { PlaneShape } from '../../syntax/geometry';
import { MAX_COMPONENT } from '../../portable/search/block-search';
import { errorStrideFor, MAX_WINDOWS, WINDOW_BYTES } from '../../portable/search/context';
import { SearchCore } from '../../portable/search-core';
import type { CellGrid } from '../../portable/syntax/cells';
import type { EncoderModule } from '../module';
import { vectorUnit, type Settings } from '../settings';
import type { Strip } from './field';
import type { SearchPicture } from './references';

/** What a bit is worth where there is no error, in squared steps. */
const STEP_LAMBDA = 0.15;
/** The same when the two depths are compared. It is high, since the residual would mend much of the error that splits save. */
const DEPTH_LAMBDA = 0.8;
/** How far `MY` may leave the range that it starts with. This bounds the rows to interpolate. */
const ROOM = 24;
/** The rows above and below a strip that the windows of the roots next to it cover. */
const OVERHANG = 24;
/** A window whose corner lies further above or below the picture than this sees only repeated rows. */
const HIGHEST_CORNER = -37;
const LOWEST_CORNER = 3;

const ARENA_BYTES = 4096;

/** The frame that a {@link Refiner} works on. */
export interface RefinerFrame {
  source: SearchPicture;
  references: SearchPicture[];
  /** The look-ahead's vectors into the first of them. */
  seeds: Int16Array;
  /** log2 of the quantiser step, and the multiple of the step that each root deserves. */
  step: number;
  blockScales: Float32Array;
}

/** Takes a `SearchCore` through the strips of a frame. */
export class Refiner {
  private frame!: RefinerFrame;
  private readonly core: SearchCore;
  private readonly seeds: Int16Array;
  private readonly scales: Float32Array;
  private readonly unsettled: Uint8Array;
  private readonly points: Int32Array;
  /** The row of errors that, at an odd height, lies in the picture for one parity only. */
  private readonly lastRow: Uint8Array;
  private frameCount = 0;

  /** The heap bytes that it takes. */
  static bytes({ width, height }: PlaneShape): number {
    return Math.ceil(2.05 * (width + 64) * (height + 48)) + (MAX_WINDOWS + 2) * WINDOW_BYTES + ARENA_BYTES + 256 * 32;
  }

  constructor(
    heap: Heap,
    module: EncoderModule,
    private readonly plane: PlaneShape,
    private readonly grid: CellGrid,
    private readonly settings: Settings,
  ) {
    const { rootColumns, rootRows } = grid;
    const { width, height, stride } = plane;
    const errorStride = errorStrideFor(width);
    const errors = heap.alloc(errorStride * (16 * rootRows + 17)) + 8 * errorStride + 16;
    this.lastRow = heap.u8.subarray(errors + (height >> 1) * errorStride).subarray(0, 2 * width);
    const greys = heap.array(Uint8Array, 256 * 32);
    for (let grey = 1; grey < 256; grey++) greys.fill(grey, 32 * grey, 32 * grey + 32);
    this.seeds = heap.array(Int16Array, 2 * rootColumns * rootRows);
    this.scales = heap.array(Float32Array, rootColumns * rootRows);
    this.unsettled = heap.array(Uint8Array, (rootColumns + 2) * (rootRows + 2));
    this.points = heap.array(Int32Array, 8);
    const directory = Int32Array.of(
      // In the order of `SearchArea`.
      grid.cells.byteOffset,
      errors,
      ...[this.seeds, this.scales, this.unsettled, greys, this.points].map(({ byteOffset }) => byteOffset),
      heap.alloc(WINDOW_BYTES),
      heap.alloc(MAX_WINDOWS * WINDOW_BYTES),
    );
    this.core = module.open(
      SearchCore,
      'openSearch',
      ARENA_BYTES,
      width,
      height,
      stride,
      vectorUnit(settings),
      heap.put(directory),
    );
  }

  /** Starts on a frame. */
  open(frame: RefinerFrame): void {
    const sparse = Number(this.settings.sparseOverlap);
    this.frame = frame;
    this.seeds.set(frame.seeds);
    this.scales.set(frame.blockScales);
    this.points.set(frame.references.map(({ points }) => points.byteOffset));
    // What one frame's rows miss, the next one's see.
    this.core.openFrame(frame.source.samples, sparse, this.frameCount++ & sparse);
    if (sparse) this.lastRow.fill(0);
  }

  /** Makes the grid one of depth 0 that holds the seeds. */
  seed(): void {
    this.grid.setDepth(0);
    this.core.seedBlocks();
  }

  /** Goes from depth 0 to depth 1 with the same blocks. */
  deepen(): void {
    this.grid.setDepth(1);
    this.core.deepenBlocks();
  }

  /** Places the blocks in and next to the strip, none of which is split, and goes over the strip `passes` times. */
  refine({ first, end }: Strip, passes: number): void {
    const { core } = this;
    const around = { first: Math.max(first - 1, 0), end: Math.min(end + 1, this.grid.rootRows) };
    this.interpolate(around);
    core.startRows(Math.max(16 * first - OVERHANG, 0), Math.min(16 * end + OVERHANG, this.plane.height));
    for (let row = around.first; row < around.end; row++) core.placeRow(row);
    this.unsettled.fill(1);
    const lambda = STEP_LAMBDA * 4 ** this.frame.step;
    for (let pass = 0; pass < passes; pass++) {
      for (let row = first; row < end; row++) core.improveRow(row, lambda);
    }
  }

  /** The squared error of the strip last refined, with its bits counted in. */
  cost({ first, end }: Strip): number {
    let cost = 0;
    for (let row = first; row < end; row++) cost += this.core.rowCost(row, DEPTH_LAMBDA * 4 ** this.frame.step);
    return cost;
  }

  /** Limits `MY` for some rows of roots, and interpolates all that they can then reach. */
  private interpolate({ first, end }: Strip): void {
    const [minY, maxY] = [-1, 1].map(
      (sign) => sign * Math.min(this.core.furthestDown(first, end, sign) + ROOM, MAX_COMPONENT),
    );
    const corner = (row: number, my: number): number =>
      Math.min(
        Math.max(16 * row - 8 + ((vectorUnit(this.settings) * my) >> 2), HIGHEST_CORNER),
        this.plane.height + LOWEST_CORNER,
      );
    this.core.limitDown(minY, maxY);
    // The corners of the smallest windows are brought back to 16 rows below the highest one.
    const bottom = Math.max(corner(end, maxY), HIGHEST_CORNER + 16) + 32;
    for (const reference of this.frame.references) reference.interpolate(corner(first, minY), bottom);
  }
}
