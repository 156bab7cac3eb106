import { NARROW, PLANAR } from '../record';
import { D, DY, U, V, Y } from '../../syntax/names';
import { BlockType } from '../block-type';
import { copyValues } from '../numbers';
import { Plane } from '../plane';
import { TRIAL_BYTES, TRIALS } from '../scratch';
import { BlockModel } from './block-model';
import { RateModel } from './rate-model';
import { packRecord, writeColors } from './records';

/** The cost of what cannot be done. */
export const NEVER: f64 = 1e30;
/** A delta that is not sent now has mostly to be sent later, so only this share of its bits counts as saved. */
const SAVING: f64 = 0.6;
/** Mixing rounds down, which darkens a grid's pixels by about this much. */
const MIX_BIAS: f64 = 0.25;
/** About the least that the command and the deltas of a block take. */
const FLAT_BITS = 5;
const NARROW_BITS = 7;
const WIDE_BITS = 13;
/** A trial chooses its indices for the quantised colours, and so does a little better than its estimate. */
const OPTIMISM: f64 = 0.9;
/** Weights spread evenly, so an error in the spread counts about a seventh of one in the centre. */
const SPREAD_WEIGHT: f64 = 1 / 7;

/** Chooses how to code one block anew: every type is estimated from its fit, and the likely ones are tried exactly. */
export class ColorSearch {
  private readonly plane: Plane;
  private readonly model: BlockModel;
  private readonly rates: RateModel;
  /** The squared error that a bit is worth, and the bits that `quantise` must save for a unit of squared error. */
  private lambda: f64 = 0;
  private bitsPerError: f64 = 0;
  private bestIndex: i32 = 0;
  private bestCost: f64 = 0;
  private readonly bestValues: Int32Array = new Int32Array(7);
  private readonly tried: Int32Array = new Int32Array(7);
  /** Two places for trials, so that the best one's indices survive the next. */
  private trial: i32;
  private bestTrial: i32;

  constructor(plane: Plane, model: BlockModel, rates: RateModel) {
    this.plane = plane;
    this.model = model;
    this.rates = rates;
    this.trial = plane.scratch + TRIALS;
    this.bestTrial = plane.scratch + TRIALS + TRIAL_BYTES;
  }

  /** Returns the least cost that it finds, in squared error; or `toBeat`, if it finds none below that. */
  search(block: i32, lambda: f64, toBeat: f64): f64 {
    const { model, rates } = this;
    const { types, typeCount, margin } = this.plane;
    const flat = types[0];
    this.lambda = lambda;
    this.bitsPerError = 1 / (lambda * SAVING);
    this.bestCost = toBeat;
    this.bestIndex = 0;
    model.load(block);
    this.offer(flat, rates.values, model.flatError(rates.values));
    if (model.chromaVariance + lambda * FLAT_BITS < this.bestCost) {
      this.quantiseColor(flat.values, model.mean[Y], model.mean);
      this.offer(flat, flat.values, model.flatError(flat.values));
    }

    let least = this.bestCost;
    for (let i = 1; i < typeCount; i++) {
      const cost = this.estimate(types[i], least);
      types[i].likelyCost = cost;
      if (cost < least) least = cost;
    }
    for (let i = 1; i < typeCount; i++) {
      const type = types[i];
      if (type.likelyCost > least * margin) continue;
      this.tryExactly(type, type.values);
      const isUsable = type.method !== NARROW || rates.values[D] > 0;
      if (isUsable && rates.repeats(type, rates.values)) this.tryExactly(type, rates.values);
    }
    if (this.plane.refines && this.bestIndex > 0) this.refine(types[this.bestIndex]);
    return this.bestCost;
  }

  /** Writes the record of the block that the latest search found. */
  commit(at: i32): void {
    const type = this.plane.types[this.bestIndex];
    packRecord(this.plane.machine, at, type, this.bestValues, this.bestTrial);
    this.rates.takeBlock(type, this.bestValues);
  }

