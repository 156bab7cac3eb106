import * as cdf from '../../syntax/tables/cdf-offsets';
import { PRED_SIZE, PRED_STRIDE } from '../layout';
import { Region } from '../reconstruct/inter';
import { Effort, Switches } from '../switches';
import { Block } from '../syntax/block';
import { DC_PRED, LAST_FRAME, NO_FRAME } from '../syntax/constants';
import { writeSkip } from '../syntax/modes';
import { isCodable, mvColumn, mvRow, packMv, WHOLE_SAMPLES, writeMv } from '../syntax/mv';
import { MotionContext, MvSources } from '../syntax/mv-sources';
import { MvStack } from '../syntax/mv-stack';
import { BIT, SymbolSink } from '../syntax/symbols';
import { CopyFinder } from './copy-finder';
import { IntraSearch } from './intra';
import { MotionTrial } from './motion-trial';
import { ResidualCoder } from './residual-coder';

/** INTRABC_DELAY_SB64: a copy may not come from this many superblocks before the current one. */
const DELAY = 4;
/** How many windows of a block are looked up, at most. */
const MAX_WINDOWS = 3;
/** Intra modes are not tried where a copy costs fewer bits than this. */
const GOOD_COPY_BITS = 16;

/** The search of a key frame whose blocks may be copies of earlier parts of it. */
export class CopySearch extends IntraSearch {
  private readonly finder: CopyFinder;
  private readonly trial: MotionTrial;
  private readonly sources: MvSources;
  private readonly stack: MvStack;
  private readonly region: Region = new Region();
  /** The address of the bilinear filter for half a sample. */
  private readonly halfFilter: i32;
  /** For the block at hand: the vector that its own is coded against, and the best one so far with its score. */
  private predicted: i32 = 0;
  private bestMv: i32 = 0;
  private bestScore: f64 = 0;

  constructor(coder: ResidualCoder, switches: Switches) {
    super(coder, switches);
    const halfFilter = coder.context.reserveZeros(16);
    coder.machine.i16[(halfFilter >> 1) + 3] = 64;
    coder.machine.i16[(halfFilter >> 1) + 4] = 64;
    this.halfFilter = halfFilter;
    this.finder = new CopyFinder(coder);
    this.trial = new MotionTrial(coder);
    const motion = new MotionContext(new Int32Array(8), null, false);
    this.sources = new MvSources(coder.tile, motion);
    this.stack = new MvStack(coder.tile, motion, LAST_FRAME, NO_FRAME);
  }

  override finishSuperblock(row: i32, column: i32): void {
    this.finder.addSuperblock(4 * column, 4 * row);
  }

  override estimate(block: Block, parent: Block | null): f64 {
    const { trial, coder } = this;
    const bit = BIT * coder.lambda;
    coder.exact = false;
    const copyCost = this.tryCopy(block, this.switches.estimate, parent ? parent.mvHints : 0);
    if (copyCost > GOOD_COPY_BITS * bit) {
      const cost = super.estimate(block, parent) + this.flagCost();
      if (cost < copyCost) return cost;
    }
    trial.apply(block);
    this.bits = copyCost / bit;
    return copyCost;
  }

  override decide(block: Block): void {
    const { trial, coder } = this;
    const effort = this.switches.decide;
    coder.exact = true;
    const copyCost = this.tryCopy(block, effort, block.mvHints);
    if (copyCost > GOOD_COPY_BITS * BIT * coder.lambda) {
      this.survey(block, effort, true);
      if (this.choose(block, effort) + this.flagCost() < copyCost) return;
      // The intra trial has replaced the residuals.
      this.measure(block, effort);
    }
    trial.apply(block);
    trial.reconstruct(block);
  }

  override writeModes(sink: SymbolSink, block: Block): void {
    sink.symbol(cdf.INTRABC, 0, 2, block.isInter ? 1 : 0);
    if (block.isInter) writeMv(sink, block.mv0, this.predicted, WHOLE_SAMPLES);
    else super.writeModes(sink, block);
  }

  /** The cost of the flags that an intra block has, and that a copy's cost includes. */
  private flagCost(): f64 {
    const { counter, tile, lambda } = this.coder;
    writeSkip(counter, tile, false);
    counter.symbol(cdf.INTRABC, 0, 2, 0);
    return lambda * counter.take();
  }

