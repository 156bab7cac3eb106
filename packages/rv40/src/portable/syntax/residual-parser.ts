import { BitReader } from '@x/presets/portable/bit-reader';
import { BOOK_BYTES } from '@x/presets/portable/realvideo/code-tables';
import { LevelParser } from '@x/presets/portable/realvideo/level-parser';
import { Context } from '../context';
import { Area, BLOCK_BYTES, Kit, LUMA_BLOCKS, Macroblock, Step, Type } from '../layout';

/** The levels of a DC block that have a step of their own. */
const LEADING_DC_LEVELS = 3;

/** Reads patterns, and the blocks that they name into `Area.Blocks`, one after another (format.md, 6). */
export class ResidualParser {
  private readonly context: Context;
  private readonly bits: BitReader;
  private readonly levels: LevelParser;
  private readonly allSteps: Int32Array;
  private readonly steps: Int32Array = new Int32Array(Step.Count);
  /** For each symbol of a quarter book, its blocks as bits of the top-left quarter. */
  private readonly quarterBlocks: Uint8Array = new Uint8Array(16);
  /** For each chroma part of a pattern symbol, the positions with both planes coded, and above them those with one. */
  private readonly chromaPositions: Uint8Array = new Uint8Array(81);
  private intra4Kit: i32 = 0;
  private intra16Kit: i32 = 0;
  private interKit: i32 = 0;
  /** The address of the next block. */
  private next: i32 = 0;

  constructor(context: Context, bits: BitReader) {
    const machine = context.machine;
    this.context = context;
    this.bits = bits;
    this.levels = new LevelParser(machine, bits, machine.wordsAt(context.areas[Area.LevelOrder]));
    this.allSteps = machine.wordsAt(context.areas[Area.Steps]);
    for (let symbol = 0; symbol < 16; symbol++) {
      this.quarterBlocks[symbol] = (symbol >> 3) | ((symbol & 4) >> 1) | ((symbol & 2) << 3) | ((symbol & 1) << 5);
    }
    for (let digits = 0; digits < 81; digits++) {
      for (let position = 3, rest = digits; position >= 0; position--, rest = (rest / 3) | 0) {
        if (rest % 3) this.chromaPositions[digits] |= (rest % 3 === 2 ? 1 : 16) << position;
      }
    }
  }

  useKits(intra4: i32, intra16: i32, inter: i32): void {
    this.intra4Kit = intra4;
    this.intra16Kit = intra16;
    this.interKit = inter;
  }

  useQp(qp: i32): void {
    for (let step = 0; step < Step.Count; step++) this.steps[step] = this.allSteps[Step.Count * qp + step];
  }

  startRow(): void {
    this.next = this.context.areas[Area.Blocks];
  }

  read(record: i32): void {
    const machine = this.context.machine;
    const steps = this.steps;
    const type = machine.i32[record + Macroblock.Type];
    const hasDcBlock = type === Type.Intra16 || type === Type.WholeDc;
    const kit = hasDcBlock ? this.intra16Kit : type === Type.Intra4 ? this.intra4Kit : this.interKit;
    const pattern = this.readPattern(kit);
    const step = steps[Step.Luma];
    let to = this.next;
    machine.i32[record + Macroblock.Pattern] = pattern;
    machine.i32[record + Macroblock.Blocks] = to;
    if (hasDcBlock) {
      const leadingStep = steps[type === Type.Intra16 ? Step.IntraDcBlock : Step.InterDcBlock];
      this.levels.readBlock(kit + Kit.DcBlock * BOOK_BYTES, to, LEADING_DC_LEVELS, leadingStep, step);
      to += BLOCK_BYTES;
    }
    for (let count = machine.countBits(pattern & LUMA_BLOCKS); count > 0; count--, to += BLOCK_BYTES) {
      this.levels.readBlock(kit + Kit.Luma * BOOK_BYTES, to, 0, step, step);
    }
    const chromaBooks = (type === Type.WholeDc ? this.interKit : kit) + Kit.Chroma * BOOK_BYTES;
    for (let count = machine.countBits(pattern >> 16); count > 0; count--, to += BLOCK_BYTES) {
      this.levels.readBlock(chromaBooks, to, 1, steps[Step.ChromaDc], steps[Step.ChromaAc]);
    }
    this.next = to;
  }

  addEmptyDcBlock(record: i32): void {
    this.context.machine.i32[record + Macroblock.Blocks] = this.next;
    this.context.machine.clear32(this.next);
    this.next += BLOCK_BYTES;
  }

  /** @inline */
  private readPattern(kit: i32): i32 {
    const machine = this.context.machine;
    const symbol = this.bits.readSymbol(kit + Kit.Pattern * BOOK_BYTES);
    const quarterBook = kit + (Kit.Quarters + machine.countBits(symbol & 15) - 1) * BOOK_BYTES;
    let pattern = 0;
    // A quarter's first block is twice as far into the macroblock as that quarter's block is into a quarter.
    for (let quarters = this.quarterBlocks[symbol & 15]; quarters; quarters &= quarters - 1) {
      pattern |= this.quarterBlocks[this.bits.readSymbol(quarterBook)] << (2 * machine.lowestBit(quarters));
    }
    const positions = this.chromaPositions[symbol >> 4];
    pattern |= ((positions & 15) * 0x11) << 16;
    for (let singles = positions >> 4; singles; singles &= singles - 1) {
      pattern |= (singles & -singles) << (20 - 4 * this.bits.read(1));
    }
    return pattern;
  }
}
