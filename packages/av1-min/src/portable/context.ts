import { Geometry } from './reconstruct/picture';
import { Places, Shape } from './setup';

/** What all parts of a core work with. */
export class Context {
  readonly machine: Machine;
  readonly places: Places;
  readonly geometry: Geometry;
  readonly bitDepth: i32;
  /** Scratch for any one kernel call. */
  readonly work: i32;
  private free: i32;

  constructor(machine: Machine, shape: Shape, places: Places) {
    this.machine = machine;
    this.places = places;
    this.geometry = new Geometry(shape);
    this.bitDepth = shape.bitDepth;
    this.work = places.work;
    this.free = places.buffers;
  }

  /** The address of a buffer for as long as the core lives. It has whatever an earlier core left there. */
  reserve(bytes: i32): i32 {
    const address = this.free;
    this.free += (bytes + 15) & ~15;
    return address;
  }

  /** The same, filled with zeros. */
  reserveZeros(bytes: i32): i32 {
    const address = this.reserve(bytes);
    this.machine.fillBytes(address, 0, bytes);
    return address;
  }
}
