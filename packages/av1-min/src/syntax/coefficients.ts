import { SCAN_POSITION_MASK } from '../layout';
import { floorLog2 } from '../math';
import * as cdf from '../tables/cdf-offsets';
import type { Block } from './block';
import type { CoefficientContexts } from './coefficient-contexts';
import { baseContext, lastContext, rangeContext, spreadLevel, SUMS_LENGTH, SUMS_MARGIN } from './level-contexts';
import type { Residual } from './residual';
import { txClassOf } from './scan';
import type { SymbolSink } from './symbols';
import { writeTxType } from './transform';

const EOB_TABLES = [
  cdf.EOB_PT_16,
  cdf.EOB_PT_32,
  cdf.EOB_PT_64,
  cdf.EOB_PT_128,
  cdf.EOB_PT_256,
  cdf.EOB_PT_512,
  cdf.EOB_PT_1024,
];

/** all_zero. */
export function writeAllZero(sink: SymbolSink, residual: Residual, context: number, allZero: boolean): void {
  sink.symbol(cdf.TXB_SKIP, 13 * residual.sizeContext + context, 2, allZero ? 1 : 0);
}

/** eob_pt: the number of bits in the end of block minus one. */
export function writeEobGroup(sink: SymbolSink, residual: Residual, txClass: number, group: number): void {
  const { codedLog2 } = residual;
  const planeType = residual.plane ? 1 : 0;
  const context = codedLog2 > 8 ? planeType : 2 * planeType + (txClass ? 1 : 0);
  sink.symbol(EOB_TABLES[codedLog2 - 4], context, codedLog2 + 1, group);
}

/** Which part of the eob_extra, coeff_base_eob and coeff_base tables a residual uses. */
export function tableSetOf(residual: Residual): number {
  return 2 * residual.sizeContext + (residual.plane ? 1 : 0);
}

/** The first row of the coeff_br table for a table set. The two largest sizes share theirs. */
export function rangeRowOf(set: number): number {
  return 21 * (set < 8 ? set : set - 2);
}

/** Gives the scan of a transform size and type. */
export interface Scans {
  scanOf(widthLog2: number, heightLog2: number, type: number): Int32Array;
}

/** coeffs(). */
export class CoefficientWriter {
  private readonly sums = new Uint16Array(SUMS_LENGTH);
  private readonly sink: SymbolSink;
  private readonly levels: Int16Array;
  private readonly scans: Scans;

  /** `levels` is the memory that residuals point into. */
  constructor(sink: SymbolSink, levels: Int16Array, scans: Scans) {
    this.sink = sink;
    this.levels = levels;
    this.scans = scans;
  }

  /** Writes one plane of a block and updates its contexts. */
  write(block: Block, residual: Residual, contexts: CoefficientContexts): void {
    for (let index = 0; index < residual.count; index++) {
      const eob = residual.eobs[index];
      writeAllZero(this.sink, residual, contexts.allZeroContext(residual, index), eob === 0);
      if (eob === 0) {
        contexts.update(residual, index, 0, 0);
        continue;
      }
      const type = residual.txTypes[index];
      const start = residual.levelsAt(index) >> 1;
      if (residual.plane === 0) writeTxType(this.sink, block, residual.txTypeSet, type);
      this.writeEob(residual, type, eob);
      this.writeMagnitudes(residual, type, start, eob);
      const total = this.writeSigns(start, eob, (residual.plane ? 3 : 0) + contexts.dcSignContext(residual, index));
      contexts.update(residual, index, total, this.levels[start]);
    }
  }

  private writeEob(residual: Residual, type: number, eob: number): void {
    const group = floorLog2(eob - 1) + 1;
    writeEobGroup(this.sink, residual, txClassOf(type), group);
    if (group < 2) return;
    this.sink.symbol(cdf.EOB_EXTRA, 9 * tableSetOf(residual) + group - 2, 2, ((eob - 1) >> (group - 2)) & 1);
    this.sink.literal(eob - 1, group - 2);
  }

  private writeMagnitudes(residual: Residual, type: number, start: number, eob: number): void {
    const { sink, sums, levels } = this;
    const scan = this.scans.scanOf(residual.txWidthLog2, residual.txHeightLog2, type);
    const txClass = txClassOf(type);
    const set = tableSetOf(residual);
    for (let i = eob - 1; i >= 0; i--) {
      const entry = scan[i];
      const at = SUMS_MARGIN + (entry & SCAN_POSITION_MASK);
      const sum = sums[at];
      const level = Math.abs(levels[start + i]);
      sums[at] = 0;
      if (i === eob - 1)
        sink.symbol(cdf.COEFF_BASE_EOB, 4 * set + lastContext(i, scan.length), 3, Math.min(level, 3) - 1);
      else sink.symbol(cdf.COEFF_BASE, 42 * set + baseContext(entry, sum), 4, Math.min(level, 3));
      if (level === 0) continue;
      for (let known = 3; known <= level && known < 15; known += 3) {
        sink.symbol(cdf.COEFF_BR, rangeRowOf(set) + rangeContext(entry, sum), 4, Math.min(level - known, 3));
      }
      spreadLevel(sums, at, level, txClass);
    }
  }

  /** Writes the signs and what large levels have left over. Returns the sum of the magnitudes. */
  private writeSigns(start: number, eob: number, dcContext: number): number {
    const { sink, levels } = this;
    let total = 0;
    // Signs are gathered behind a leading 1, to be written several at a time.
    let signs = 1;
    for (let i = 0; i < eob; i++) {
      const level = levels[start + i];
      if (level === 0) continue;
      if (i === 0) sink.symbol(cdf.DC_SIGN, dcContext, 2, level >>> 31);
      else signs = 2 * signs + (level >>> 31);
      const magnitude = Math.abs(level);
      total += magnitude;
      if (magnitude < 15 && signs < 1 << 16) continue;
      sink.literal(signs, floorLog2(signs));
      signs = 1;
      if (magnitude < 15) continue;
      const bits = floorLog2(magnitude - 14);
      sink.literal(0, bits);
      sink.literal(magnitude - 14, bits + 1);
    }
    sink.literal(signs, floorLog2(signs));
    return total;
  }
}
