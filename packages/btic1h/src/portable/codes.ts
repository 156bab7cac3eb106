// Writes a stream's bits: adaptive Rice codes, commands and masks through their tables, and grids.
import { byteAt, clamp, findByte, log2, setBigEndian, setByte } from './plain-machine';
import { COMMAND_LIST, MASK_LIST, PARAMETERS } from './task';

// The contexts. The last three are four each: for Y, UV, Dy and Duv.
const CMD_IDX = 0;
const CMD_ABS = 1;
export const CMD_CNT = 2;
const MASK_IDX = 3;
export const PARM_XY = 4;
export const PARM_VAR = 5;
export const DELTA = 8;
export const ABS = 12;
export const QF = 16;
const MINI_TABLE = 16;

let task: i32 = 0;
/** The byte being written, the bits that it has so far (at the top of `held`), and their number. */
export let output: i32 = 0;
let held: i32 = 0;
export let heldCount: i32 = 0;
/** If not 0, the distance to a copy of the output in which the bits of grids are ones: a range coder needs to know. */
let shadow: i32 = 0;
/** In mini-mode, the entries at the front of the command table that have been loaded; otherwise -1. */
let loaded: i32 = 0;

/** Starts a stream at the address `start`. */
export function startCodes(address: i32, start: i32, shadowDistance: i32, mini: boolean): void {
  task = address;
  output = start;
  held = heldCount = 0;
  shadow = shadowDistance;
  loaded = mini ? 0 : -1;
  for (let i = 0; i < 256; i++) {
    setByte(task + COMMAND_LIST + i, i);
    setByte(task + MASK_LIST + i, 255 - i);
  }
  for (let i = 0; i < QF + 4; i++) setByte(task + PARAMETERS + i, i === CMD_ABS ? 4 : i >= QF ? 3 : i >= ABS ? 5 : 2);
}

/** `count` is 1 to 24, and `value` has no other bits. @inline */
function putBits(value: i32, count: i32): void {
  const total = heldCount + count;
  const word = held | (value << (32 - total));
  setBigEndian(output, word);
  output += total >> 3;
  held = word << (total & 24);
  heldCount = total & 7;
}

/** Writes `count` bits from the top of the number that ends at `end`. */
export function putGrid(end: i32, count: i32): void {
  for (let bit = heldCount, last = shadow ? heldCount + count : 0; bit < last; bit++) {
    const at = output + shadow + (bit >> 3);
    setByte(at, byteAt(at) | (128 >> (bit & 7)));
  }
  for (; count > 16; count -= 16, end -= 2) putBits((byteAt(end - 1) << 8) | byteAt(end - 2), 16);
  putBits(((byteAt(end - 1) << 8) | byteAt(end - 2)) >> (16 - count), count);
}

/** A context's Rice parameter. @inline */
export function parameterOf(context: i32): i32 {
  return byteAt(task + PARAMETERS + context);
}

/** The same as `putRice`, for the few places that write most codes. @inline */
export function putRiceInline(context: i32, value: i32): void {
  const k = parameterOf(context);
  let ones = value >> k;
  setByte(task + PARAMETERS + context, clamp(k + log2(ones), 0, 15));
  if (ones > 8) for (; ones > 8; ones -= 8) putBits(255, 8);
  putBits((((1 << ones) - 1) << (k + 1)) | (value & ((1 << k) - 1)), ones + 1 + k);
}

/** Writes an adaptive Rice code. */
export function putRice(context: i32, value: i32): void {
  putRiceInline(context, value);
}

/** The unsigned number that codes a signed one. @inline */
export function fold(value: i32): i32 {
  return (value << 1) ^ (value >> 31);
}

/** Writes a signed adaptive Rice code. @inline */
export function putSigned(context: i32, value: i32): void {
  putRice(context, fold(value));
}

/** A command's place in the table; 256 if it has dropped off. @inline */
export function positionOf(command: i32): i32 {
  return findByte(task + COMMAND_LIST, command);
}

/** @inline */
function promote(list: i32, position: i32, entry: i32): void {
  const before = list + clamp(position - 1, 0, 255);
  setByte(list + position, byteAt(before));
  setByte(before, entry);
}

/** Writes a command's place in the table, or in mini-mode perhaps the command itself, and moves it up. */
export function putCommand(command: i32): void {
  const list = task + COMMAND_LIST;
  const position = findByte(list, command);
  const literal = loaded >= 0 && position >= clamp(loaded, 0, MINI_TABLE);
  putRiceInline(CMD_IDX, literal ? 0 : loaded >= 0 ? position + 1 : position);
  if (!literal && position < 32) return promote(list, position, command);
  if (literal) {
    putRice(CMD_ABS, command);
    loaded++;
  } else {
    setByte(list + position, byteAt(list + 255));
  }
  for (let i = 255; i > 0; i--) setByte(list + i, byteAt(list + i - 1));
  setByte(list, command);
}

/** Writes a mask's code, and returns the mask that stands afterwards. */
export function putMask(mask: i32, standing: i32): i32 {
  const position = mask === standing ? -1 : findByte(task + MASK_LIST, mask);
  putRice(MASK_IDX, position + 1);
  if (position >= 0) promote(task + MASK_LIST, position, mask);
  return mask & 1 ? mask : standing;
}
