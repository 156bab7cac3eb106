// The commands that real streams use, read from raw bits. `StreamReader` is the twin, and knows the rest.
import { COMMAND_LIST, COMMAND_TABLE, MASK_LIST, RUN_BIT } from '../src/decoding/parse-layout';
import { STANDING_MASK, STEPS, SUB_MODE, VALUES } from '../src/decoding/parse-layout';
import { BY_SUB_MODE, COUNT_WORD, DX_WORD, DY_WORD, FLAT, NARROW, PLANAR, RECORD_BYTES } from '../src/portable/record';
import { SKIP, TRANSLATE, WIDE } from '../src/portable/record';
import { D, DELTA_MASKS, DU, DV, DY, END, FLAG_OFF, FLAG_ON, NARROW_QUANTISERS, NO_MASKS } from '../src/syntax/names';
import { SET_COLOR, U, V, WIDE_QUANTISERS, Y } from '../src/syntax/names';
import { fillRiceTable, lookUpRice, peek, position, readBits, readLongRice, readRice } from './codes';
import { setParameter, startReading, takeRice, tooLong, unfold } from './codes';
import { GRID_LENGTH, gridEntry, useGrids } from './grids';

// The contexts in use. The last three are four each: for Y, UV, Dy and Duv.
const CMD_IDX = 0;
const CMD_CNT = 1;
const MASK_IDX = 2;
const PARM_XY = 3;
const PARM_VAR = 4;
const DELTA = 8;
const ABS = 12;
const QF = 16;

let columns: i32 = 0;
let blocks: i32 = 0;
let memoryAddress: usize = 0;

export function setUpParse(blocksAcross: i32, blockCount: i32, gridTable: usize, state: usize): void {
  useGrids(gridTable);
  columns = blocksAcross;
  blocks = blockCount;
  memoryAddress = state;
  fillRiceTable(state);
}

/** @inline */
function valueOf(state: usize, x: i32): i32 {
  return load<i32>(state + 4 * x, VALUES);
}

function reset(state: usize): void {
  for (let i = 0; i < 256; i++) {
    store<u8>(state + i, i, COMMAND_LIST);
    store<u8>(state + i, 255 - i, MASK_LIST);
  }
  for (let i = 0; i < QF + 4; i++) setParameter(state, i, i < ABS ? 2 : i < QF ? 5 : 3);
  for (let x = Y; x <= DV; x++) {
    store<i32>(state + 4 * x, 0, VALUES);
    store<i32>(state + 4 * x, 1, STEPS);
  }
  store<i32>(state, NO_MASKS, STANDING_MASK);
  store<i32>(state, NARROW, SUB_MODE);
}

/** @inline */
function promote(list: usize, at: i32): i32 {
  const entry = load<u8>(list + at);
  const before = list + at - i32(at > 0);
  store<u8>(list + at, load<u8>(before));
  store<u8>(before, entry);
  return entry;
}

function moveToFront(list: usize, at: i32): i32 {
  const command = load<u8>(list + at);
  store<u8>(list + at, load<u8>(list, 255));
  memory.copy(list + 1, list, 255);
  store<u8>(list, command);
  return command;
}

/** Reads the deltas of the variables in `group`, a bit for each. Returns false if there is no such mask. @inline */
function readUpdate(state: usize, group: i32): bool {
  let mask = load<i32>(state, STANDING_MASK);
  if (mask != NO_MASKS) {
    const code = readRice(state, MASK_IDX);
    if (<u32>code > 256) return false;
    if (code) {
      mask = promote(state + MASK_LIST, code - 1);
      if (mask & 1) store<i32>(state, mask, STANDING_MASK);
    }
  }
  const subMode = select(WIDE, NARROW, group >> DY);
  store<i32>(state, select(subMode, load<i32>(state, SUB_MODE), group >> D), SUB_MODE);
  // D and Dy share a bit of the mask.
  let bits = peek();
  for (let rest = group & (((mask >> 1) & 15) | (mask & 0x70)); rest; rest &= rest - 1) {
    const x = ctz(rest);
    const context = DELTA + ((x + 1) >> 1);
    const entry = lookUpRice(state, context, bits);
    let value: i32;
    if (entry) {
      value = takeRice(state, context, entry);
      bits <<= entry;
    } else {
      value = readLongRice(state, context);
      bits = peek();
    }
    store<i32>(state + 4 * x, valueOf(state, x) + load<i32>(state + 4 * x, STEPS) * unfold(value), VALUES);
  }
  return true;
}

/** A grid's indices at the top of 64 bits. @inline */
function readIndices(grid: i32): u64 {
  return readBits(load<u8>(gridEntry(grid), GRID_LENGTH));
}

/** @inline */
function halfOf(state: usize, x: i32): i32 {
  return (valueOf(state, x) >> 1) & 255;
}

