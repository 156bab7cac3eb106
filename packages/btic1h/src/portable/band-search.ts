// Chooses, block by block, between keeping the picture before, taking another of its blocks, and coding anew.
import { COUNT_WORD, DX_WORD, DY_WORD, RECORD_BYTES, SKIP, TRANSLATE } from '../record';
import { SKIP_RUN, TRANSLATED_RUN } from '../syntax/names';
import { startModel } from './block-model';
import { commitColors, NEVER, searchColors, startColors } from './color-search';
import { bestMatch, blendAhead, blockError, byteAt, clamp, intAt, log2, nearest } from './plain-machine';
import { real, realAt, setInt } from './plain-machine';
import { quickBlock } from './quick-search';
import { CONTINUE_BITS, newRunBits, reprice, run, runBits, startRates, takeRun } from './rate-model';
import { ABOVE, COLUMNS, FRAMES, HORIZON, IS_ALPHA, LAMBDA, MAY_SKIP, PICTURE, QUICK, ROWS } from './task';
import { SEARCH_RADIUS, TARGET } from './task';

/** No block is coded anew for less, so a skip that costs less needs no rival. */
const FEWEST_BITS: f64 = 3;
const QUICK_FEWEST_BITS: f64 = 9;
/** Ending a run of skips mostly means starting another soon, and starting one saves the next blocks its price. */
const BREAK_BITS: f64 = 1.5;
const START_SHARE: f64 = 0.7;
/** About what a new translated run takes before any error. */
const TRANSLATE_BITS: f64 = 14;
/** A block counts as staying from frame to frame while its change is worth fewer bits than this. */
const STAYING_BITS: f64 = 12;

let task: i32 = 0;
let stride: i32 = 0;
/** Where the next record goes. */
let records: i32 = 0;
/** The block at hand: its place, the address of its pixels, and the squared error that a bit is worth. */
let x: i32 = 0;
let y: i32 = 0;
let block: i32 = 0;
let lambda: f64 = 0;
/** The best skip for it so far, and the offset of the latest translated run. */
let skipCost: f64 = 0;
let skipDx: i32 = 0;
let skipDy: i32 = 0;
let runDx: i32 = 0;
let runDy: i32 = 0;

/** @inline */
function inPicture(column: i32, row: i32): i32 {
  return intAt(task + PICTURE) + 4 * stride * row + 16 * column;
}

/** About what one offset of a translated skip takes. @inline */
function offsetBits(offset: i32): f64 {
  return 3.5 + 1.5 * real(log2(offset < 0 ? -offset : offset));
}

/** @inline */
function continues(dx: i32, dy: i32): boolean {
  return dx | dy ? run === TRANSLATED_RUN && dx === runDx && dy === runDy : run === SKIP_RUN;
}

/** @inline */
function trySkip(dx: i32, dy: i32): void {
  if (x + dx < 0 || y + dy < 0 || x + dx >= intAt(task + COLUMNS) || y + dy >= intAt(task + ROWS)) return;
  let bits = CONTINUE_BITS;
  if (!continues(dx, dy))
    bits = START_SHARE * (dx | dy ? newRunBits(TRANSLATED_RUN) + offsetBits(dx) + offsetBits(dy) : runBits(SKIP_RUN));
  const cost = real(blockError(block, inPicture(x + dx, y + dy))) + lambda * bits;
  if (cost >= skipCost) return;
  skipCost = cost;
  skipDx = dx;
  skipDy = dy;
}

function trySkips(above: i32): void {
  trySkip(0, 0);
  if (runDx | runDy) trySkip(runDx, runDy);
  if (skipCost < lambda * TRANSLATE_BITS) return;
  const aboveDx = intAt(above);
  const aboveDy = intAt(above + 4);
  if (aboveDx | aboveDy && (aboveDx ^ runDx) | (aboveDy ^ runDy)) trySkip(aboveDx, aboveDy);
  // Without a search, a few blocks still look next door, and what they find spreads along its run and downwards.
  const radius = clamp(intAt(task + SEARCH_RADIUS), (x + 5 * y) & 31 ? 0 : 1, 127);
  if (radius === 0) return;
  const left = clamp(x + skipDx - radius, 0, x + skipDx);
  const top = clamp(y + skipDy - radius, 0, y + skipDy);
  const across = clamp(x + skipDx + radius + 1, 0, intAt(task + COLUMNS)) - left;
  const down = clamp(y + skipDy + radius + 1, 0, intAt(task + ROWS)) - top;
  const match = bestMatch(block, inPicture(left, top), across, down);
  trySkip(left + (match & 255) - x, top + (match >> 8) - y);
}

