import { PRED_SIZE, PRED_STRIDE } from '../layout';
import { Region } from '../reconstruct/inter';
import { Effort } from '../switches';
import { Block } from '../syntax/block';
import { DCT_DCT } from '../syntax/constants';
import { writeSkipFlags } from '../syntax/inter-modes';
import { Residual } from '../syntax/residual';
import { BIT } from '../syntax/symbols';
import { maxTxDepth, txTypeWithin, writeTxSize } from '../syntax/transform';
import { ResidualCoder } from './residual-coder';

/** A foreseen cost may exceed the best by this share of what the best's residual gains. */
const FORESIGHT_MARGIN = 0.03;

/** Measures candidates that have a vector by coding them, and keeps the best one with its prediction and residuals. */
export class MotionTrial {
  /** The best candidate's motion, `skip` and `txDepth`. */
  readonly best: Block = new Block();
  cost: f64 = 0;
  distortion: f64 = 0;
  /** Where the next candidate's prediction goes: a buffer for each of so many planes. */
  preds: i32;
  planes: i32 = 1;
  /** The same for the best candidate. */
  bestPreds: i32;
  protected readonly coder: ResidualCoder;
  protected readonly region: Region = new Region();
  private bestModeRate: i32 = 0;
  /** The error in the best candidate's chroma prediction, and what each unit of its whole error costs once it is coded. */
  private bestChromaError: f64 = 0;
  private errorPrice: f64 = 1;
  private residualBits: i32 = 0;
  private foresight: boolean = false;

  constructor(coder: ResidualCoder) {
    this.coder = coder;
    this.bestPreds = coder.context.reserve(3 * PRED_SIZE);
    this.preds = coder.context.reserve(3 * PRED_SIZE);
  }

  /** Starts on a block. */
  begin({ chromaTrials, residualBits, foresight }: Effort): void {
    this.foresight = foresight;
    this.residualBits = residualBits;
    this.cost = Infinity;
    this.planes = chromaTrials > 0 && this.coder.tile.hasChroma ? 3 : 1;
  }

  /** Codes a block that has been predicted into `preds`, with and without a residual. See {@link predictChroma}. */
  code(block: Block, modeRate: i32, fitsSkipMode: boolean): void {
    const { counter, tile, lambda } = this.coder;
    const foresees = this.foresight && !tile.lossless && this.cost < Infinity;
    const lumaError = this.errorOf(block, 0);
    if (foresees && !this.mayWin(lumaError + this.bestChromaError, fitsSkipMode ? 0 : modeRate)) return;
    this.predictChroma(block);
    let error = lumaError;
    for (let plane = 1; plane < this.planes; plane++) error += this.errorOf(block, plane);
    writeSkipFlags(counter, tile, false, true);
    let skipRate = modeRate + counter.take();
    let skipMode = false;
    if (fitsSkipMode) {
      writeSkipFlags(counter, tile, true, true);
      const rate = counter.take();
      skipMode = rate < skipRate;
      if (skipMode) skipRate = rate;
    }
    const before = this.cost;
    const skipCost = tile.lossless && error > 0 ? Infinity : error + lambda * skipRate;
    block.txDepth = 0;
    if (skipCost < this.cost) {
      block.skip = true;
      this.keep(block, skipCost, error);
      this.best.skipMode = skipMode;
    }
    const isLarge = error > (tile.lossless ? 0 : lambda * BIT * this.residualBits * block.relativeSide);
    if (isLarge && (!foresees || (this.errorPrice < 1 && this.mayWin(error, modeRate))))
      this.codeResiduals(block, this.preds, modeRate, 1);
    if (this.cost >= before) return;
    const { preds } = this;
    this.bestModeRate = modeRate;
    this.bestChromaError = error - lumaError;
    this.errorPrice = this.best.skip ? 1 : (this.cost - lambda * modeRate) / error;
    this.preds = this.bestPreds;
    this.bestPreds = preds;
  }

  /** Tries the best candidate with the other transforms that an effort allows. */
  chooseTransforms(block: Block, effort: Effort): void {
    const { tile } = this.coder;
    if (this.best.skip) return;
    block.copyMotion(this.best);
    if (effort.txTypes > 1 && block.longSideLog2 < 6 && !tile.lossless) this.retransform(block, 0, effort.txTypes);
    if (effort.txDepth && maxTxDepth(tile, block)) this.retransform(block, 1, effort.splitTxTypes);
  }

