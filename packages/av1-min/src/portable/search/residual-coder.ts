import { Context } from '../context';
import { COEFS_SIZE, PRED_SIZE, PRED_STRIDE } from '../layout';
import { Picture } from '../reconstruct/picture';
import { TransformPlans } from '../reconstruct/transform-plans';
import { FrameSetup } from '../setup';
import { Block } from '../syntax/block';
import { CoefficientContexts } from '../syntax/coefficient-contexts';
import { writeAllZero } from '../syntax/coefficients';
import { DCT_DCT } from '../syntax/constants';
import { SUMS_LENGTH, SUMS_MARGIN } from '../syntax/level-contexts';
import { Residual } from '../syntax/residual';
import { txClassOf } from '../syntax/scan';
import { BIT, RateCounter } from '../syntax/symbols';
import { Tile } from '../syntax/tile';
import { writeTxType } from '../syntax/transform';
import { Importance } from './importance';
import { Quantiser } from './quantiser';
import { RateTables } from './rate-tables';
import { Weightings } from './weightings';

/** Transform types in the order in which they are worth trying. */
const INTRA_TYPE_ORDER: readonly i32[] = [0, 3, 1, 2, 11, 10, 9];
const INTER_TYPE_ORDER: readonly i32[] = [0, 3, 6, 7, 8, 9, 10, 11, 1, 2, 4, 5, 12, 13, 14, 15];

/** How much of a modelled coefficient's cost counts as rate. */
const MODELLED_LEVEL_RATE = 4 * BIT;

/** Quantises and reconstructs the transform blocks of a tile, and holds what every search prices its choices with. */
export class ResidualCoder {
  readonly context: Context;
  readonly machine: Machine;
  readonly plans: TransformPlans;
  readonly tile: Tile;
  readonly source: Picture;
  readonly recon: Picture;
  readonly counter: RateCounter;
  readonly rates: RateTables;
  /** For each plane, as the blocks written so far have left them. */
  readonly contexts: Array<CoefficientContexts> = new Array<CoefficientContexts>(3);
  /** For each plane, the best residual found for the current block, and room to try another. */
  readonly best: Array<Residual> = new Array<Residual>(3);
  readonly trial: Array<Residual> = new Array<Residual>(3);
  /** The address of a table of level sums. */
  readonly sums: i32;
  /** What a unit of rate is worth in squared error, and in SATD. */
  lambda: f64 = 0;
  satdLambda: f64 = 0;
  /** The former where importance is 1. */
  plainLambda: f64 = 0;
  /** Whether trials are quantised, or their cost only modelled. */
  exact: boolean = true;
  private readonly trialContexts: Array<CoefficientContexts> = new Array<CoefficientContexts>(3);
  private readonly quantiser: Quantiser;
  private readonly weightings: Weightings;
  private readonly importance: Importance;
  private superblockQIndex: i32 = 0;
  private coefs: i32;
  private spareCoefs: i32;

  constructor(context: Context, tile: Tile, setup: FrameSetup) {
    const { source, recon, emphasis } = setup;
    const { machine, places, geometry } = context;
    this.context = context;
    this.machine = machine;
    this.plans = new TransformPlans(machine, places);
    this.tile = tile;
    this.source = new Picture(geometry, source);
    this.recon = new Picture(geometry, recon);
    this.counter = new RateCounter(machine, places);
    this.rates = new RateTables(context);
    this.quantiser = new Quantiser(context, tile.tools);
    this.weightings = new Weightings(context, setup);
    this.importance = new Importance(machine, tile, emphasis);
    this.coefs = context.reserve(COEFS_SIZE);
    this.spareCoefs = context.reserve(COEFS_SIZE);
    this.sums = context.reserveZeros(2 * SUMS_LENGTH) + 2 * SUMS_MARGIN;
    for (let plane = 0; plane < 3; plane++) {
      this.contexts[plane] = new CoefficientContexts(tile, plane);
      this.trialContexts[plane] = new CoefficientContexts(tile, plane);
      this.best[plane] = new Residual(plane, context.reserve(PRED_SIZE));
      this.trial[plane] = new Residual(plane, context.reserve(PRED_SIZE));
    }
  }

