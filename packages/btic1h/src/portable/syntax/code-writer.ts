import { clamp, floorLog2 } from '@x/presets/portable/math';
import { fold } from '../numbers';
import { COMMAND_LIST, MASK_LIST } from '../scratch';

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
const CONTEXT_COUNT = 20;
const MINI_TABLE = 16;

/** Writes a stream's bits: adaptive Rice codes, commands and masks through their tables, and grids. */
export class CodeWriter {
  /** The address of the byte being written, and how many bits it has so far. */
  output: i32 = 0;
  heldCount: i32 = 0;
  /** Each context's Rice parameter. */
  readonly parameters: Uint8Array = new Uint8Array(CONTEXT_COUNT);
  private readonly machine: Machine;
  private readonly commands: i32;
  private readonly masks: i32;
  /** The bits of that byte, at the top. */
  private held: i32 = 0;
  /** If not 0, the distance to a copy of the output in which the bits of grids are ones: a range coder needs to know. */
  private shadow: i32 = 0;
  /** In mini-mode, the entries at the front of the command table that have been loaded; otherwise -1. */
  private loaded: i32 = 0;

  constructor(machine: Machine, scratch: i32) {
    this.machine = machine;
    this.commands = scratch + COMMAND_LIST;
    this.masks = scratch + MASK_LIST;
  }

  start(output: i32, shadow: i32, isMini: boolean): void {
    this.output = output;
    this.held = this.heldCount = 0;
    this.shadow = shadow;
    this.loaded = isMini ? 0 : -1;
    for (let i = 0; i < 256; i++) {
      this.machine.u8[this.commands + i] = i;
      this.machine.u8[this.masks + i] = 255 - i;
    }
    for (let i = 0; i < CONTEXT_COUNT; i++) this.parameters[i] = i === CMD_ABS ? 4 : i >= QF ? 3 : i >= ABS ? 5 : 2;
  }

  /** Writes `count` bits from the top of the number that ends at `end`. */
  putGrid(end: i32, count: i32): void {
    const bytes = this.machine.u8;
    for (let bit = this.heldCount, last = this.shadow ? this.heldCount + count : 0; bit < last; bit++)
      bytes[this.output + this.shadow + (bit >> 3)] |= 128 >> (bit & 7);
    for (; count > 16; count -= 16, end -= 2) this.putBits((bytes[end - 1] << 8) | bytes[end - 2], 16);
    this.putBits(((bytes[end - 1] << 8) | bytes[end - 2]) >> (16 - count), count);
  }

  /** The same as `putRice`, for the few places that write most codes. @inline */
  putRiceInline(context: i32, value: i32): void {
    const k = this.parameters[context];
    let ones = value >> k;
    this.parameters[context] = clamp(k + floorLog2(ones), 0, 15);
    // The `if` keeps the loop's stack check off the usual path.
    if (ones > 8) for (; ones > 8; ones -= 8) this.putBits(255, 8);
    this.putBits((((1 << ones) - 1) << (k + 1)) | (value & ((1 << k) - 1)), ones + 1 + k);
  }

  /** Writes an adaptive Rice code. */
  putRice(context: i32, value: i32): void {
    this.putRiceInline(context, value);
  }

  /** @inline */
  putSigned(context: i32, value: i32): void {
    this.putRice(context, fold(value));
  }

  /** A command's place in the table; 256 if it has dropped off. @inline */
  positionOf(command: i32): i32 {
    return this.machine.findByte(this.commands, command);
  }

  /** Writes a command's place in the table, or in mini-mode perhaps the command itself, and moves it up. */
  putCommand(command: i32): void {
    const { commands, loaded, machine } = this;
    const position = this.positionOf(command);
    const isLiteral = loaded >= 0 && position >= Math.min(loaded, MINI_TABLE);
    this.putRiceInline(CMD_IDX, isLiteral ? 0 : loaded >= 0 ? position + 1 : position);
    if (!isLiteral && position < 32) return this.promote(commands, position, command);
    if (isLiteral) {
      this.putRice(CMD_ABS, command);
      this.loaded++;
    } else {
      machine.u8[commands + position] = machine.u8[commands + 255];
    }
    machine.copyBytes(commands + 1, commands, 255);
    machine.u8[commands] = command;
  }

  /** Writes a mask's code, and returns the mask that stands afterwards. */
  putMask(mask: i32, standing: i32): i32 {
    const position = mask === standing ? -1 : this.machine.findByte(this.masks, mask);
    this.putRice(MASK_IDX, position + 1);
    if (position >= 0) this.promote(this.masks, position, mask);
    return mask & 1 ? mask : standing;
  }

  /** `count` is 1 to 24, and `value` has no other bits. @inline */
  private putBits(value: i32, count: i32): void {
    const output = this.output;
    const total = this.heldCount + count;
    const word = this.held | (value << (32 - total));
    this.machine.setBigEndian(output, word);
    this.output = output + (total >> 3);
    this.held = word << (total & 24);
    this.heldCount = total & 7;
  }

  /** @inline */
  private promote(list: i32, position: i32, entry: i32): void {
    const bytes = this.machine.u8;
    const before = list + Math.max(position - 1, 0);
    bytes[list + position] = bytes[before];
    bytes[before] = entry;
  }
}
