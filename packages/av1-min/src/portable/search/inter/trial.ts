import { PRED_SIZE, PRED_STRIDE } from '../../layout';
import { Region } from '../../reconstruct/inter';
import { Warp } from '../../reconstruct/warp';
import { Effort } from '../../switches';
import { Block } from '../../syntax/block';
import { DCT_DCT, LOCALWARP, OBMC } from '../../syntax/constants';
import { writeSkipFlags } from '../../syntax/inter-modes';
import { Residual } from '../../syntax/residual';
import { BIT } from '../../syntax/symbols';
import { txTypeWithin, writeTxSize } from '../../syntax/transform';
import { ResidualCoder } from '../residual-coder';
import { InterFrame } from './frame';
import { Signalling } from './signalling';

function predictionOf(preds: i32, residual: Residual, index: i32): i32 {
  return preds + residual.plane * PRED_SIZE + residual.offsetY(index) * PRED_STRIDE + 2 * residual.offsetX(index);
}

/** Measures inter candidates by coding them, and keeps the best one with its prediction and residuals. */
export class InterTrial {
  /** The best candidate's motion, `skip` and `txDepth`. */
  readonly best: Block = new Block();
  cost: f64 = 0;
  distortion: f64 = 0;
  private readonly coder: ResidualCoder;
  private readonly frame: InterFrame;
  private readonly signalling: Signalling;
  private readonly region: Region = new Region();
  /** Three prediction buffers each. */
  private bestPreds: i32;
  private preds: i32;
  private planes: i32 = 1;
  private residualBits: i32 = 0;
  private readonly warp: Warp = new Warp();

  constructor(coder: ResidualCoder, frame: InterFrame, signalling: Signalling) {
    this.coder = coder;
    this.frame = frame;
    this.signalling = signalling;
    this.bestPreds = coder.context.reserve(3 * PRED_SIZE);
    this.preds = coder.context.reserve(3 * PRED_SIZE);
  }

  /** Starts on a block. */
  begin({ chromaTrials, residualBits }: Effort): void {
    this.residualBits = residualBits;
    this.cost = Infinity;
    this.planes = chromaTrials > 0 && this.coder.tile.hasChroma ? 3 : 1;
  }

  /** Predicts the block's luma and returns where, or 0 if its warp is invalid. */
  predictLuma(block: Block): i32 {
    if (block.motionMode === LOCALWARP && !this.warp.fit(block, this.signalling.neighbors.warpSamples(block.ref0)))
      return 0;
    return this.predict(block, 0);
  }

  /** Takes a luma prediction of the block that was made elsewhere. */
  adoptLuma(block: Block, pred: i32): void {
    const { width, height } = this.region.cover(block, 0, 0);
    this.coder.machine.copyBlock(this.preds, PRED_STRIDE, pred, PRED_STRIDE, width, height);
  }

  /** Codes a block whose luma has just been predicted, with and without a residual. */
  measure(block: Block): void {
    const { coder, signalling } = this;
    const { counter, tile, lambda, source, machine } = coder;
    let error: f64 = 0;
    for (let plane = 0; plane < this.planes; plane++) {
      const pred = plane ? this.predict(block, plane) : this.preds;
      const { x, y, width, height } = this.region;
      error += machine.sse(source.at(plane, x, y), source.planes[plane].stride, pred, PRED_STRIDE, width, height);
    }
    const modeRate = signalling.rate(block);
    writeSkipFlags(counter, tile, false, true);
    let skipRate = modeRate + counter.take();
    let skipMode = false;
    if (signalling.fitsSkipMode(block)) {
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
    if (tile.lossless ? error > 0 : error > lambda * BIT * this.residualBits * block.relativeSide)
      this.codeResiduals(block, this.preds, modeRate, 1);
    if (this.cost >= before) return;
    const { preds } = this;
    this.preds = this.bestPreds;
    this.bestPreds = preds;
  }

  /** Codes the best candidate again with other transforms. */
  retransform(block: Block, txDepth: i32, txTypes: i32): void {
    block.copyMotion(this.best);
    block.skipMode = false;
    block.txDepth = txDepth;
    this.codeResiduals(block, this.bestPreds, this.signalling.rate(block), txTypes);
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
          coder.reconstruct(residual, i, predictionOf(this.bestPreds, residual, i));
      }
    }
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
        coder.quantize(block, residual, i, predictionOf(preds, residual, i), type, plane ? 1 : txTypes);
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

  private predict(block: Block, plane: i32): i32 {
    const { predictor, references } = this.frame;
    const region = this.region.cover(block, plane, this.coder.source.planes[plane].shift);
    const dst = this.preds + plane * PRED_SIZE;
    if (block.ref1) {
      predictor.compound(dst, region, block, references);
    } else if (block.motionMode === LOCALWARP && Math.min(region.width, region.height) >= 8) {
      predictor.warp(dst, region, references[block.ref0], this.warp);
    } else {
      predictor.translate(dst, region, references[block.ref0], block.mv0, block.interpFilter);
      if (block.motionMode === OBMC)
        predictor.blendNeighbors(dst, region, block, this.signalling.neighbors, references);
    }
    return dst;
  }
}