  /** Leaves the best copy in the trial and its vector as the block's hint, and the block intra. Returns the cost. */
  private tryCopy(block: Block, effort: Effort, hint: i32): f64 {
    const { stack } = this;
    block.makeIntra();
    // Smaller blocks share their chroma, and have other rules for their vectors.
    if (Math.min(block.widthLog2, block.heightLog2) < 3) return Infinity;
    this.sources.find(block);
    stack.find(block, this.sources);
    const isTopRow = block.row - 16 < this.coder.tile.bounds.top;
    const fallback = isTopRow ? packMv(0, -8 * 64 * (DELAY + 1)) : packMv(-8 * 64, 0);
    this.predicted = stack.mvs0[0] || stack.mvs0[1] || fallback;
    this.bestScore = Infinity;
    for (let i = 0; i < Math.min(stack.count, 4); i++) this.consider(block, stack.mvs0[i]);
    this.consider(block, hint);
    this.lookUp(block, effort.copyCandidates);
    if (this.bestScore === Infinity) return Infinity;
    block.mvHints = this.bestMv;
    this.measure(block, effort);
    block.makeIntra();
    return this.trial.cost;
  }

  /** Considers the places where some window of the block is found again. */
  private lookUp(block: Block, candidates: i32): void {
    const { finder } = this;
    const { x, y, width, height } = this.region.cover(block, 0, 0);
    const across = width >> 3;
    const count = across * (height >> 3);
    for (let i = 0, windows = 0; i < count && windows < MAX_WINDOWS; i++) {
      // An odd pace visits all windows, and spreads the first few over the block.
      const index = (i * (across + 3 + (across & 1))) & (count - 1);
      const left = x + 8 * (index % across);
      const top = y + 8 * ((index / across) | 0);
      let place = finder.first(left, top);
      if (place >= 0) windows++;
      for (let tried = 0; place >= 0 && tried < candidates; tried++, place = finder.next(place)) {
        const down = ((place / finder.width) | 0) - top;
        const right = (place % finder.width) - left;
        if (Math.max(Math.abs(down), Math.abs(right)) < 1 << 11) this.consider(block, packMv(8 * down, 8 * right));
      }
    }
  }

  private consider(block: Block, mv: i32): void {
    if (!this.isValid(block, mv) || !isCodable(mv, this.predicted)) return;
    const { machine, source, recon, lambda } = this.coder;
    const { x, y, width, height } = this.region.cover(block, 0, 0);
    const { stride } = source.planes[0];
    const from = recon.at(0, x + (mvColumn(mv) >> 3), y + (mvRow(mv) >> 3));
    const error = machine.sse(source.at(0, x, y), stride, from, stride, width, height);
    const score = this.coder.sampleWeight(0) * error + lambda * this.rateOf(mv);
    if (score >= this.bestScore) return;
    this.bestScore = score;
    this.bestMv = mv;
  }

  /** is_mv_valid(): a copy comes from inside the tile, and from well behind a wavefront. */
  private isValid({ row, column, rows, columns }: Block, mv: i32): boolean {
    const { bounds } = this.coder.tile;
    const top = 4 * row + (mvRow(mv) >> 3);
    const left = 4 * column + (mvColumn(mv) >> 3);
    const bottom = top + 4 * rows;
    const right = left + 4 * columns;
    if (top < 4 * bounds.top || left < 4 * bounds.left || bottom > 4 * bounds.bottom || right > 4 * bounds.right)
      return false;
    const rowsBack = (row >> 4) - ((bottom - 1) >> 6);
    const columnsBack = (column >> 4) - ((right - 1) >> 6);
    const perRow = (bounds.right - bounds.left + 15) >> 4;
    return rowsBack >= 0 && rowsBack * Math.min(perRow, DELAY + 1) + columnsBack > DELAY;
  }

  private rateOf(mv: i32): i32 {
    const { counter } = this.coder;
    counter.symbol(cdf.INTRABC, 0, 2, 1);
    writeMv(counter, mv, this.predicted, WHOLE_SAMPLES);
    return counter.take();
  }

  /** Codes the block as a copy by the best vector. */
  private measure(block: Block, effort: Effort): void {
    const { trial, bestMv } = this;
    const { machine, recon, context } = this.coder;
    block.ref0 = LAST_FRAME;
    block.mv0 = bestMv;
    block.yMode = block.uvMode = DC_PRED;
    trial.begin(effort);
    for (let plane = 0; plane < trial.planes; plane++) {
      const { stride, shift } = recon.planes[plane];
      const { x, y, width, height } = this.region.cover(block, plane, shift);
      const across = mvColumn(bestMv) >> 3;
      const down = mvRow(bestMv) >> 3;
      machine.convolve(
        trial.preds + plane * PRED_SIZE,
        PRED_STRIDE,
        recon.at(plane, x + (across >> shift), y + (down >> shift)),
        stride,
        width,
        height,
        across & shift ? this.halfFilter : 0,
        down & shift ? this.halfFilter : 0,
        (1 << context.bitDepth) - 1,
        0,
        context.work,
      );
    }
    trial.code(block, this.rateOf(bestMv), false);
    trial.chooseTransforms(block, effort);
  }
}