function addRecord(first: i32, second: i32): void {
  for (let i = 8; i < RECORD_BYTES; i += 4) setInt(records + i, 0);
  setInt(records, first);
  setInt(records + 4, second);
  records += RECORD_BYTES;
}

function commitSkip(): void {
  const starts = !continues(skipDx, skipDy);
  if (starts) addRecord(skipDx | skipDy ? TRANSLATE : SKIP, 0);
  const at = records - RECORD_BYTES;
  setInt(at + 4 * COUNT_WORD, intAt(at + 4 * COUNT_WORD) + 1);
  takeRun(skipDx | skipDy ? TRANSLATED_RUN : SKIP_RUN, starts);
  if (!(skipDx | skipDy)) return;
  runDx = skipDx;
  runDy = skipDy;
  setInt(at + 4 * DX_WORD, runDx);
  setInt(at + 4 * DY_WORD, runDy);
}

/** @inline */
function codeAnew(toBeat: f64): boolean {
  if (intAt(task + QUICK)) {
    if (toBeat <= lambda * QUICK_FEWEST_BITS || !quickBlock(task, block, lambda, toBeat, records)) return false;
    takeRun(-1, false);
    return true;
  }
  if (toBeat <= lambda * FEWEST_BITS || searchColors(block, lambda, toBeat) >= toBeat) return false;
  commitColors(records);
  return true;
}

function decideBlock(): void {
  const above = intAt(task + ABOVE) + 8 * x;
  skipCost = NEVER;
  if (intAt(task + MAY_SKIP)) trySkips(above);
  const toBeat = run === SKIP_RUN || run === TRANSLATED_RUN ? skipCost - lambda * BREAK_BITS : skipCost;
  if (codeAnew(toBeat)) {
    records += RECORD_BYTES;
    return;
  }
  setInt(above, skipDx);
  setInt(above + 4, skipDy);
  commitSkip();
}

/** Alpha is searched as a grey picture. Blocks that are all opaque or all transparent are never approximated. */
function decideAlphaBlock(source: i32): void {
  let sum = 0;
  block = intAt(task + TARGET);
  for (let i = 0; i < 16; i++) {
    const offset = stride * (i >> 2) + 4 * (i & 3);
    setInt(block + offset, 0x10101 * byteAt(source + offset + 3));
    sum += byteAt(source + offset + 3);
  }
  if (sum > 0 && sum < 16 * 255) return decideBlock();
  addRecord(sum ? 255 << 24 : 0, 0x8080);
  takeRun(-1, false);
}

/** Decides the rows from `top` to `bottom`, writes their records from `start` on, and returns where those end. */
export function searchBand(address: i32, uses: i32, top: i32, bottom: i32, start: i32): i32 {
  task = address;
  records = start;
  runDx = runDy = 0;
  const columns = intAt(task + COLUMNS);
  const frames = intAt(task + FRAMES);
  const horizon = intAt(task + HORIZON);
  const limit = nearest(realAt(task + LAMBDA) * STAYING_BITS);
  stride = 16 * columns;
  for (let i = 0; i < 2 * columns; i++) setInt(intAt(task + ABOVE) + 4 * i, 0);
  startModel(task);
  startRates(task, uses);
  startColors(task);
  for (y = top; y < bottom; y++) {
    if (y === top || !intAt(task + QUICK)) reprice();
    for (x = 0; x < columns; x++) {
      const offset = 4 * stride * y + 16 * x;
      lambda = realAt(task + LAMBDA);
      block = intAt(frames) + offset;
      if (intAt(task + IS_ALPHA)) {
        decideAlphaBlock(block);
        continue;
      }
      // A block stays on show until it is coded again, so it is fitted to all the frames for which it looks the same.
      if (horizon > 1) {
        block = intAt(task + TARGET);
        lambda /= real(blendAhead(offset, frames, horizon, limit, block));
      }
      decideBlock();
    }
  }
  return records;
}
