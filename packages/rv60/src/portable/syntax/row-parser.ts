import { BitReader } from '@x/presets/portable/bit-reader';
import { vector, vectorX, vectorY } from '@x/presets/portable/realvideo/vector';
import { Context } from '../context';
import { Geometry } from '../geometry';
import { Area, Field, IntraFlag } from '../layout';
import { Neighbourhood } from '../neighbourhood';
import { FrameType, Kind, Part, partCount, QUARTERS, Source, Unit } from '../unit';
import { DecoderArea, Fault, REPORT_WORDS } from '../decoder-layout';
import { Plan } from '../reconstruct/plan';
import { ResidualParser } from './residual-parser';

/** Turns the data of a row of superblocks (format.md, 4) into a plan, and its part of the block map. */
export class RowParser {
  private readonly data: i32;
  private readonly geometry: Geometry;
  private readonly frame: Int32Array;
  private readonly shapes: Int32Array;
  private readonly plan: Plan;
  private readonly bits: BitReader;
  private readonly residual: ResidualParser;
  private readonly neighbourhood: Neighbourhood;
  private readonly isInspected: boolean;
  private readonly reports: Int32Array;
  private readonly unit: Unit = new Unit();
  private readonly part: Part = new Part();
  private readonly modes: Int32Array = new Int32Array(4);
  private qp: i32 = 0;
  private reportedTo: i32 = 0;

  constructor(context: Context, plan: Plan) {
    const bits = new BitReader(context.machine);
    this.data = context.areas[DecoderArea.RowData];
    this.geometry = context.geometry;
    this.frame = context.frame;
    this.shapes = context.words(Area.Shapes);
    this.plan = plan;
    this.bits = bits;
    this.residual = new ResidualParser(context, bits, plan);
    this.neighbourhood = new Neighbourhood(context);
    this.isInspected = context.areas[DecoderArea.Reports] !== 0;
    this.reports = context.words(DecoderArea.Reports);
  }

  /** Rows must come in order. */
  parse(row: i32, bytes: i32): Fault {
    this.plan.length = 0;
    this.plan.reach = 0;
    this.bits.start(this.data, bytes);
    this.reportedTo = this.bits.cursor;
    if (this.isInspected) this.reports[0] = 0;
    for (let x = 0; x < this.geometry.codedWidth; x += 64) {
      this.qp = this.frame[Field.Qp] + this.readQpOffset(this.frame[Field.QpOffsetMode]);
      if (this.qp < 0 || this.qp > 31) return Fault.QpOutOfRange;
      this.residual.startSuperblock(this.qp, this.frame[Field.CodebookBias]);
      this.readNode(x, 64 * row, 64);
      if (this.bits.bitsLeft < 0) return Fault.OutOfData;
      if (this.bits.isCodeTooLong) return Fault.VectorTooLong;
    }
    if (this.frame[Field.Deblocked]) this.neighbourhood.findEdges(row);
    return Fault.None;
  }

  private readQpOffset(mode: i32): i32 {
    if (!mode || !this.bits.read(1)) return 0;
    const isNegative = this.bits.read(1);
    const magnitude = mode === 2 ? 1 + this.bits.read(1) : 1;
    return isNegative ? -magnitude : magnitude;
  }

  private readNode(x: i32, y: i32, size: i32): void {
    if (x >= this.geometry.codedWidth || y >= this.geometry.codedHeight) return;
    if (!this.geometry.contains(x, y, size) || (size > 8 && this.bits.read(1) === 1)) {
      const half = size >> 1;
      for (let i = 0; i < 4; i++) this.readNode(x + (i & 1) * half, y + (i >> 1) * half, half);
    } else this.readUnit(x, y, size);
  }

  private readUnit(x: i32, y: i32, size: i32): void {
    const unit = this.unit;
    unit.x = x;
    unit.y = y;
    unit.size = size;
    unit.kind = this.frame[Field.Type] === FrameType.I ? Kind.Intra : this.bits.read(2);
    unit.shape = 0;
    let coded = 0;
    if (unit.kind === Kind.Intra) {
      if (size === 8 && this.bits.read(1) === 1) this.readPartitionedIntra(unit);
      else this.readIntra(unit);
    } else {
      if (unit.kind === Kind.Explicit) this.readExplicit(unit);
      else this.readCandidate(unit);
      if (unit.kind !== Kind.Skip) coded = this.residual.read(unit);
    }
    this.neighbourhood.setPatches(unit, this.qp, coded);
    if (this.isInspected) this.report(unit);
  }

