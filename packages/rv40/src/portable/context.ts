import { Geometry } from './geometry';
import { Area, Field, Macroblock, RECORD_ROWS } from './layout';

/** What the stages that work on pictures of one size share. */
export class Context {
  readonly machine: Machine;
  readonly geometry: Geometry;
  readonly isRv30: boolean;
  /** The address of each `Area`. */
  readonly areas: Int32Array;
  /** The `Field`s of the frame at hand. */
  readonly frame: Int32Array;

  constructor(machine: Machine, directory: i32, width: i32, height: i32, isRv30: boolean) {
    const areas = machine.wordsAt(directory);
    this.machine = machine;
    this.geometry = new Geometry(width, height);
    this.isRv30 = isRv30;
    this.areas = areas;
    this.frame = machine.wordsAt(areas[Area.Frame]);
  }

  /** The index in the heap's words of a row's first record. */
  recordsOf(row: i32): i32 {
    return (this.areas[Area.Macroblocks] >> 2) + (row & (RECORD_ROWS - 1)) * this.geometry.columns * Macroblock.Words;
  }

  /** The index in the heap's words of a row's first stored vector, in the picture that this field names. */
  vectorsOf(picture: Field, row: i32): i32 {
    return ((this.frame[picture] + this.geometry.vectorOffset) >> 2) + 4 * row * this.geometry.columns;
  }
}
