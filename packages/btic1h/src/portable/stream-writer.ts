// Turns records into commands: it finds the runs, and decides on masks.
import { COLOR, COUNT_WORD, DX_WORD, DY_WORD, FLAT, LUMA_INDICES_END, NARROW, RECORD_BYTES, SKIP } from '../record';
import { SPREAD, TYPE, U_INDICES_END, V_INDICES_END, WIDE } from '../record';
import { DELTA_MASKS, END, FLAG_ON, FLAT_RUN, NARROW_QUANTISERS, NO_MASKS, OPAQUE_RUN } from '../syntax/names';
import { SET_COLOR, SKIP_RUN, TRANSLATED_RUN, TRANSPARENT_RUN, WIDE_QUANTISERS } from '../syntax/names';
import { D, DU, DV, DY, U, V, Y } from '../syntax/names';
import { ABS, CMD_CNT, DELTA, fold, heldCount, output, parameterOf, PARM_VAR, PARM_XY, positionOf } from './codes';
import { putCommand, putGrid, putMask, putRice, putRiceInline, putSigned, QF, startCodes } from './codes';
import { byteAt, clamp, intAt, nearest, real, realAt, setInt } from './plain-machine';
import { INITIAL, INVERSE_STEPS, IS_ALPHA, MINI, STEPS, TYPE_BY_SUB_MODE, TYPE_BYTES, TYPE_CHROMA_BITS } from './task';
import { TYPE_COMMAND, TYPE_INDEX_BITS, TYPE_RUN_COMMAND, TYPE_UPDATE_COUNT, TYPES, VALUES } from './task';

/** A standing mask without U and V, and a mask for one update that has them. */
const WITHOUT_CHROMA = 0xf3;
const WITH_CHROMA = 0xfe;
/** Fewer flat blocks in a row are cheaper one by one. */
const SHORTEST_FLAT_RUN = 4;
/** It bounds what one command writes between two checks of the room. */
const LONGEST_CODED_RUN = 1024;

let task: i32 = 0;
let end: i32 = 0;
let wide = false;
let hasWideSteps = false;
let standingMask: i32 = NO_MASKS;

/** @inline */
function putStep(x: i32): void {
  putSigned(QF + ((x + 1) >> 1), intAt(task + STEPS + 4 * x) - 1);
}

function putOpening(start: i32): void {
  let updates = 0;
  let chromaUpdates = 0;
  for (let at = start, last = -1; at < end; at += RECORD_BYTES) {
    if (byteAt(at) >= SKIP) continue;
    const color = byteAt(at + COLOR) | ((intAt(at + 4) & 0x3fffff) << 8);
    updates += clamp(color ^ last, -1, 1) & 1;
    chromaUpdates += clamp((color ^ last) & 0xffff00, 0, 1);
    last = color;
  }
  if (updates === 0) return;
  putCommand(NARROW_QUANTISERS);
  putStep(Y);
  if (!intAt(task + IS_ALPHA)) putStep(U);
  putStep(D);
  if (intAt(task + IS_ALPHA) || intAt(task + MINI)) return;
  putCommand(SET_COLOR);
  for (let x = Y; x <= D; x++) putRice(ABS + ((x + 1) >> 1), 0);
  // A mask saves a bit where chroma stays, and costs about three where it moves.
  if (updates - chromaUpdates < 3 * chromaUpdates + 40) return;
  putCommand(FLAG_ON);
  putSigned(PARM_VAR, DELTA_MASKS);
  standingMask = 255;
}

function putWideSteps(): void {
  hasWideSteps = true;
  putCommand(WIDE_QUANTISERS);
  putRice(QF, 0);
  putRice(QF + 1, 0);
  putStep(DY);
  putStep(DU);
}

/** A Rice code grows with its value and has no escape, so a long run is cheaper in pieces that raise `k`. @inline */
function longestRun(): i32 {
  return 24 << parameterOf(CMD_CNT);
}

function putSkips(at: i32): i32 {
  const dx = intAt(at + 4 * DX_WORD);
  const dy = intAt(at + 4 * DY_WORD);
  let count = 0;
  for (; at < end && byteAt(at) >= SKIP; at += RECORD_BYTES) {
    if (intAt(at + 4 * DX_WORD) !== dx || intAt(at + 4 * DY_WORD) !== dy) break;
    count += intAt(at + 4 * COUNT_WORD);
  }
  while (count > 0) {
    const piece = clamp(count, 1, longestRun());
    putCommand(dx | dy ? TRANSLATED_RUN : SKIP_RUN);
    putRice(CMD_CNT, piece);
    if (dx | dy) putSigned(PARM_XY, dx);
    if (dx | dy) putSigned(PARM_XY, dy);
    count -= piece;
  }
  return at;
}

/** Variable `x` as a record has it. @inline */
function valueAt(at: i32, x: i32): i32 {
  return x < DY ? byteAt(at + COLOR + x) : (byteAt(at + SPREAD + x - DY) << 24) >> 23;
}

/** Not 0 if a record needs variable `x` changed. @inline */
function differenceAt(at: i32, x: i32): i32 {
  return valueAt(at, x) ^ intAt(task + VALUES + 4 * x);
}

/** Whether the record `distance` places after this one is of its type and has its colours. @inline */
function alike(at: i32, distance: i32): boolean {
  const other = at + distance * RECORD_BYTES;
  return (
    other < end &&
    !((intAt(at) ^ intAt(other)) | (intAt(at + 4) ^ intAt(other + 4)) | (byteAt(at + 8) ^ byteAt(other + 8)))
  );
}

