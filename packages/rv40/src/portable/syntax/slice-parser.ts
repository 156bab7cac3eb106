import { BitReader } from '@x/presets/portable/bit-reader';
import { Context } from '../context';
import { Area, Field, FrameType, Macroblock, Side, SpeltBook, Type } from '../layout';
import { ModeParser } from './mode-parser';
import { ResidualParser } from './residual-parser';
import { VectorParser } from './vector-parser';

/** What `skipRun` is while the next run has not been read. */
const UNREAD = -1;
const P_SYMBOLS = 7;
const B_SYMBOLS = 6;
/** From the symbol of an inter macroblock in a B frame of RV40 to its type. */
const B_OFFSET = Type.Forward - 2;
/** RV30's type for each code, four bits each, the first lowest (format.md, 4.3). */
const RV30_P_TYPES =
  Type.Skip | (Type.Whole << 4) | (Type.Quartered << 8) | (Type.Invalid << 12) | (Type.Intra16 << 20);
const RV30_B_TYPES =
  Type.Skip | (Type.Direct << 4) | (Type.Forward << 8) | (Type.Backward << 12) | (Type.Intra16 << 20);

/** Reads the macroblocks of a slice into their records (format.md, 4). */
export class SliceParser {
  readonly residuals: ResidualParser;
  private readonly context: Context;
  private readonly bits: BitReader;
  private readonly modes: ModeParser;
  private readonly vectors: VectorParser;
  private readonly speltBooks: Int32Array;
  private frameType: FrameType = FrameType.I;
  private firstMacroblock: i32 = 0;
  private qp: i32 = 0;
  /** The skipped macroblocks that are still to come before the next type code. */
  private skipRun: i32 = UNREAD;

  constructor(context: Context) {
    const bits = new BitReader(context.machine);
    this.residuals = new ResidualParser(context, bits);
    this.context = context;
    this.bits = bits;
    this.modes = new ModeParser(context, bits);
    this.vectors = new VectorParser(context, bits);
    this.speltBooks = context.machine.wordsAt(context.areas[Area.SpeltBooks]);
  }

  /** Starts on a slice whose bytes lie back to front at the address `data`, above `MACROBLOCK_BYTES` of zeros. */
  start(data: i32, bytes: i32, headerBits: i32, firstMacroblock: i32, qp: i32): void {
    this.bits.start(data, bytes);
    this.bits.cursor -= headerBits;
    this.frameType = this.context.frame[Field.Type];
    this.firstMacroblock = firstMacroblock;
    this.qp = qp;
    this.skipRun = UNREAD;
    this.residuals.useQp(qp);
  }

  /** Reads a row's macroblocks from `column` up to `end`. Returns `end`, or the column at which the slice broke off. */
  parse(row: i32, column: i32, end: i32): i32 {
    const context = this.context;
    const words = context.machine.i32;
    const bits = this.bits;
    const columns = context.geometry.columns;
    const toAbove = context.recordsOf(row - 1) - context.recordsOf(row);
    let record = context.recordsOf(row) + column * Macroblock.Words;
    let stored = context.vectorsOf(Field.Picture, row) + 4 * column;
    if (column === 0) this.residuals.startRow();
    for (; column < end; column++, record += Macroblock.Words, stored += 4) {
      const earlier = row * columns + column - this.firstMacroblock;
      let sides = earlier >= columns ? Side.Above : 0;
      if (column > 0) sides |= (earlier > 0 ? Side.Left : 0) | (earlier > columns ? Side.AboveLeft : 0);
      if (column < columns - 1 && earlier >= columns - 1) sides |= Side.AboveRight;
      const cursor = bits.cursor;
      const type = this.readType(record, record + toAbove, sides);
      this.begin(record, stored, type, sides);
      if (type !== Type.Skip) {
        if (type === Type.Invalid) break;
        if (type > Type.Intra16) this.vectors.read(record, record + toAbove, stored, column === columns - 1);
        else if (!this.modes.read(record, record + toAbove)) break;
        this.residuals.read(record);
      }
      if (bits.bitsLeft < 0 || bits.isCodeTooLong) break;
      words[record + Macroblock.Bits] = cursor - bits.cursor;
    }
    return column;
  }