  /** Takes a superblock's quantiser, and the squared error that a bit is worth where importance is 1. */
  startSuperblock(qIndex: i32, lambda: f64): void {
    this.superblockQIndex = qIndex;
    this.plainLambda = lambda / BIT;
    this.rates.refresh();
  }

  /** Turns to a block, and gives it its segment. Returns its importance, which makes its costs comparable to others'. */
  enter(block: Block): f64 {
    const { tile } = this;
    tile.enter(block);
    const importance = this.importance.of(block);
    if (tile.hasSegments) block.segment = this.importance.segmentOf(block, importance);
    this.lambda = this.plainLambda / importance;
    this.satdLambda = (2 * Math.sqrt(BIT * this.lambda)) / BIT;
    this.quantiser.set(
      tile.hasSegments ? tile.tools.segmentQIndices[block.segment] : this.superblockQIndex,
      BIT * this.lambda,
    );
    return importance;
  }

  /** See {@link Weightings.sampleWeight}. */
  sampleWeight(plane: i32): f64 {
    return this.weightings.sampleWeight(plane);
  }

  /** Distortion plus priced rate. */
  costOf({ distortion, rate }: Residual): f64 {
    return distortion + this.lambda * rate;
  }

  /** Starts a trial of one plane of a block. */
  begin(block: Block, plane: i32): Residual {
    const residual = this.trial[plane];
    residual.layOut(this.tile, block);
    if (residual.count > 1) this.trialContexts[plane].copy(this.contexts[plane], residual);
    return residual;
  }

  /** Makes a plane's trial its best residual. */
  accept(plane: i32): void {
    const residual = this.trial[plane];
    this.trial[plane] = this.best[plane];
    this.best[plane] = residual;
  }

