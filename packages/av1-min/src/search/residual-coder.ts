import {
  COEF_STRIDE,
  PRED_SIZE,
  PRED_STRIDE,
  QUANT_AC,
  QUANT_DC,
  QUANT_ENERGY,
  QUANT_GAIN,
  QUANT_LAMBDA,
  QUANT_MODEL,
  QUANT_RATE,
  QUANT_SIZE,
  QUANT_TOTAL,
} from '../layout';
import { acStep, dcStep } from '../quantizer';
import type { Picture } from '../reconstruct/picture';
import type { Block } from '../syntax/block';
import { CoefficientContexts } from '../syntax/coefficient-contexts';
import { writeAllZero } from '../syntax/coefficients';
import { DCT_DCT } from '../syntax/constants';
import { levelSums } from '../syntax/level-sums';
import { Residual } from '../syntax/residual';
import { txClassOf } from '../syntax/scan';
import { BIT, RateCounter } from '../syntax/symbols';
import type { Tile } from '../syntax/tile';
import { writeTxType } from '../syntax/transform';
import type { Workspace } from '../workspace';
import { RateTables } from './rate-tables';

/** Transform types in the order in which they are worth trying. */
const INTRA_TYPE_ORDER = [0, 3, 1, 2, 11, 10, 9];
const INTER_TYPE_ORDER = [0, 3, 6, 7, 8, 9, 10, 11, 1, 2, 4, 5, 12, 13, 14, 15];

/** Coefficients have eight times the orthonormal scale. */
const COEF_ENERGY = 64;
const COEFS_SIZE = 32 * COEF_STRIDE * 4;
/** How much of a modelled coefficient's cost counts as rate. */
const MODELLED_LEVEL_RATE = 4 * BIT;

/** The squared error that one bit is worth, at a quantiser index. */
export function lambdaOf(qIndex: number, bitDepth: number): number {
  // Without loss it only weighs the rate of modes against a SATD.
  if (qIndex === 0) return 2;
  return 0.08 * (acStep(qIndex, bitDepth) / 8) ** 2;
}

/** Quantises and reconstructs the transform blocks of a tile, and holds what every search prices its choices with. */
export class ResidualCoder {
  readonly workspace: Workspace;
  readonly tile: Tile;
  readonly source: Picture;
  readonly recon: Picture;
  readonly counter: RateCounter;
  readonly rates: RateTables;
  /** For each plane, as the blocks written so far have left them. */
  readonly contexts: CoefficientContexts[];
  /** For each plane, the best residual found for the current block, and room to try another. */
  readonly best: Residual[];
  readonly trial: Residual[];
  /** What a unit of rate is worth in squared error, and in SATD. */
  lambda = 0.5;
  satdLambda = 0.5;
  /** Whether trials are quantised, or their cost only modelled. */
  exact = true;
  private readonly trialContexts: CoefficientContexts[];
  private readonly quantizer: number;
  private coefs: number;
  private spareCoefs: number;
  private readonly sums: number;

  constructor(workspace: Workspace, tile: Tile, source: Picture, recon: Picture) {
    this.workspace = workspace;
    this.tile = tile;
    this.source = source;
    this.recon = recon;
    this.counter = new RateCounter(tile.cdfs);
    this.rates = new RateTables(workspace, tile.cdfs);
    const planes = [0, 1, 2];
    this.contexts = planes.map((plane) => new CoefficientContexts(tile, plane));
    this.trialContexts = planes.map((plane) => new CoefficientContexts(tile, plane));
    const levels = workspace.buffer('levels', 6 * PRED_SIZE);
    this.best = planes.map((plane) => new Residual(plane, levels + plane * PRED_SIZE));
    this.trial = planes.map((plane) => new Residual(plane, levels + (3 + plane) * PRED_SIZE));
    this.quantizer = workspace.buffer('quantizer', QUANT_SIZE);
    this.coefs = workspace.buffer('coefficients', 2 * COEFS_SIZE);
    this.spareCoefs = this.coefs + COEFS_SIZE;
    this.sums = levelSums(workspace);
  }

