import { floorLog2 } from '@x/presets/portable/math';
import * as cdf from '../../syntax/tables/cdf-offsets';
import { TransformPlans } from '../reconstruct/transform-plans';
import { Block } from './block';
import { CoefficientContexts } from './coefficient-contexts';
import { Residual } from './residual';
import { txClassOf } from './scan';
import { SymbolRecorder, SymbolSink } from './symbols';
import { writeTxType } from './transform';

const EOB_TABLES: readonly i32[] = [
  cdf.EOB_PT_16,
  cdf.EOB_PT_32,
  cdf.EOB_PT_64,
  cdf.EOB_PT_128,
  cdf.EOB_PT_256,
  cdf.EOB_PT_512,
  cdf.EOB_PT_1024,
];

/** all_zero. */
export function writeAllZero(sink: SymbolSink, residual: Residual, context: i32, allZero: boolean): void {
  sink.symbol(cdf.TXB_SKIP, 13 * residual.sizeContext + context, 2, allZero ? 1 : 0);
}

/** eob_pt: the number of bits in the end of block minus one. */
export function writeEobGroup(sink: SymbolSink, residual: Residual, txClass: i32, group: i32): void {
  const { codedLog2 } = residual;
  const planeType = residual.plane ? 1 : 0;
  const context = codedLog2 > 8 ? planeType : 2 * planeType + (txClass ? 1 : 0);
  sink.symbol(EOB_TABLES[codedLog2 - 4], context, codedLog2 + 1, group);
}

/** Which part of the eob_extra, coeff_base_eob and coeff_base tables a residual uses. */
export function tableSetOf(residual: Residual): i32 {
  return 2 * residual.sizeContext + (residual.plane ? 1 : 0);
}

/** coeffs(). */
export class CoefficientWriter {
  private readonly sink: SymbolRecorder;
  private readonly machine: Machine;
  private readonly plans: TransformPlans;

  constructor(sink: SymbolRecorder, machine: Machine, plans: TransformPlans) {
    this.sink = sink;
    this.machine = machine;
    this.plans = plans;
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
      const levels = residual.levelsAt(index);
      if (residual.plane === 0) writeTxType(this.sink, block, residual.txTypeSet, type);
      this.writeEob(residual, type, eob);
      const plan = this.plans.planOf(residual.txWidthLog2, residual.txHeightLog2, type);
      const dcContext = (residual.plane ? 3 : 0) + contexts.dcSignContext(residual, index);
      const total = this.sink.levels(levels, eob, plan, tableSetOf(residual), dcContext);
      contexts.update(residual, index, total, this.machine.i16[levels >> 1]);
    }
  }

  private writeEob(residual: Residual, type: i32, eob: i32): void {
    const group = floorLog2(eob - 1) + 1;
    writeEobGroup(this.sink, residual, txClassOf(type), group);
    if (group < 2) return;
    this.sink.symbol(cdf.EOB_EXTRA, 9 * tableSetOf(residual) + group - 2, 2, ((eob - 1) >> (group - 2)) & 1);
    this.sink.literal(eob - 1, group - 2);
  }
}
