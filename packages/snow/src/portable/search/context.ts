import { CellGrid } from '../syntax/cells';

/** The stretches of the heap that the motion search uses. A directory lists their addresses in this order. */
export const enum SearchArea {
  Cells,
  /** What the overlapped prediction leaves of the source, from sample (0, 0) on, in rows of `errorStride` bytes. */
  Errors,
  /** For each root: a vector to start from, as two 16-bit numbers of quarter samples. */
  Seeds,
  /** For each root, a 32-bit float: what lambda is multiplied by. */
  Scales,
  /** For each root and a border of one, a byte that says whether it may improve because a neighbour changed. */
  Unsettled,
  /** A row of 32 samples of each grey level, which is what an intra block predicts from. */
  Greys,
  /** The address of the `points` of each of eight references. */
  Points,
  /** `WINDOW_BYTES` for the window at hand. */
  Target,
  /** `WINDOW_BYTES` of zeros for each of `MAX_WINDOWS`. */
  Windows,
}

export const WINDOW_BYTES: i32 = 2048;
/** Three kinds of block, each in at most five situations across and five down, for each parity. */
export const MAX_WINDOWS: i32 = 3 * 25 * 2;

/** The bytes from row to row of the errors. */
export function errorStrideFor(width: i32): i32 {
  return 2 * (((width + 15) & ~15) + 32);
}

/** What the parts of the motion search share. */
export class SearchContext {
  readonly machine: EncoderMachine;
  readonly areas: Int32Array;
  readonly grid: CellGrid;
  /** The luma of the source. References have the same shape. */
  readonly width: i32;
  readonly height: i32;
  readonly stride: i32;
  readonly errorStride: i32;
  /** The quarter samples in one unit of a vector. */
  readonly unit: i32;
  source: i32 = 0;
  /** 1 if only every second row of samples is looked at, and then which of each two. Errors are kept for those alone. */
  sparse: i32 = 0;
  parity: i32 = 0;
  /** The range of `MY` whose rows are interpolated. */
  minY: i32 = 0;
  maxY: i32 = 0;

  constructor(machine: EncoderMachine, width: i32, height: i32, stride: i32, unit: i32, directory: i32) {
    const areas = machine.wordsAt(directory);
    this.machine = machine;
    this.areas = areas;
    this.grid = new CellGrid(width, height, machine.shortsAt(areas[SearchArea.Cells]));
    this.width = width;
    this.height = height;
    this.stride = stride;
    this.errorStride = errorStrideFor(width);
    this.unit = unit;
  }
}