  /** Sets the quantiser, and the squared error that a bit is worth. */
  setQuantizer(qIndex: number, lambda: number): void {
    const { heap, f64, bitDepth } = this.workspace;
    const { quantizer } = this;
    const { lossless } = this.tile;
    this.lambda = lambda / BIT;
    this.satdLambda = (2 * Math.sqrt(lambda)) / BIT;
    heap.i32[(quantizer + QUANT_DC) >> 2] = lossless ? 1 : dcStep(qIndex, bitDepth);
    heap.i32[(quantizer + QUANT_AC) >> 2] = lossless ? 1 : acStep(qIndex, bitDepth);
    const bit = COEF_ENERGY * lambda;
    f64[(quantizer + QUANT_LAMBDA) >> 3] = lossless ? 0 : bit / BIT;
    // A coefficient worth coding costs about 1.5 + 1.2 log2(1 + 0.4 c^2 / bit) bits, its remaining error included.
    heap.f32.set([0.4 / bit, (1.2 * bit) / 2 ** 23, 1.5 * bit], (quantizer + QUANT_MODEL) >> 2);
  }

  /** Distortion plus priced rate. */
  costOf({ distortion, rate }: Residual): number {
    return distortion + this.lambda * rate;
  }

  /** Starts a trial of one plane of a block. */
  begin(block: Block, plane: number): Residual {
    const residual = this.trial[plane];
    residual.layOut(this.tile, block);
    if (residual.count > 1) this.trialContexts[plane].copy(this.contexts[plane], residual);
    return residual;
  }

  /** Makes a plane's trial its best residual. */
  accept(plane: number): void {
    const residual = this.trial[plane];
    this.trial[plane] = this.best[plane];
    this.best[plane] = residual;
  }

  /**
   * Adds a transform block to a trial, with the most promising of `count` types, of which `likely` is the first. Unless
   * `exact` is on, the cost is modelled and there are no levels.
   */
  quantize(block: Block, residual: Residual, index: number, pred: number, likely: number, count: number): void {
    const { counter } = this;
    const { heap, f64, kernels } = this.workspace;
    const { plane } = residual;
    const contexts = residual.count > 1 ? this.trialContexts[plane] : this.contexts[plane];
    const context = contexts.allZeroContext(residual, index);
    const { quantizer } = this;
    const levels = residual.levelsAt(index);
    const exact = this.exact || this.tile.lossless;

    const type = this.chooseType(block, residual, index, pred, likely, count);
    const plan = this.workspace.plans.planOf(residual.txWidthLog2, residual.txHeightLog2, type);
    let eob = exact
      ? kernels.quantize(
          levels,
          this.coefs,
          plan,
          quantizer,
          this.rates.levels(residual),
          this.rates.eobs(residual, txClassOf(type)),
          this.sums,
        )
      : kernels.appraise(this.coefs, plan, quantizer);
    let distortion = this.energyOf(residual, index, pred);
    writeAllZero(counter, residual, context, true);
    let rate = counter.take();
    if (eob) {
      writeAllZero(counter, residual, context, false);
      if (plane === 0) writeTxType(counter, block, residual.txTypeSet, type);
      const levelRate = exact ? heap.i32[(quantizer + QUANT_RATE) >> 2] : MODELLED_LEVEL_RATE * eob;
      const codedRate = counter.take() + levelRate;
      const gain = f64[(quantizer + QUANT_GAIN) >> 3] / COEF_ENERGY + (exact ? 0 : this.lambda * levelRate);
      if (this.tile.lossless || gain > this.lambda * (codedRate - rate)) {
        rate = codedRate;
        distortion -= gain;
      } else eob = 0;
    }
    residual.eobs[index] = eob;
    residual.txTypes[index] = eob ? type : DCT_DCT;
    residual.rate += rate;
    if (!this.tile.lossless) residual.distortion += distortion;
    if (residual.count === 1) return;
    const total = eob && exact ? heap.i32[(quantizer + QUANT_TOTAL) >> 2] : eob;
    contexts.update(residual, index, total, eob && heap.i16[levels >> 1]);
  }

