import { BlockType } from './block-type';

/** More than any preset lists. */
const MAX_TYPES = 32;

/** The order of the integers that set a plane up. */
export const enum Setting {
  Columns,
  Rows,
  IsAlpha,
  IsMini,
  IsQuick,
  Refines,
  SearchRadius,
  Picture,
  Frames,
  Target,
  Scratch,
  Space,
  FixedMatrix,
  ColorFactors,
}

/** What the search and the writer know of colour or of alpha: the picture, the effort, and the frame at hand. */
export class Plane {
  readonly machine: Machine;
  readonly columns: i32;
  readonly rows: i32;
  readonly isAlpha: boolean;
  readonly isMini: boolean;
  // These are explained in `Effort`.
  readonly isQuick: boolean;
  readonly refines: boolean;
  readonly searchRadius: i32;
  readonly margin: f64;

  /** The addresses of the reconstruction, of the list of waiting frames, and of a block's worth of room at their stride. */
  readonly picture: i32;
  readonly frames: i32;
  readonly target: i32;
  readonly scratch: i32;
  /** The addresses of the colour space's `CHROMA_WEIGHTS`, and of the matrix for `loadYuv`. */
  readonly space: i32;
  readonly fixedMatrix: i32;
  /** The shares of red, green and blue in Y, in U and in V. */
  readonly matrix: Float64Array;
  /** For Y, U and V: a block's squared error for a unit of error, and what a unit adds to the mean of red, green and blue. */
  readonly sensitivity: Float64Array;
  readonly greyShare: Float64Array;
  /** The flat one is first. */
  readonly types: Array<BlockType> = new Array<BlockType>(MAX_TYPES);
  typeCount: i32 = 0;

  // These are explained in `FramePlan`.
  maySkip: boolean = false;
  horizon: i32 = 0;
  lambda: f64 = 0;
  readonly steps: Int32Array = new Int32Array(7);
  readonly inverseSteps: Float64Array = new Float64Array(7);
  readonly initialValues: Int32Array = new Int32Array(7);

  constructor(machine: Machine, settings: Int32Array, margin: f64) {
    this.machine = machine;
    this.columns = settings[Setting.Columns];
    this.rows = settings[Setting.Rows];
    this.isAlpha = settings[Setting.IsAlpha] !== 0;
    this.isMini = settings[Setting.IsMini] !== 0;
    this.isQuick = settings[Setting.IsQuick] !== 0;
    this.refines = settings[Setting.Refines] !== 0;
    this.searchRadius = settings[Setting.SearchRadius];
    this.margin = margin;
    this.picture = settings[Setting.Picture];
    this.frames = settings[Setting.Frames];
    this.target = settings[Setting.Target];
    this.scratch = settings[Setting.Scratch];
    this.space = settings[Setting.Space];
    this.fixedMatrix = settings[Setting.FixedMatrix];
    this.matrix = machine.realsAt(settings[Setting.ColorFactors]);
    this.sensitivity = machine.realsAt(settings[Setting.ColorFactors] + 8 * 9);
    this.greyShare = machine.realsAt(settings[Setting.ColorFactors] + 8 * 12);
  }

  addType(): BlockType {
    const type = new BlockType();
    type.index = this.typeCount;
    this.types[this.typeCount++] = type;
    return type;
  }
}