  private readIntra(unit: Unit): void {
    const mode = unit.size === 64 ? 1 - this.bits.read(1) : this.readMode(unit, 0);
    const flags = this.geometry.intraFlags(unit.x, unit.y, unit.size);
    this.neighbourhood.setMode(unit.x, unit.y, unit.size, mode);
    this.plan.addIntra(this.geometry.lumaAt(unit.x, unit.y), unit.size, mode, flags | IntraFlag.IsLuma);
    this.plan.addIntra(this.geometry.chromaAt(unit.x, unit.y), unit.size >> 1, mode, flags);
    this.residual.read(unit);
  }

  private readPartitionedIntra(unit: Unit): void {
    const geometry = this.geometry;
    unit.shape = QUARTERS;
    for (let block = 0; block < 4; block++) this.modes[block] = this.readMode(unit, block);
    const pattern = this.residual.readPattern(unit);
    for (let block = 0; block < 4; block++) {
      const x = unit.x + 4 * (block & 1);
      const y = unit.y + 4 * (block >> 1);
      this.neighbourhood.setMode(x, y, 4, this.modes[block]);
      this.plan.addIntra(geometry.lumaAt(x, y), 4, this.modes[block], geometry.intraFlags(x, y, 4) | IntraFlag.IsLuma);
      this.residual.readLuma(x, y, 4, (pattern >> block) & 1);
    }
    this.plan.addIntra(geometry.chromaAt(unit.x, unit.y), 4, this.modes[0], geometry.intraFlags(unit.x, unit.y, 8));
    this.residual.readSmallChroma(unit, pattern);
  }

  private readMode(unit: Unit, block: i32): i32 {
    const listed = this.neighbourhood.modes;
    this.neighbourhood.listModes(unit.x, unit.y, block);
    if (this.bits.read(1)) return listed[this.bits.readUnary(2)];
    const lowest = Math.min(listed[0], Math.min(listed[1], listed[2]));
    const highest = Math.max(listed[0], Math.max(listed[1], listed[2]));
    let mode = this.bits.read(5);
    if (mode >= lowest) mode++;
    if (mode >= listed[0] + listed[1] + listed[2] - lowest - highest) mode++;
    return mode >= highest ? mode + 1 : mode;
  }

  private readExplicit(unit: Unit): void {
    const part = this.part;
    unit.shape = this.bits.read(unit.size === 8 ? 2 : 3);
    for (let i = 0; i < partCount(unit.shape); i++) {
      const source = this.readSource(unit);
      part.place(unit, this.shapes[4 * unit.shape + i]);
      part.source = source;
      part.forward = source === Source.Backward ? 0 : this.readVector(source === Source.Both ? Source.Forward : source);
      part.backward = source >= Source.Backward ? this.readVector(Source.Backward) : 0;
      this.neighbourhood.setMotion(part);
      this.plan.addInter(part);
    }
  }

  private readSource(unit: Unit): Source {
    if (this.frame[Field.Type] === FrameType.P) {
      return this.frame[Field.HasTwoReferences] && this.bits.read(1) ? Source.Second : Source.Forward;
    }
    const mayBeBoth = unit.size > 8 || !unit.shape;
    if (mayBeBoth && !this.bits.read(1)) return Source.Both;
    return this.bits.read(1) ? Source.Backward : Source.Forward;
  }

  private readVector(source: Source): i32 {
    const predicted = this.neighbourhood.predictVector(this.unit, this.part, source);
    const x = vectorX(predicted) + this.bits.readSigned();
    return vector(x, vectorY(predicted) + this.bits.readSigned());
  }

  private readCandidate(unit: Unit): void {
    const index = this.bits.readUnary(3);
    this.neighbourhood.listCandidates(unit, index + 1);
    this.part.place(unit, this.shapes[0]);
    this.part.loadMotion(this.neighbourhood.candidates, 4 * index);
    this.neighbourhood.setMotion(this.part);
    this.plan.addInter(this.part);
  }

  private report(unit: Unit): void {
    const part = this.part;
    const parts = partCount(unit.shape);
    for (let i = 0; i < parts; i++) {
      const at = 1 + REPORT_WORDS * this.reports[0];
      part.place(unit, this.shapes[4 * unit.shape + i]);
      part.loadMotion(this.neighbourhood.cells, this.neighbourhood.cellAt(part.x, part.y));
      this.reports[0] += 1;
      this.reports[at] = part.x;
      this.reports[at + 1] = part.y;
      this.reports[at + 2] = part.width;
      this.reports[at + 3] = part.height;
      part.storeMotion(this.reports, at + 4);
      this.reports[at + 7] = unit.kind;
      this.reports[at + 8] = (this.reportedTo - this.bits.cursor + i) >> (parts >> 1);
    }
    this.reportedTo = this.bits.cursor;
  }
}