  /** Writes what a decoder makes of a transform block into the reconstruction. */
  reconstruct(residual: Residual, index: number, pred: number): void {
    const { kernels, plans, bitDepth, work } = this.workspace;
    const { plane, txWidthLog2, txHeightLog2 } = residual;
    const { stride } = this.recon.planes[plane];
    const dst = addressOf(this.recon, residual, index);
    if (this.tile.lossless) {
      kernels.copyBlock(dst, stride, addressOf(this.source, residual, index), stride, 4, 4);
    } else if (residual.eobs[index] === 0) {
      kernels.copyBlock(dst, stride, pred, PRED_STRIDE, 1 << txWidthLog2, 1 << txHeightLog2);
    } else {
      const plan = plans.planOf(txWidthLog2, txHeightLog2, residual.txTypes[index]);
      const levels = residual.levelsAt(index);
      const eob = residual.eobs[index];
      while (!kernels.reconstruct(dst, stride, pred, levels, eob, plan, this.quantizer, bitDepth, work)) {
        this.weaken(levels, eob);
      }
    }
  }

  /** Shrinks levels whose inverse transform overflows. The last one stays, and with it the transform type. */
  private weaken(address: number, eob: number): void {
    const levels = this.workspace.heap.i16.subarray(address >> 1, (address >> 1) + eob);
    const sign = Math.sign(levels[eob - 1]);
    levels.forEach((level, i) => (levels[i] = (15 * level) / 16));
    levels[eob - 1] ||= sign;
  }

  /** Leaves the coefficients of the type that it returns in `coefs`. */
  private chooseType(
    block: Block,
    residual: Residual,
    index: number,
    pred: number,
    likely: number,
    count: number,
  ): number {
    const { kernels, plans, f64, bitDepth, work } = this.workspace;
    const { plane, txTypeSet } = residual;
    const src = addressOf(this.source, residual, index);
    const { stride } = this.source.planes[plane];
    if (this.tile.lossless) {
      kernels.forwardWalshHadamard(this.coefs, src, stride, pred);
      return DCT_DCT;
    }
    const { quantizer } = this;
    const order = block.isInter ? INTER_TYPE_ORDER : INTRA_TYPE_ORDER;
    let best = likely;
    let bestCost = Infinity;
    for (let type = likely, next = 0, tried = 1; ; tried++) {
      const coefs = this.spareCoefs;
      const plan = plans.planOf(residual.txWidthLog2, residual.txHeightLog2, type);
      kernels.forwardTransform(coefs, src, stride, pred, plan, bitDepth, work);
      let cost = 0;
      if (count > 1 && txTypeSet.length > 1) {
        if (kernels.appraise(coefs, plan, quantizer) === 0 && tried === 1) count = 1;
        writeTxType(this.counter, block, txTypeSet, type);
        cost =
          (f64[(quantizer + QUANT_ENERGY) >> 3] - f64[(quantizer + QUANT_GAIN) >> 3]) / COEF_ENERGY +
          this.lambda * this.counter.take();
      }
      if (cost < bestCost) {
        best = type;
        bestCost = cost;
        this.spareCoefs = this.coefs;
        this.coefs = coefs;
      }
      if (tried >= count || tried === txTypeSet.length) return best;
      while (order[next] === likely || !txTypeSet.includes(order[next])) next++;
      type = order[next++];
    }
  }

  /** The squared error without a residual. The coefficients tell, unless a side of 64 has dropped some. */
  private energyOf(residual: Residual, index: number, pred: number): number {
    const { txWidthLog2, txHeightLog2, plane } = residual;
    if (txWidthLog2 < 6 && txHeightLog2 < 6)
      return this.workspace.f64[(this.quantizer + QUANT_ENERGY) >> 3] / COEF_ENERGY;
    const src = addressOf(this.source, residual, index);
    return this.workspace.kernels.sse(
      src,
      this.source.planes[plane].stride,
      pred,
      PRED_STRIDE,
      1 << txWidthLog2,
      1 << txHeightLog2,
    );
  }
}

/** Where a transform block begins in a picture. */
function addressOf(picture: Picture, residual: Residual, index: number): number {
  if (index === 0) return picture.at(residual.plane, residual.x, residual.y);
  return picture.at(residual.plane, residual.x + residual.offsetX(index), residual.y + residual.offsetY(index));
}