  private retransform(block: Block, txDepth: i32, txTypes: i32): void {
    block.copyMotion(this.best);
    block.skipMode = false;
    block.txDepth = txDepth;
    this.codeResiduals(block, this.bestPreds, this.bestModeRate, txTypes);
  }

  /** Makes the block the best candidate. */
  apply(block: Block): void {
    block.copyMotion(this.best);
    block.skip = this.best.skip;
    block.txDepth = this.best.txDepth;
  }

  /** Reconstructs the best candidate, which was measured with its chroma. */
  reconstruct(block: Block): void {
    const { coder } = this;
    for (let plane = 0; plane < this.planes; plane++) {
      const residual = coder.best[plane];
      if (block.skip) {
        const { stride, shift } = coder.recon.planes[plane];
        const { x, y, width, height } = this.region.cover(block, plane, shift);
        coder.machine.copyBlock(
          coder.recon.at(plane, x, y),
          stride,
          this.bestPreds + plane * PRED_SIZE,
          PRED_STRIDE,
          width,
          height,
        );
      } else {
        for (let i = 0; i < residual.count; i++)
          coder.reconstruct(residual, i, residual.within(this.bestPreds + plane * PRED_SIZE, i));
      }
    }
  }

  /** A subclass may leave chroma unpredicted until it is asked here, since many candidates are dropped for their luma. */
  protected predictChroma(_block: Block): void {}

  /** The weighted squared error of a plane in `preds`. */
  private errorOf(block: Block, plane: i32): f64 {
    const { source, machine } = this.coder;
    const { stride, shift } = source.planes[plane];
    const { x, y, width, height } = this.region.cover(block, plane, shift);
    const pred = this.preds + plane * PRED_SIZE;
    return (
      this.coder.sampleWeight(plane) * machine.sse(source.at(plane, x, y), stride, pred, PRED_STRIDE, width, height)
    );
  }

  /** Whether a candidate could beat the best one, if its error is about as cheap to code. */
  private mayWin(error: f64, modeRate: i32): boolean {
    const { errorPrice } = this;
    return errorPrice * error + this.coder.lambda * modeRate < this.cost * (1 + FORESIGHT_MARGIN * (1 - errorPrice));
  }

  private keep(block: Block, cost: f64, distortion: f64): void {
    this.best.copyMotion(block);
    this.best.skip = block.skip;
    this.best.txDepth = block.txDepth;
    this.cost = cost;
    this.distortion = distortion;
  }

  private codeResiduals(block: Block, preds: i32, modeRate: i32, txTypes: i32): void {
    const { coder } = this;
    block.skip = false;
    writeSkipFlags(coder.counter, coder.tile, false, false);
    writeTxSize(coder.counter, coder.tile, block);
    let cost = coder.lambda * (modeRate + coder.counter.take());
    let distortion: f64 = 0;
    let empty = true;
    for (let plane = 0; plane < this.planes; plane++) {
      const residual = coder.begin(block, plane);
      for (let i = 0; i < residual.count; i++) {
        if (cost + coder.costOf(residual) >= this.cost) return;
        const type = plane ? txTypeWithin(residual.txTypeSet, this.lumaTypeUnder(residual, i)) : DCT_DCT;
        coder.quantise(block, residual, i, residual.within(preds + plane * PRED_SIZE, i), type, plane ? 1 : txTypes);
      }
      cost += coder.costOf(residual);
      distortion += residual.distortion;
      if (!residual.isEmpty) empty = false;
    }
    if (empty || cost >= this.cost) return;
    this.keep(block, cost, distortion);
    for (let plane = 0; plane < this.planes; plane++) coder.accept(plane);
  }

  /** A chroma transform block inherits the type of the luma one at its corner. */
  private lumaTypeUnder(chroma: Residual, index: i32): i32 {
    const luma = this.coder.trial[0];
    const shift = this.coder.tile.subsampling;
    const row = (chroma.offsetY(index) << shift) >> luma.txHeightLog2;
    return luma.txTypes[row * luma.columns + ((chroma.offsetX(index) << shift) >> luma.txWidthLog2)];
  }
}
