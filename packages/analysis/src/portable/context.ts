/** The repeated samples on each side of a thumbnail. */
export const MARGIN: i32 = 32;
/** More than any cost. */
export const NO_COST: i32 = 0x3fffffff;
export const PREDICTION_BYTES: i32 = 256;

/** The bytes from row to row of a thumbnail. */
export function strideOf(columns: i32): i32 {
  return 8 * columns + 2 * MARGIN;
}

/** The stretches of the heap that the look-ahead uses. A directory lists their addresses in this order. */
export const enum Area {
  /** The tables of the frame at hand, each with an entry for every block. `Dependent` says what they mean. */
  IntraCosts,
  Costs,
  Sides,
  Weights,
  Vectors,
  /** The weights of its reference. */
  Inherited,
  /** Two given sets of vectors. */
  FirstGiven,
  SecondGiven,
  /** `PREDICTION_BYTES`. */
  Predictions,
}

/**
 * What the look-ahead's stages share. A thumbnail is the luma of a frame at half size, in `columns` by `rows` blocks of 8x8,
 * with its edges repeated. A vector is two 16-bit components in quarter samples, and a cost is a SATD.
 */
export class Context {
  readonly machine: Machine;
  readonly columns: i32;
  readonly rows: i32;
  readonly stride: i32;
  readonly areas: Int32Array;
  readonly intraCosts: Int32Array;
  readonly costs: Int32Array;
  readonly vectors: Int16Array;

  constructor(machine: Machine, columns: i32, rows: i32, directory: i32) {
    const areas = machine.wordsAt(directory);
    this.machine = machine;
    this.columns = columns;
    this.rows = rows;
    this.stride = strideOf(columns);
    this.areas = areas;
    this.intraCosts = machine.wordsAt(areas[Area.IntraCosts]);
    this.costs = machine.wordsAt(areas[Area.Costs]);
    this.vectors = machine.shortsAt(areas[Area.Vectors]);
  }

  /** The cost of a block against a packed prediction. @inline */
  costOf(block: i32, prediction: i32): i32 {
    return this.machine.satd(block, this.stride, prediction, 8, 8, 8);
  }
}