  /**
   * Adds a transform block to a trial, with the most promising of `count` types, of which `likely` is the first. Unless
   * `exact` is on, the cost is modelled and there are no levels.
   */
  quantise(block: Block, residual: Residual, index: i32, pred: i32, likely: i32, count: i32): void {
    const { counter, machine, quantiser } = this;
    const { plane } = residual;
    const contexts = residual.count > 1 ? this.trialContexts[plane] : this.contexts[plane];
    const context = contexts.allZeroContext(residual, index);
    const levels = residual.levelsAt(index);
    const exact = this.exact || this.tile.lossless;

    const type = this.chooseType(block, residual, index, pred, likely, count);
    const plan = this.plans.planOf(residual.txWidthLog2, residual.txHeightLog2, type);
    const dropped = this.droppedEnergy(residual, index, pred, plan);
    const steps = quantiser.use(plane, this.weightings.of(residual, type));
    let eob = exact
      ? machine.quantise(
          levels,
          this.coefs,
          plan,
          steps,
          this.rates.levels(residual),
          this.rates.eobs(residual, txClassOf(type)),
          this.sums,
        )
      : machine.appraise(this.coefs, plan, steps);
    let distortion = quantiser.energy + dropped;
    writeAllZero(counter, residual, context, true);
    let rate = counter.take();
    if (eob) {
      writeAllZero(counter, residual, context, false);
      if (plane === 0) writeTxType(counter, block, residual.txTypeSet, type);
      const levelRate = exact ? quantiser.rate : MODELLED_LEVEL_RATE * eob;
      const codedRate = counter.take() + levelRate;
      const gain = quantiser.gain + (exact ? 0 : this.lambda * levelRate);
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
    const total = eob && exact ? quantiser.total : eob;
    contexts.update(residual, index, total, eob && machine.i16[levels >> 1]);
  }

  /** Writes what a decoder makes of a transform block into the reconstruction. */
  reconstruct(residual: Residual, index: i32, pred: i32): void {
    const { machine, plans, quantiser } = this;
    const { bitDepth, work } = this.context;
    const { plane, txWidthLog2, txHeightLog2 } = residual;
    const { stride } = this.recon.planes[plane];
    const dst = addressOf(this.recon, residual, index);
    if (this.tile.lossless) {
      machine.copyBlock(dst, stride, addressOf(this.source, residual, index), stride, 4, 4);
    } else if (residual.eobs[index] === 0) {
      machine.copyBlock(dst, stride, pred, PRED_STRIDE, 1 << txWidthLog2, 1 << txHeightLog2);
    } else {
      const plan = plans.planOf(txWidthLog2, txHeightLog2, residual.txTypes[index]);
      const levels = residual.levelsAt(index);
      const eob = residual.eobs[index];
      const steps = quantiser.use(plane, this.weightings.of(residual, residual.txTypes[index]));
      while (!machine.reconstruct(dst, stride, pred, levels, eob, plan, steps, bitDepth, work)) {
        this.weaken(levels, eob);
      }
    }
  }

  /** Shrinks levels whose inverse transform overflows. The last one stays, and with it the transform type. */
  private weaken(address: i32, eob: i32): void {
    const levels = this.machine.shortsAt(address);
    const sign = levels[eob - 1] < 0 ? -1 : 1;
    for (let i = 0; i < eob; i++) levels[i] = ((15 * levels[i]) / 16) | 0;
    if (levels[eob - 1] === 0) levels[eob - 1] = sign;
  }

  /** Leaves the coefficients of the type that it returns in `coefs`. */
  private chooseType(block: Block, residual: Residual, index: i32, pred: i32, likely: i32, count: i32): i32 {
    const { machine, plans, quantiser } = this;
    const { bitDepth, work } = this.context;
    const { plane, txTypeSet } = residual;
    const src = addressOf(this.source, residual, index);
    const { stride } = this.source.planes[plane];
    if (this.tile.lossless) {
      machine.forwardWalshHadamard(this.coefs, src, stride, pred);
      return DCT_DCT;
    }
    const order = block.isInter ? INTER_TYPE_ORDER : INTRA_TYPE_ORDER;
    let best = likely;
    let bestCost = Infinity;
    for (let type = likely, next = 0, tried = 1; ; tried++) {
      const coefs = this.spareCoefs;
      const plan = plans.planOf(residual.txWidthLog2, residual.txHeightLog2, type);
      machine.forwardTransform(coefs, src, stride, pred, plan, bitDepth, work);
      let cost: f64 = 0;
      if (count > 1 && txTypeSet.length > 1) {
        const steps = quantiser.use(plane, this.weightings.of(residual, type));
        if (machine.appraise(coefs, plan, steps) === 0 && tried === 1) count = 1;
        writeTxType(this.counter, block, txTypeSet, type);
        cost = quantiser.energy - quantiser.gain + this.lambda * this.counter.take();
      }
      if (cost < bestCost) {
        best = type;
        bestCost = cost;
        this.spareCoefs = this.coefs;
        this.coefs = coefs;
      }
      if (tried >= count || tried === txTypeSet.length) break;
      while (order[next] === likely || !txTypeSet.includes(order[next])) next++;
      type = order[next++];
    }
    return best;
  }

  /** The weighted error in the frequencies that a transform with a side of 64 has dropped from `coefs`. */
  private droppedEnergy(residual: Residual, index: i32, pred: i32, plan: i32): f64 {
    const { machine, quantiser, weightings, source } = this;
    const { txWidthLog2, txHeightLog2 } = residual;
    if (txWidthLog2 < 6 && txHeightLog2 < 6) return 0;
    const src = addressOf(source, residual, index);
    const all = machine.sse(src, source.planes[0].stride, pred, PRED_STRIDE, 1 << txWidthLog2, 1 << txHeightLog2);
    machine.appraise(this.coefs, plan, quantiser.use(0, weightings.flat));
    return (all - quantiser.energy) * (weightings.isFlat ? 1 : weightings.droppedWeight);
  }
}

/** Where a transform block begins in a picture. */
function addressOf(picture: Picture, residual: Residual, index: i32): i32 {
  if (index === 0) return picture.at(residual.plane, residual.x, residual.y);
  return picture.at(residual.plane, residual.x + residual.offsetX(index), residual.y + residual.offsetY(index));
}