  private offer(type: BlockType, values: Int32Array, error: f64): boolean {
    if (error >= this.bestCost) return false;
    const cost = error + this.lambda * this.rates.blockBits(type, values);
    if (cost >= this.bestCost) return false;
    this.bestCost = cost;
    this.bestIndex = type.index;
    copyValues(values, this.bestValues);
    return true;
  }

  private tryExactly(type: BlockType, values: Int32Array): boolean {
    const { plane, trial } = this;
    writeColors(plane.machine, trial, type, values);
    if (!this.offer(type, values, plane.machine.tryRecord(trial, plane.space))) return false;
    this.trial = this.bestTrial;
    this.bestTrial = trial;
    return true;
  }

  /** Quantises component `x` of a centre colour, and returns its error. @inline */
  private quantiseComponent(values: Int32Array, x: i32, ideal: f64): f64 {
    const value = this.rates.quantise(x, ideal, this.bitsPerError * this.plane.sensitivity[x], 0);
    values[x] = value;
    return ideal - value;
  }

  /** Luma comes last, to make up for what it can of the chroma's error. Returns the squared error. */
  private quantiseColor(values: Int32Array, y: f64, chroma: Float64Array): f64 {
    const { greyShare, sensitivity } = this.plane;
    const u = this.quantiseComponent(values, U, chroma[U]);
    const v = this.quantiseComponent(values, V, chroma[V]);
    const shift = u * greyShare[U] + v * greyShare[V];
    const luma = this.quantiseComponent(values, Y, y + shift);
    return sensitivity[Y] * (luma * luma - shift * shift) + sensitivity[U] * u * u + sensitivity[V] * v * v;
  }

  /** Fits a type and returns its likely cost, or `NEVER` where it plainly cannot beat `least`. */
  private estimate(type: BlockType, least: f64): f64 {
    const { model, lambda } = this;
    const { method, grid, values } = type;
    const isNarrow = method === NARROW;
    const fewestBits = type.indexBits + (isNarrow ? NARROW_BITS : WIDE_BITS);
    const floor = lambda * fewestBits;
    if (isNarrow ? model.chromaVariance + floor > least : floor > least || model.chromaVariance < lambda * 4)
      return NEVER;
    let error = isNarrow
      ? model.fitNarrow(grid)
      : method === PLANAR
        ? model.fitPlanar(grid, type.chromaGrid)
        : model.fitWide(grid);
    if (OPTIMISM * error + floor > least * this.plane.margin) return NEVER;

    const spreadCount = isNarrow ? 1 : 3;
    for (let i = 0; i < spreadCount; i++) {
      const weight = this.plane.sensitivity[i] * SPREAD_WEIGHT;
      const ideal = model.spread[i];
      const x = isNarrow ? D : DY + i;
      // A narrow grid never has a D of 0, which the author's decoder paints wrongly.
      const value = this.rates.quantise(x, ideal, weight * this.bitsPerError, isNarrow ? 1 : -256);
      values[x] = value;
      error += weight * (ideal - value) * (ideal - value);
    }
    if (OPTIMISM * error + floor > least * this.plane.margin) return NEVER;
    const oddSpread = isNarrow ? values[D] & 1 : 0;
    error += this.quantiseColor(
      values,
      model.centre[Y] + MIX_BIAS - oddSpread / 2,
      isNarrow ? model.mean : model.centre,
    );
    return OPTIMISM * error + lambda * this.rates.blockBits(type, values);
  }

  /** Moves each of the winner's values by a step, where that helps. */
  private refine(type: BlockType): void {
    const { tried, bestValues } = this;
    for (let i = 0; i < type.updateCount; i++) {
      const x = type.update[i];
      for (let direction = -1; direction <= 1; direction += 2) {
        const value = bestValues[x] + direction * this.plane.steps[x];
        copyValues(bestValues, tried);
        tried[x] = value;
        if (value <= 255 && value >= (x < D ? 0 : x === D ? 1 : -256) && this.tryExactly(type, tried)) break;
      }
    }
  }
}
