import { NARROW } from '../record';
import { D, DY, U, V, Y } from '../../syntax/names';
import { copyValues } from '../numbers';
import { Plane } from '../plane';
import { TRIALS } from '../scratch';
import { BlockModel } from './block-model';
import { packRecord, writeColors } from './records';

/** The types that the `fast` preset lists, in its order, and about the bits that a block of each takes. */
const FLAT = 0;
const COARSE = 1;
const FINE = 2;
const COLORED = 3;
const FLAT_BITS: f64 = 7;
const COARSE_BITS: f64 = 19;
const FINE_BITS: f64 = 44;
const COLORED_BITS: f64 = 68;
/** The share of the variance that a fine grid leaves, and of the chroma's that a 2x2 grid does. */
const FINE_REST: f64 = 0.07;
const CHROMA_REST: f64 = 0.4;
const NONE = -1;

/** The real-time way to code a block anew. Its variance picks one type, and no bits are counted. */
export class QuickSearch {
  private readonly plane: Plane;
  private readonly model: BlockModel;
  /** The colour variables as they stand, and as the block at hand would leave them. */
  private readonly values: Int32Array;
  private readonly tried: Int32Array = new Int32Array(7);

  constructor(plane: Plane, model: BlockModel, values: Int32Array) {
    this.plane = plane;
    this.model = model;
    this.values = values;
  }

  /** Writes the block's record at `at` and returns true, unless a skip that costs `toBeat` is the better choice. */
  code(block: i32, lambda: f64, toBeat: f64, at: i32): boolean {
    const { plane, model, tried } = this;
    model.load(block);
    const choice = this.choose(lambda, toBeat);
    if (choice === NONE) return false;

    const type = plane.types[choice];
    copyValues(this.values, tried);
    if (choice === FINE) model.fitNarrow(type.grid);
    if (choice === COLORED) {
      model.fitPlanar(type.grid, type.chromaGrid);
      for (let i = 0; i < 3; i++) this.follow(DY + i, model.spread[i], -256);
    }
    if (type.method === NARROW) this.follow(D, model.spread[0], 1);
    const chroma = choice === COLORED ? model.centre : model.mean;
    this.follow(Y, choice === FLAT ? model.mean[Y] : model.centre[Y], 0);
    this.follow(U, chroma[U], 0);
    this.follow(V, chroma[V], 0);

    // Only the true error keeps a still block that no type fits well from being coded again in every frame.
    const trial = plane.scratch + TRIALS;
    writeColors(plane.machine, trial, type, tried);
    const error: f64 = choice === FLAT ? model.flatError(tried) : plane.machine.tryRecord(trial, plane.space);
    if (error + lambda * (FLAT_BITS + type.indexBits) >= toBeat) return false;
    copyValues(tried, this.values);
    packRecord(plane.machine, at, type, tried, trial);
    return true;
  }

  /** @inline */
  private choose(lambda: f64, toBeat: f64): i32 {
    const { variance, chromaVariance } = this.model;
    const lumaVariance = variance - chromaVariance;
    let choice = FLAT;
    let cost = variance + lambda * FLAT_BITS;
    const fine = chromaVariance + FINE_REST * lumaVariance + lambda * FINE_BITS;
    const colored = CHROMA_REST * chromaVariance + FINE_REST * lumaVariance + lambda * COLORED_BITS;
    const least = chromaVariance + lambda * COARSE_BITS;
    if (least < cost && least < toBeat && least < colored) {
      const coarse = this.model.fitNarrow(this.plane.types[COARSE].grid) + lambda * COARSE_BITS;
      choice = coarse < cost ? COARSE : FLAT;
      cost = Math.min(coarse, cost);
    }
    if (fine < cost || colored < cost) {
      choice = fine < colored ? FINE : COLORED;
      cost = Math.min(fine, colored);
    }
    return cost < toBeat ? choice : NONE;
  }

  /** Tries variable `x` at the whole number of steps nearest `ideal`, within `min` and 255. @inline */
  private follow(x: i32, ideal: f64, min: i32): void {
    const from = this.values[x];
    const step = this.plane.steps[x];
    let value = from + step * this.plane.machine.nearest((ideal - from) * this.plane.inverseSteps[x]);
    while (value > 255) value -= step;
    while (value < min) value += step;
    this.tried[x] = value;
  }
}
