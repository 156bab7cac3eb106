import { BitReader } from '@x/presets/portable/bit-reader';
import { Context } from '../context';
import { Area, Macroblock, Mode, Side, SpeltBook, Type } from '../layout';

/** The context mode of a block that is not available. */
const NONE = -1;
const MODES = 9;
/** A line of the grid: the block to the left, and the macroblock's four. */
const LINE = 5;

/** Reads the modes of intra macroblocks (format.md, 5). */
export class ModeParser {
  private readonly context: Context;
  private readonly bits: BitReader;
  private readonly speltBooks: Int32Array;
  private readonly pairBooks: Int32Array;
  private readonly rankPairs: Uint8Array;
  private readonly modesByRank: Uint8Array;
  /** The context modes of the macroblock's blocks, with those above and to the left. */
  private readonly grid: Int32Array = new Int32Array(LINE * LINE);

  constructor(context: Context, bits: BitReader) {
    const machine = context.machine;
    this.context = context;
    this.bits = bits;
    this.speltBooks = machine.wordsAt(context.areas[Area.SpeltBooks]);
    this.pairBooks = machine.wordsAt(context.areas[Area.PairBooks]);
    this.rankPairs = machine.bytesAt(context.areas[Area.RankPairs]);
    this.modesByRank = machine.bytesAt(context.areas[Area.ModesByRank]);
  }

  /** Reads the modes into a record, and returns whether they are valid. */
  read(record: i32, above: i32): boolean {
    const machine = this.context.machine;
    if (machine.i32[record + Macroblock.Type] === Type.Intra16) {
      machine.i32[record + Macroblock.Modes] = this.bits.read(2);
      return true;
    }
    const grid = this.grid;
    const sides = machine.i32[record + Macroblock.Sides];
    for (let i = 0; i < 4; i++) {
      grid[1 + i] = sides & Side.Above ? this.contextMode(above, 12 + i) : NONE;
      grid[LINE * (1 + i)] = sides & Side.Left ? this.contextMode(record - Macroblock.Words, 4 * i + 3) : NONE;
    }
    for (let row = 0; row < 4; row++) {
      const first = LINE * (1 + row) + 1;
      if (!this.context.isRv30) this.readRv40Row(first);
      else if (!this.readRv30Pair(first) || !this.readRv30Pair(first + 2)) return false;
      machine.i32[record + Macroblock.Modes + row] =
        grid[first] | (grid[first + 1] << 8) | (grid[first + 2] << 16) | (grid[first + 3] << 24);
    }
    return true;
  }

  private contextMode(record: i32, block: i32): i32 {
    const machine = this.context.machine;
    const type = machine.i32[record + Macroblock.Type];
    if (type > Type.Intra16) return Mode.Flat;
    return machine.u8[4 * (record + Macroblock.Modes) + (type === Type.Intra4 ? block : 0)];
  }

  private readRv40Row(first: i32): void {
    const grid = this.grid;
    const bits = this.bits;
    if (grid[first - LINE] === NONE) {
      const horizontals = bits.readSymbol(this.speltBooks[SpeltBook.TopRow]);
      for (let i = 0; i < 4; i++) grid[first + i] = horizontals & (8 >> i) ? Mode.Horizontal : Mode.Flat;
      return;
    }
    for (let at = first; at < first + 4; at++) {
      const left = grid[at - 1];
      const above = grid[at - LINE];
      if (left === NONE) {
        grid[at] = above <= Mode.Vertical ? 1 - bits.read(1) : Mode.Flat;
        continue;
      }
      const pairBook = at < first + 3 ? this.pairBooks[MODES * (MODES * left + above) + grid[at - LINE + 1]] : 0;
      if (pairBook) {
        const pair = bits.readSymbol(pairBook);
        grid[at++] = (pair / MODES) | 0;
        grid[at] = pair % MODES;
      } else grid[at] = bits.readSymbol(this.speltBooks[SpeltBook.SingleModes + MODES * above + left]);
    }
  }

  private readRv30Pair(first: i32): boolean {
    const grid = this.grid;
    const code = this.bits.readUnsigned();
    if (code >= MODES * MODES) return false;
    for (let i = 0, at = first; i < 2; i++, at++) {
      const list = (MODES + 1) * (grid[at - LINE] + 1) + grid[at - 1] + 1;
      grid[at] = this.modesByRank[MODES * list + this.rankPairs[2 * code + i]];
      if (grid[at] === MODES) return false;
    }
    return true;
  }
}
