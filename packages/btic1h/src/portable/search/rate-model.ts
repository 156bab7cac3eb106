import { clamp, floorLog2 } from '@x/presets/portable/math';
import { NARROW, WIDE } from '../record';
import { BlockType } from '../block-type';
import { contextOf, copyValues, fold } from '../numbers';
import { Plane } from '../plane';

/** For each of so many commands, a band keeps a count of its uses from frame to frame. */
export const COMMAND_COUNT = 64;
/** What a run's count takes, and what each further block adds to it. */
const COUNT_BITS: f64 = 2.5;
export const CONTINUE_BITS: f64 = 0.4;
/** Uses are counted in sixteenths, so that they can fade. */
const ONE_USE = 16;

/** Linear between the powers of two. @inline */
function roughLog2(value: i32): f64 {
  const whole = floorLog2(value);
  const power = 1 << whole;
  return whole - 1 + value / power;
}

/** Follows the state of a stream through one band of a picture, to say what each choice would cost in bits. */
export class RateModel {
  /** The colour variables as they stand. */
  readonly values: Int32Array = new Int32Array(7);
  /** The run command that the latest block is part of, or -1. */
  run: i32 = -1;
  private readonly plane: Plane;
  private readonly steps: Int32Array;
  /** The Rice parameters of the deltas. */
  private readonly parameters: Int32Array = new Int32Array(4);
  private readonly prices: Float64Array = new Float64Array(COMMAND_COUNT);
  private uses: Int32Array;
  private isWide: boolean = false;

  constructor(plane: Plane) {
    this.plane = plane;
    this.steps = plane.steps;
    this.uses = plane.machine.i32;
  }

  /** Starts on a band. `uses` is the address of its counts of commands. */
  start(uses: i32): void {
    this.uses = this.plane.machine.wordsAt(uses);
    this.run = -1;
    this.isWide = false;
    copyValues(this.plane.initialValues, this.values);
    for (let context = 0; context < 4; context++) this.parameters[context] = 2;
  }

  /**
   * Commands are priced by how often the band has used them. Their true price, their place in the table, would lock a
   * greedy search into whichever it used first.
   */
  reprice(): void {
    const uses = this.uses;
    let all = 16 * ONE_USE;
    for (let i = 0; i < COMMAND_COUNT; i++) all += uses[i];
    const base = roughLog2(all);
    for (let i = 0; i < COMMAND_COUNT; i++) {
      const bits: f64 = 1 + 0.8 * (base - roughLog2(uses[i] + ONE_USE));
      this.prices[i] = bits < 7 ? bits : 7;
      uses[i] -= uses[i] >> 3;
    }
  }

  /** A run of `command` that starts here. @inline */
  newRunBits(command: i32): f64 {
    return this.prices[command] + COUNT_BITS;
  }

  /** A run of `command` that starts here or goes on. @inline */
  runBits(command: i32): f64 {
    return command === this.run ? CONTINUE_BITS : this.newRunBits(command);
  }

  /** The value of variable `x` near `ideal`, from `min` to 255, that costs least if its squared error weighs `weight` bits. */
  quantise(x: i32, ideal: f64, weight: f64, min: i32): i32 {
    const from = this.values[x];
    const step = this.steps[x];
    const distance: f64 = (ideal - from) * this.plane.inverseSteps[x];
    const count = this.plane.machine.nearest(distance);
    const sign = (count >> 31) | ((0 - count) >>> 31);
    const fewer = count - sign;
    const worse: f64 = sign * (2 * distance - (count + fewer));
    const savedBits = this.prefixOf(x, count) - this.prefixOf(x, fewer);
    const isFewerCheaper = weight * (step * step) * worse < savedBits;
    // A product, since a branch here would often be mispredicted.
    let value = from + step * (count - sign * (isFewerCheaper ? 1 : 0));
    while (value > 255) value -= step;
    while (value < min) value += step;
    return value;
  }

  /** Whether a block of this type with these values can be part of a run. */
  repeats(type: BlockType, values: Int32Array): boolean {
    let differences = 0;
    for (let i = type.updateCount - 1; i >= 0; i--) differences |= values[type.update[i]] ^ this.values[type.update[i]];
    if (differences || type.runCommand < 0) return false;
    return !type.isBySubMode || this.isWide === (type.method === WIDE);
  }

  /** What a block of this type with these values would take, in a run if that is cheaper. */
  blockBits(type: BlockType, values: Int32Array): f64 {
    let deltaBits = 0;
    let moved = 0;
    for (let i = type.updateCount - 1; i >= 0; i--) {
      const x = type.update[i];
      const count = this.stepsTo(x, values);
      deltaBits += this.prefixOf(x, count) + 1 + this.parameters[contextOf(x)];
      moved |= count;
    }
    const anew = this.prices[type.command] + deltaBits;
    const inRun = !moved && this.repeats(type, values) ? this.runBits(type.runCommand) : anew;
    return Math.min(inRun, anew) + type.indexBits;
  }

  /** Notes a block that starts or continues a run of `command`; or with -1, one that is in no run. */
  takeRun(command: i32, starts: boolean): void {
    if (starts) this.uses[command] += ONE_USE;
    this.run = command;
  }

  /** Notes a block that is coded anew. */
  takeBlock(type: BlockType, values: Int32Array): void {
    if (this.repeats(type, values)) return this.takeRun(type.runCommand, type.runCommand !== this.run);
    for (let i = 0; i < type.updateCount; i++) {
      const x = type.update[i];
      const prefix = this.prefixOf(x, this.stepsTo(x, values));
      this.parameters[contextOf(x)] = clamp(this.parameters[contextOf(x)] + floorLog2(prefix), 0, 15);
      this.values[x] = values[x];
    }
    if (type.method >= NARROW) this.isWide = type.method !== NARROW;
    this.uses[type.command] += ONE_USE;
    this.run = -1;
  }

  /** The length of the prefix that codes `count` steps of variable `x`. @inline */
  private prefixOf(x: i32, count: i32): i32 {
    return fold(count) >> this.parameters[contextOf(x)];
  }

  /** Values differ by whole steps, so this is exact, and quicker than dividing. @inline */
  private stepsTo(x: i32, values: Int32Array): i32 {
    return this.plane.machine.nearest((values[x] - this.values[x]) * this.plane.inverseSteps[x]);
  }
}
