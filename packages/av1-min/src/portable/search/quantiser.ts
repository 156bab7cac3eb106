import { clamp } from '@x/presets/portable/math';
import { Context } from '../context';
import {
  QUANT_AC,
  QUANT_DC,
  QUANT_ENERGY,
  QUANT_GAIN,
  QUANT_LAMBDA,
  QUANT_MODEL,
  QUANT_RATE,
  QUANT_SIZE,
  QUANT_TOTAL,
  QUANT_WEIGHTING,
} from '../layout';
import { Places, Tools } from '../setup';
import { BIT } from '../syntax/symbols';

/** Coefficients have eight times the orthonormal scale. */
const COEF_ENERGY = 64;

/** The structure that tells the kernels how to quantise, and that they leave their results in. */
export class Quantiser {
  private readonly address: i32;
  private readonly machine: Machine;
  private readonly places: Places;
  private readonly tools: Tools;
  private qIndex: i32 = 0;

  constructor(context: Context, tools: Tools) {
    this.address = context.reserve(QUANT_SIZE);
    this.machine = context.machine;
    this.places = context.places;
    this.tools = tools;
  }

  /** Takes a quantiser index, where 0 is lossless, and the squared error that a bit is worth. */
  set(qIndex: i32, lambda: f64): void {
    const { machine, address } = this;
    const bit = COEF_ENERGY * lambda;
    this.qIndex = qIndex;
    machine.f64[(address + QUANT_LAMBDA) >> 3] = qIndex ? bit / BIT : 0;
    // A coefficient worth coding costs about 1.5 + 1.2 log2(1 + 0.4 c^2 / bit) bits, its remaining error included.
    const model = (address + QUANT_MODEL) >> 2;
    machine.f32[model] = 0.4 / bit;
    machine.f32[model + 1] = (1.2 * bit) / (1 << 23);
    machine.f32[model + 2] = 1.5 * bit;
  }

  /** Turns to a transform block in a plane, with the weighting at an address. Returns the structure's address. */
  use(plane: i32, weighting: i32): i32 {
    const { machine, places, tools, address } = this;
    machine.i32[(address + QUANT_DC) >> 2] = this.stepOf(places.dcSteps, plane && tools.chromaDelta);
    machine.i32[(address + QUANT_AC) >> 2] = this.stepOf(places.acSteps, plane && tools.chromaDelta);
    machine.i32[(address + QUANT_WEIGHTING) >> 2] = weighting;
    return address;
  }

  /** The squared error in samples if the last transform block had no levels, and by how much its levels lower that. */
  get energy(): f64 {
    return this.machine.f64[(this.address + QUANT_ENERGY) >> 3] / COEF_ENERGY;
  }

  get gain(): f64 {
    return this.machine.f64[(this.address + QUANT_GAIN) >> 3] / COEF_ENERGY;
  }

  /** The rate of those levels, and the sum of their magnitudes. */
  get rate(): i32 {
    return this.machine.i32[(this.address + QUANT_RATE) >> 2];
  }

  get total(): i32 {
    return this.machine.i32[(this.address + QUANT_TOTAL) >> 2];
  }

  private stepOf(steps: i32, delta: i32): i32 {
    return this.qIndex ? this.machine.u16[(steps >> 1) + clamp(this.qIndex + delta, 0, 255)] : 1;
  }
}