  /** Takes lost macroblocks as skipped, or as grey where there is no picture to predict them from (12.2). */
  conceal(row: i32, column: i32, end: i32): void {
    const context = this.context;
    const type = context.frame[Field.Newest] ? Type.Skip : Type.Intra16;
    if (column === 0) this.residuals.startRow();
    for (; column < end; column++) {
      const record = context.recordsOf(row) + column * Macroblock.Words;
      this.begin(record, context.vectorsOf(Field.Picture, row) + 4 * column, type, 0);
      context.machine.i32[record + Macroblock.Bits] = 0;
      context.machine.i32[record + Macroblock.Modes] = 0;
      if (type === Type.Intra16) this.residuals.addEmptyDcBlock(record);
    }
  }

  /** Fills in what every macroblock has. @inline */
  private begin(record: i32, stored: i32, type: Type, sides: i32): void {
    const words = this.context.machine.i32;
    words[record + Macroblock.Type] = type;
    words[record + Macroblock.Qp] = this.qp;
    words[record + Macroblock.Sides] = sides;
    words[record + Macroblock.Pattern] = 0;
    words[stored] = 0;
    words[stored + 1] = 0;
    words[stored + 2] = 0;
    words[stored + 3] = 0;
  }

  /** @inline */
  private readType(record: i32, above: i32, sides: i32): Type {
    if (this.skipRun <= 0) {
      if (this.isUsedUp()) return Type.Invalid;
      if (this.frameType === FrameType.I) return this.readIntraType();
      if (this.context.isRv30) return this.readRv30Type();
      if (this.skipRun === UNREAD) this.skipRun = this.bits.readUnsigned();
      if (this.skipRun === 0) return this.readRv40Type(record, above, sides);
      if (this.skipRun > this.context.geometry.columns * this.context.geometry.rows) return Type.Invalid;
    }
    this.skipRun--;
    const symbol = this.frameType === FrameType.P ? Type.Whole : Type.Direct - B_OFFSET;
    this.context.machine.i32[record + Macroblock.Vote] = 1 << (4 * symbol);
    return Type.Skip;
  }

  /** Whether only padding is left (3.4). @inline */
  private isUsedUp(): boolean {
    const left = this.bits.bitsLeft;
    return left < 8 && (left <= 0 || this.bits.peek(left) === 0);
  }

  private readIntraType(): Type {
    if (this.bits.read(1)) return Type.Intra16;
    // RV40 has one more bit, which may announce a change of QP. No real file has that (12.3).
    if (!this.context.isRv30) this.bits.read(1);
    return Type.Intra4;
  }

  private readRv30Type(): Type {
    const code = this.bits.readUnsigned();
    if (code > 11) return Type.Invalid;
    return ((this.frameType === FrameType.P ? RV30_P_TYPES : RV30_B_TYPES) >> (4 * (code % 6))) & 15;
  }

  private readRv40Type(record: i32, above: i32, sides: i32): Type {
    const words = this.context.machine.i32;
    let votes = sides & Side.Left ? words[record - Macroblock.Words + Macroblock.Vote] : 0;
    if (sides & Side.Above) {
      votes += words[above + Macroblock.Vote];
      if (sides & Side.AboveRight) votes += words[above + Macroblock.Words + Macroblock.Vote];
      if (sides & Side.AboveLeft) votes += words[above - Macroblock.Words + Macroblock.Vote];
    }
    // Of at most four votes, the lowest symbol with two or more wins, and otherwise the lowest with any.
    const leaders = votes & 0x6666666 ? votes & 0x6666666 : votes;
    const suggested = leaders ? this.context.machine.lowestBit(leaders) >> 2 : 0;
    const isP = this.frameType === FrameType.P;
    const book = this.speltBooks[(isP ? SpeltBook.PTypes : SpeltBook.BTypes) + suggested];
    let symbol = this.bits.readSymbol(book);
    if (symbol === (isP ? P_SYMBOLS : B_SYMBOLS)) {
      // A reserved symbol, taken as FFmpeg takes it (12.3).
      this.bits.readSymbol(book);
      symbol = Type.Intra4;
    }
    words[record + Macroblock.Vote] = 1 << (4 * symbol);
    this.skipRun = UNREAD;
    return isP || symbol <= Type.Intra16 ? symbol : symbol + B_OFFSET;
  }
}
