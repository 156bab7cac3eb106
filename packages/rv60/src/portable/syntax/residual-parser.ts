import { BitReader } from '@x/presets/portable/bit-reader';
import { BOOK_BYTES, LevelBook } from '@x/presets/portable/realvideo/code-tables';
import { LevelParser } from '@x/presets/portable/realvideo/level-parser';
import { Context } from '../context';
import { Geometry } from '../geometry';
import { Area, Planes } from '../layout';
import { codeQp, Kind, Unit } from '../unit';
import { Plan } from '../reconstruct/plan';

/** Reads tile flags and patterns (format.md, 5.2 and 5.3) and their groups into the residual steps of a plan. */
export class ResidualParser {
  private readonly machine: Machine;
  private readonly geometry: Geometry;
  private readonly bits: BitReader;
  private readonly plan: Plan;
  private readonly levels: LevelParser;
  private readonly books: Int32Array;
  private readonly steps: Int32Array;
  private qp: i32 = 0;
  private codeQp: i32 = 0;
  private patternBooks: i32 = 0;
  private levelBooks: i32 = 0;

  constructor(context: Context, bits: BitReader, plan: Plan) {
    this.machine = context.machine;
    this.geometry = context.geometry;
    this.bits = bits;
    this.plan = plan;
    this.levels = new LevelParser(context.machine, bits, context.words(Area.LevelOrder));
    this.books = context.words(Area.Books);
    this.steps = context.words(Area.Steps);
  }

  /** Sets the QP of the units that follow. */
  startSuperblock(qp: i32, bias: i32): void {
    this.qp = qp;
    this.codeQp = codeQp(qp, bias);
  }

  /** Reads a unit's residual, and returns a bit for each patch that has one. */
  read(unit: Unit): i32 {
    if (unit.size === 8) {
      const pattern = this.readPattern(unit);
      if (unit.shape) this.readSmallLuma(unit.x, unit.y, pattern & 15, 1);
      else this.readLuma(unit.x, unit.y, 8, pattern & 15);
      this.readSmallChroma(unit, pattern);
      return pattern ? 1 : 0;
    }
    const across = unit.size >> 4;
    const tiles = this.bits.read(across * across);
    if (!tiles) return 0;
    this.chooseBooks(unit);
    if (unit.hasSmallTransforms) return this.readTile(unit.x, unit.y, true);
    for (let rest = tiles; rest; rest &= rest - 1) {
      const tile = this.machine.lowestBit(rest);
      this.readTile(unit.x + 16 * (tile & (across - 1)), unit.y + 16 * (tile >> (across >> 1)), false);
    }
    return tiles;
  }

  /** Reads the pattern of a unit of 8. */
  readPattern(unit: Unit): i32 {
    this.chooseBooks(unit);
    return this.bits.readSymbol(this.patternBooks);
  }

  /** Reads the groups of one luma transform block. */
  readLuma(x: i32, y: i32, size: i32, mask: i32): void {
    if (!mask) return;
    const step = this.steps[3 * this.qp];
    let to = this.plan.addResidual(Planes.Luma, this.geometry.lumaAt(x, y), size, mask);
    for (; mask; mask &= mask - 1, to += 32) this.levels.readBlock(this.levelBooks, to, 0, step, step);
  }

  /** Reads the chroma of a unit of 8. */
  readSmallChroma(unit: Unit, pattern: i32): void {
    const u = this.geometry.chromaAt(unit.x, unit.y);
    if (pattern & 16) this.readChroma(u, 4, 1);
    if (pattern & 32) this.readChroma(u + (this.geometry.stride >> 1), 4, 1);
  }

  private chooseBooks(unit: Unit): void {
    this.patternBooks = this.books[3 * this.codeQp] + unit.patternBook * BOOK_BYTES;
    this.levelBooks = this.books[3 * this.codeQp + (unit.kind === Kind.Intra ? 1 : 2)];
  }

  /** Returns a bit for each pattern that is not 0. */
  private readTile(x: i32, y: i32, isSplit: boolean): i32 {
    let luma = 0;
    let chroma = 0;
    let coded = 0;
    for (let quarter = 0; quarter < 4; quarter++) {
      const pattern = this.bits.readSymbol(this.patternBooks + quarter * BOOK_BYTES);
      luma |= ((pattern & 3) | ((pattern & 12) << 2)) << (2 * (quarter & 1) + 4 * (quarter & 2));
      chroma |= (((pattern >> 4) & 1) | ((pattern >> 1) & 16)) << quarter;
      if (pattern) coded |= 1 << quarter;
    }
    if (isSplit) this.readSmallLuma(x, y, luma, 2);
    else this.readLuma(x, y, 16, luma);
    const stride = this.geometry.stride;
    for (let at = this.geometry.chromaAt(x, y); chroma; chroma >>= 4, at += stride >> 1) {
      if (isSplit) {
        for (let i = 0; i < 4; i++)
          if ((chroma >> i) & 1) this.readChroma(at + 4 * (i & 1) + 4 * (i >> 1) * stride, 4, 1);
      } else if (chroma & 15) this.readChroma(at, 8, chroma & 15);
    }
    return coded;
  }

  /** Reads the 4x4 blocks of `mask`, in a grid that is 2^`shift` wide. */
  private readSmallLuma(x: i32, y: i32, mask: i32, shift: i32): void {
    for (; mask; mask &= mask - 1) {
      const block = this.machine.lowestBit(mask);
      this.readLuma(x + 4 * (block & ((1 << shift) - 1)), y + 4 * (block >> shift), 4, 1);
    }
  }

  private readChroma(offset: i32, size: i32, mask: i32): void {
    const books = this.levelBooks + LevelBook.Count * BOOK_BYTES;
    const acStep = this.steps[3 * this.qp + 2];
    let to = this.plan.addResidual(Planes.Chroma, offset, size, mask);
    for (; mask; mask &= mask - 1, to += 32) {
      this.levels.readBlock(books, to, mask & 1, this.steps[3 * this.qp + 1], acStep);
    }
  }
}