/** Reads a block's indices, and writes its record. @inline */
function readBlock(state: usize, command: i32, method: i32, at: usize): void {
  let spread = select(0, valueOf(state, D) & 255, method == FLAT);
  if (method > NARROW) spread = halfOf(state, DY) | (halfOf(state, DU) << 8) | (halfOf(state, DV) << 16);
  store<i32>(at, method | (command & 0xffff00) | (valueOf(state, Y) << 24));
  store<i32>(at, (valueOf(state, U) & 255) | ((valueOf(state, V) & 255) << 8) | (spread << 16), 4);
  store<u64>(at, readIndices((command >> 8) & 255) | (<u64>(spread >> 16)), 8);
  const chromaGrid = (command >> 16) & 255;
  store<u64>(at, chromaGrid ? (readIndices(chromaGrid) >> 32) | readIndices(chromaGrid) : 0, 16);
}

/** @inline */
function storeSkip(at: usize, count: i32, dx: i32, dy: i32): void {
  store<i32>(at, dx | dy ? TRANSLATE : SKIP);
  store<i32>(at, count, 4 * COUNT_WORD);
  store<i32>(at, dx, 4 * DX_WORD);
  store<i32>(at, dy, 4 * DY_WORD);
  store<u64>(at, 0, 16);
}

function readSigned(state: usize, context: i32): i32 {
  return unfold(readLongRice(state, context));
}

/** Changes the quantiser that variables `first` to `last` share. */
function changeStep(state: usize, first: i32, last: i32): void {
  const step = load<i32>(state + 4 * first, STEPS) + readSigned(state, QF + ((first + 1) >> 1));
  store<i32>(state + 4 * first, step, STEPS);
  store<i32>(state + 4 * last, step, STEPS);
}

/** Carries out a command that paints nothing, or returns false if it is a rare one. */
function control(state: usize, code: i32): bool {
  if (code == NARROW_QUANTISERS || code == WIDE_QUANTISERS) {
    const spread = code == NARROW_QUANTISERS ? D : DY;
    changeStep(state, Y, Y);
    changeStep(state, U, V);
    changeStep(state, spread, spread);
    if (code == WIDE_QUANTISERS) changeStep(state, DU, DV);
  } else if (code == SET_COLOR) {
    for (let x = Y; x <= D; x++) {
      store<i32>(state + 4 * x, (x < D ? 128 : 0) + readSigned(state, ABS + ((x + 1) >> 1)), VALUES);
    }
    store<i32>(state, NARROW, SUB_MODE);
  } else if ((code == FLAG_ON || code == FLAG_OFF) && readSigned(state, PARM_VAR) == DELTA_MASKS) {
    if (code == FLAG_OFF) store<i32>(state, NO_MASKS, STANDING_MASK);
    else if (load<i32>(state, STANDING_MASK) == NO_MASKS) store<i32>(state, 255, STANDING_MASK);
  } else {
    return false;
  }
  return true;
}

export function parse(data: usize, bytes: u32, block: i32, end: i32, at: usize): usize {
  const state = memoryAddress;
  startReading(data, data + bytes);
  reset(state);
  let skips = 0;
  while (block < end) {
    const index = readRice(state, CMD_IDX);
    if (<u32>index > 255) return 0;
    const code = index < 32 ? promote(state + COMMAND_LIST, index) : moveToFront(state + COMMAND_LIST, index);
    const command = load<i32>(state + 4 * code, COMMAND_TABLE);
    const method = command & 255;
    let count = 1;
    if (command & (RUN_BIT << 24)) {
      count = readRice(state, CMD_CNT);
      if (<u32>(count - 1) >= <u32>(end - block)) return 0;
    }
    if (method <= PLANAR || method == BY_SUB_MODE) {
      const painted = select(load<i32>(state, SUB_MODE), method, method == BY_SUB_MODE);
      const group = (command >> 24) & (RUN_BIT - 1);
      block += count;
      do {
        if (group && !readUpdate(state, group)) return 0;
        readBlock(state, command, painted, at);
        at += RECORD_BYTES;
      } while (--count && position <= 8 * bytes);
    } else if (method == TRANSLATE) {
      const across = unfold(readRice(state, PARM_XY));
      const down = unfold(readRice(state, PARM_XY));
      const source = <i64>block + <i64>down * columns + across;
      if (source < 0 || source + count > blocks) return 0;
      storeSkip(at, count, across, down);
      at += RECORD_BYTES;
      block += count;
      skips = 1;
    } else if (method == SKIP || code == END) {
      if (code == END) count = end - block;
      storeSkip(at, count, 0, 0);
      at += RECORD_BYTES;
      block += count;
      skips = 1;
    } else if (!control(state, code)) {
      return 0;
    }
    if (position > 8 * bytes) return 0;
  }
  return tooLong ? 0 : at | skips;
}
