// Follows the state of a stream through one band of a picture, to say what each choice would cost in bits.
import { NARROW, WIDE } from '../record';
import { byteAt, clamp, intAt, log2, nearest, real, realAt, setInt, setReal } from './plain-machine';
import { COMMAND_COUNT, INITIAL, PRICES, RICE, STEPS, TYPE_BY_SUB_MODE, TYPE_COMMAND, TYPE_INDEX_BITS } from './task';
import { TYPE_METHOD, TYPE_RUN_COMMAND, TYPE_UPDATE, TYPE_UPDATE_COUNT, VALUES } from './task';

/** What a run's count takes, and what each further block adds to it. */
const COUNT_BITS: f64 = 2.5;
export const CONTINUE_BITS: f64 = 0.4;
/** Uses are counted in sixteenths, so that they can fade. */
const ONE_USE = 16;

let task: i32 = 0;
let uses: i32 = 0;
let wide = false;
/** The run command that the latest block is part of, or -1. */
export let run: i32 = -1;

/** Starts on a band. `bandUses` is the address of its counts of commands, which last from frame to frame. */
export function startRates(address: i32, bandUses: i32): void {
  task = address;
  uses = bandUses;
  run = -1;
  wide = false;
  for (let x = 0; x < 7; x++) setInt(task + VALUES + 4 * x, intAt(task + INITIAL + 4 * x));
  for (let context = 0; context < 4; context++) setInt(task + RICE + 4 * context, 2);
}

/** Linear between the powers of two. @inline */
function roughLog2(value: i32): f64 {
  return real(log2(value) - 1) + real(value) / real(1 << log2(value));
}

/**
 * Commands are priced by how often the band has used them. Their true price, their place in the table, would lock a
 * greedy search into whichever it used first.
 */
export function reprice(): void {
  let all = 16 * ONE_USE;
  for (let i = 0; i < COMMAND_COUNT; i++) all += intAt(uses + 4 * i);
  const base = roughLog2(all);
  for (let i = 0; i < COMMAND_COUNT; i++) {
    const count = intAt(uses + 4 * i);
    const bits = 1 + 0.8 * (base - roughLog2(count + ONE_USE));
    setReal(task + PRICES + 8 * i, bits < 7 ? bits : 7);
    setInt(uses + 4 * i, count - (count >> 3));
  }
}

/** A run of `command` that starts here. @inline */
export function newRunBits(command: i32): f64 {
  return realAt(task + PRICES + 8 * command) + COUNT_BITS;
}

/** A run of `command` that starts here or goes on. @inline */
export function runBits(command: i32): f64 {
  return command === run ? CONTINUE_BITS : newRunBits(command);
}

/** Where the Rice parameter for variable `x` is. @inline */
function riceOf(x: i32): i32 {
  return task + RICE + 4 * ((x + 1) >> 1);
}

/** The length of the prefix that codes `count` steps of variable `x`. @inline */
function prefixOf(x: i32, count: i32): i32 {
  return ((count << 1) ^ (count >> 31)) >> intAt(riceOf(x));
}

/** @inline */
function stepsTo(x: i32, values: i32): i32 {
  return ((intAt(values + 4 * x) - intAt(task + VALUES + 4 * x)) / intAt(task + STEPS + 4 * x)) | 0;
}

/** The value of variable `x` near `ideal`, from `min` to 255, that costs least if its squared error weighs `weight` bits. */
export function quantise(x: i32, ideal: f64, weight: f64, min: i32): i32 {
  const from = intAt(task + VALUES + 4 * x);
  const step = intAt(task + STEPS + 4 * x);
  const distance = (ideal - real(from)) / real(step);
  const count = nearest(distance);
  const fewer = count - clamp(count, -1, 1);
  const worse = real(count - fewer) * (2 * distance - real(count + fewer));
  let value =
    from + step * (weight * real(step * step) * worse < real(prefixOf(x, count) - prefixOf(x, fewer)) ? fewer : count);
  while (value > 255) value -= step;
  while (value < min) value += step;
  return value;
}

/** Whether a block of this type with these values can be part of a run. */
export function repeats(type: i32, values: i32): boolean {
  let differences = 0;
  for (let i = intAt(type + TYPE_UPDATE_COUNT) - 1; i >= 0; i--) {
    const x = byteAt(type + TYPE_UPDATE + i);
    differences |= intAt(values + 4 * x) ^ intAt(task + VALUES + 4 * x);
  }
  if (differences || intAt(type + TYPE_RUN_COMMAND) < 0) return false;
  return !intAt(type + TYPE_BY_SUB_MODE) || wide === (intAt(type + TYPE_METHOD) === WIDE);
}

/** What a block of this type with these values would take, in a run if that is cheaper. */
export function blockBits(type: i32, values: i32): f64 {
  let deltaBits = 0;
  let moved = 0;
  for (let i = intAt(type + TYPE_UPDATE_COUNT) - 1; i >= 0; i--) {
    const x = byteAt(type + TYPE_UPDATE + i);
    const count = stepsTo(x, values);
    deltaBits += prefixOf(x, count) + 1 + intAt(riceOf(x));
    moved |= count;
  }
  const anew = realAt(task + PRICES + 8 * intAt(type + TYPE_COMMAND)) + real(deltaBits);
  const inRun = !moved && repeats(type, values) ? runBits(intAt(type + TYPE_RUN_COMMAND)) : anew;
  return real(intAt(type + TYPE_INDEX_BITS)) + (inRun < anew ? inRun : anew);
}

/** @inline */
function use(command: i32): void {
  setInt(uses + 4 * command, intAt(uses + 4 * command) + ONE_USE);
}

/** Notes a block that starts or continues a run of `command`; or with -1, one that is in no run. */
export function takeRun(command: i32, starts: boolean): void {
  if (starts) use(command);
  run = command;
}

/** Notes a block that is coded anew. */
export function takeBlock(type: i32, values: i32): void {
  if (repeats(type, values)) {
    takeRun(intAt(type + TYPE_RUN_COMMAND), intAt(type + TYPE_RUN_COMMAND) !== run);
    return;
  }
  for (let i = 0; i < intAt(type + TYPE_UPDATE_COUNT); i++) {
    const x = byteAt(type + TYPE_UPDATE + i);
    setInt(riceOf(x), clamp(intAt(riceOf(x)) + log2(prefixOf(x, stepsTo(x, values))), 0, 15));
    setInt(task + VALUES + 4 * x, intAt(values + 4 * x));
  }
  if (intAt(type + TYPE_METHOD) >= NARROW) wide = intAt(type + TYPE_METHOD) !== NARROW;
  use(intAt(type + TYPE_COMMAND));
  run = -1;
}