/** Writes the steps that take variable `x` to a value. @inline */
function putDelta(x: i32, value: i32): void {
  const steps = nearest(real(value - intAt(task + VALUES + 4 * x)) * realAt(task + INVERSE_STEPS + 8 * x));
  putRiceInline(DELTA + ((x + 1) >> 1), fold(steps));
  setInt(task + VALUES + 4 * x, value);
}

function putUpdate(at: i32): void {
  const masked = standingMask !== NO_MASKS && !(differenceAt(at, U) | differenceAt(at, V));
  if (standingMask !== NO_MASKS) standingMask = putMask(masked ? WITHOUT_CHROMA : WITH_CHROMA, standingMask);
  const method = byteAt(at);
  putDelta(Y, byteAt(at + COLOR));
  if (!masked && !intAt(task + IS_ALPHA)) {
    putDelta(U, byteAt(at + COLOR + U));
    putDelta(V, byteAt(at + COLOR + V));
  }
  if (method === NARROW) putDelta(D, byteAt(at + SPREAD));
  else if (method !== FLAT) for (let x = DY; x <= DV; x++) putDelta(x, valueAt(at, x));
  if (method !== FLAT) wide = method !== NARROW;
}

/** Writes `count` blocks of one type, with or without their updates. */
function putBlocks(at: i32, count: i32, type: i32, updates: boolean): i32 {
  const chromaBits = intAt(type + TYPE_CHROMA_BITS);
  const lumaBits = intAt(type + TYPE_INDEX_BITS) - 2 * chromaBits;
  for (; count > 0; count--, at += RECORD_BYTES) {
    if (updates) putUpdate(at);
    if (lumaBits) putGrid(at + LUMA_INDICES_END, lumaBits);
    if (chromaBits) putGrid(at + U_INDICES_END, chromaBits);
    if (chromaBits) putGrid(at + V_INDICES_END, chromaBits);
  }
  return at;
}

/** The command of a run that gives this record without an update, if there is one worth using; otherwise -1. */
function repeatCommand(at: i32, type: i32): i32 {
  if (intAt(task + IS_ALPHA) && byteAt(at) === FLAT && byteAt(at + COLOR) % 255 === 0)
    return byteAt(at + COLOR) ? OPAQUE_RUN : TRANSPARENT_RUN;
  let differences = differenceAt(at, Y) | differenceAt(at, U) | differenceAt(at, V);
  if (byteAt(at) === NARROW) differences |= differenceAt(at, D);
  else if (byteAt(at) !== FLAT) differences |= differenceAt(at, DY) | differenceAt(at, DU) | differenceAt(at, DV);
  const command = intAt(type + TYPE_RUN_COMMAND);
  if (differences || command < 0 || (intAt(type + TYPE_BY_SUB_MODE) && wide !== (byteAt(at) === WIDE))) return -1;
  const updates = intAt(type + TYPE_UPDATE_COUNT);
  return alike(at, 1) || positionOf(command) < positionOf(intAt(type + TYPE_COMMAND)) + updates - 2 ? command : -1;
}

/** The flat blocks in a row from here, up to where a colour starts to repeat. */
function flatRun(at: i32): i32 {
  const most = clamp(longestRun(), 1, LONGEST_CODED_RUN);
  let count = 1;
  for (; count < most && at + RECORD_BYTES < end; count++, at += RECORD_BYTES) {
    if (byteAt(at + RECORD_BYTES) !== FLAT || (alike(at, 1) && alike(at, 2) && alike(at, 3))) break;
  }
  return count;
}

function putCoded(at: i32): i32 {
  const type = task + TYPES + TYPE_BYTES * byteAt(at + TYPE);
  const repeat = repeatCommand(at, type);
  let count = 1;
  if (repeat >= 0) while (count < LONGEST_CODED_RUN && count < longestRun() && alike(at, count)) count++;
  else if (byteAt(at) === FLAT && !intAt(task + IS_ALPHA)) count = flatRun(at);
  if (repeat >= 0 || count >= SHORTEST_FLAT_RUN) {
    putCommand(repeat >= 0 ? repeat : FLAT_RUN);
    putRice(CMD_CNT, count);
    return putBlocks(at, count, type, repeat < 0);
  }
  if (byteAt(at) > NARROW && !hasWideSteps) putWideSteps();
  putCommand(intAt(type + TYPE_COMMAND));
  return putBlocks(at, 1, type, true);
}

/**
 * Writes the records from `start` to `stop` as one stream of raw bits at `out`, and returns their number; or -1 once it
 * is past `room` bytes. If `shadow` is not 0, the zeros that far after each bit of a grid become ones.
 */
export function writeStream(address: i32, start: i32, stop: i32, out: i32, room: i32, shadow: i32): i32 {
  task = address;
  end = stop;
  wide = hasWideSteps = false;
  standingMask = NO_MASKS;
  for (let x = Y; x <= DV; x++) setInt(task + VALUES + 4 * x, intAt(task + INITIAL + 4 * x));
  startCodes(task, out, shadow, intAt(task + MINI) !== 0);
  putOpening(start);
  for (let at = start; at < end; at = byteAt(at) >= SKIP ? putSkips(at) : putCoded(at))
    if (output - out > room) return -1;
  putCommand(END);
  return 8 * (output - out) + heldCount;
}
