import { Geometry } from './geometry';
import { Area, Field } from './layout';

/** What the stages that work on pictures of one size share. */
export class Context {
  readonly machine: Machine;
  readonly geometry: Geometry;
  /** The address of each `Area`. */
  readonly areas: Int32Array;
  /** The `Field`s of the frame at hand. */
  readonly frame: Int32Array;

  constructor(machine: Machine, directory: i32, width: i32, height: i32) {
    const areas = machine.wordsAt(directory);
    this.machine = machine;
    this.geometry = new Geometry(width, height);
    this.areas = areas;
    this.frame = machine.wordsAt(areas[Area.Frame]);
  }

  /** An area as 32-bit words. */
  words(area: i32): Int32Array {
    return this.machine.wordsAt(this.areas[area]);
  }

  /** The address of the picture being made. @inline */
  get picture(): i32 {
    return this.frame[Field.Picture];
  }
}
