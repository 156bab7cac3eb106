import { PRED_SIZE } from '../../layout';
import { Effort } from '../../switches';
import { Block } from '../../syntax/block';
import { NEAREST_NEWMV, NEWMV, NO_FRAME, SIMPLE } from '../../syntax/constants';
import { mvColumn, mvRow, NO_MV } from '../../syntax/mv';
import { BIT } from '../../syntax/symbols';
import { MAX_TRIED_BLOCKS } from '../block-pool';
import { ResidualCoder } from '../residual-coder';
import { Shortlist, SHORTLIST_LENGTH } from '../shortlist';
import { InterFrame } from './frame';
import { MotionFinder, nudge } from './motion-search';
import { Predictions } from './predictions';
import { SatdCache } from './satd-cache';
import { Scoreboard } from './scoreboard';
import { Signalling } from './signalling';
import { Target } from './target';

/** The square of a typical residual's SATD, over its area and its squared error. */
const SATD_PER_ERROR = 1.3;

/** How much worse than the best a score may be for smaller blocks to search its reference, or to refine its pair. */
const REFERENCE_MARGIN = 1.15;
const PAIR_MARGIN = 1.05;

/** Room for a vector to each reference. */
const HINTS_SIZE = 32;

/** Finds the vectors worth trying for a block, and ranks them by the SATD of luma plus their rate. */
export class InterSurvey {
  /** Its buffers are indices into `candidates`. */
  readonly shortlist: Shortlist = new Shortlist(0, 1);
  readonly candidates: Array<Block> = new Array<Block>(SHORTLIST_LENGTH + 1);
  /** By reference: the best vector on its own, and its score. */
  readonly bestMvs: Int32Array = new Int32Array(8);
  readonly bestScores: Float64Array = new Float64Array(8);
  private readonly coder: ResidualCoder;
  private readonly frame: InterFrame;
  private readonly signalling: Signalling;
  private readonly target: Target;
  private readonly predictions: Predictions;
  private readonly satds: SatdCache;
  private readonly finder: MotionFinder;
  private block: Block = new Block();
  /** Whether scores come from the squared error, which is quicker, brought to the scale of a SATD. */
  private squared: boolean = false;
  /** If so, the error of the candidate scored last, and of the best one. */
  private error: f64 = 0;
  private leastError: f64 = 0;

  private readonly blend: i32;
  /** The address of the hints of the blocks that a superblock tries. */
  private readonly hints: i32;
  private readonly scored: Scoreboard = new Scoreboard();
  /** The best pair of vectors for the pair of references at hand. */
  private pairMv0: i32 = 0;
  private pairMv1: i32 = 0;
  private pairScore: f64 = 0;

  constructor(coder: ResidualCoder, frame: InterFrame, signalling: Signalling) {
    this.coder = coder;
    this.frame = frame;
    this.signalling = signalling;
    const target = new Target(coder.context, coder.source);
    this.target = target;
    const predictions = new Predictions(frame, target.region);
    this.predictions = predictions;
    this.satds = new SatdCache(frame.predictor, target, predictions);
    this.finder = new MotionFinder(frame.predictor, target);
    this.blend = coder.context.reserve(PRED_SIZE);
    this.hints = coder.context.reserve(MAX_TRIED_BLOCKS * HINTS_SIZE);
    for (let i = 0; i <= SHORTLIST_LENGTH; i++) this.candidates[i] = new Block();
  }

  /** Turns to a block, whose motion it will overwrite. Any motion that it has is the first candidate. */
  begin(block: Block, effort: Effort): void {
    this.block = block;
    this.target.region.cover(block, 0, 0, block.widthLog2 >= effort.sparseFromLog2 ? 1 : 0);
    this.target.locate();
    this.predictions.locate();
    this.scored.clear();
    this.pairScore = Infinity;
    for (let reference = 0; reference < 8; reference++) this.bestScores[reference] = Infinity;
    this.shortlist.clear(Math.max(effort.interTrials, 1));
    this.squared = effort.interTrials === 0;
    this.finder.lambda = Math.ceil(0.5 * BIT * this.coder.satdLambda);
    block.interpFilter = 0;
    block.motionMode = SIMPLE;
    block.skipMode = false;
    if (block.isInter) this.score(block.ref0, block.ref1, block.mv0, block.mv1);
  }

  /** Scores the likeliest candidate of all. */
  scoreNearest(): void {
    const { pairs, singles } = this.frame.setup;
    const stack = pairs[0] ? this.signalling.stack(pairs[0], pairs[1]) : this.signalling.stack(singles[0], NO_FRAME);
    this.score(stack.ref0, stack.ref1, stack.mvs0[0], stack.mvs1[0]);
  }

  /** The best candidate so far. */
  get best(): Block {
    return this.candidates[this.shortlist.buffers[0]];
  }

  /** The squared error in luma of the best candidate so far. */
  bestError(): f64 {
    if (this.squared) return this.leastError;
    const { ref0, ref1, mv0, mv1 } = this.best;
    return this.target.error(this.predict(ref0, ref1, mv0, mv1));
  }

  /** Searches the references for which `hints` has a vector, or all, and leaves the block hints of its own. */
  search(effort: Effort, hints: i32, settled: boolean): void {
    const { singles, pairs } = this.frame.setup;
    const { bestScores, bestMvs, block } = this;
    const words = this.coder.machine.i32;
    let best = Infinity;
    for (let i = 0; singles[i]; i++) {
      const reference = singles[i];
      const hint = hints && words[(hints >> 2) + reference];
      if (hint === NO_MV) continue;
      this.searchSingle(reference, hint, effort, settled);
      best = Math.min(best, bestScores[reference]);
    }
    block.mvHints = this.hints + block.serial * HINTS_SIZE;
    const own = block.mvHints >> 2;
    // The references of the likeliest candidate are never dropped.
    const essential = pairs[0] ? 2 : 1;
    for (let i = 0; singles[i]; i++) {
      const isKept = i < essential || bestScores[singles[i]] < REFERENCE_MARGIN * best;
      words[own + singles[i]] = isKept ? bestMvs[singles[i]] : NO_MV;
    }
    for (let i = 0; pairs[i]; i += 2) {
      if (words[own + pairs[i]] !== NO_MV && words[own + pairs[i + 1]] !== NO_MV)
        this.searchPair(pairs[i], pairs[i + 1], effort);
    }
  }

  /** The luma prediction of a candidate for the block at hand, or 0 if the survey has none that will do. */
  knownPrediction({ ref0, ref1, mv0, mv1 }: Block, roughPairs: boolean): i32 {
    return (ref1 && !roughPairs) || this.target.region.sparse ? 0 : this.predict(ref0, ref1, mv0, mv1);
  }

  /** The SATD of a luma prediction plus a priced rate. */
  scoreOf(pred: i32, rate: i32): f64 {
    const { target } = this;
    const price = this.coder.satdLambda * rate;
    if (!this.squared) return price + target.satd(pred);
    this.error = target.error(pred);
    return Math.sqrt(SATD_PER_ERROR * target.region.width * target.region.height * this.error) + price;
  }

  private searchSingle(reference: i32, hint: i32, effort: Effort, settled: boolean): void {
    const { finder, bestMvs } = this;
    const stack = this.signalling.stack(reference, NO_FRAME);
    for (let i = 0; i < Math.min(Math.max(stack.count, 2), effort.stackTrials); i++)
      this.score(reference, NO_FRAME, stack.mvs0[i], 0);
    if (settled) {
      this.score(reference, NO_FRAME, hint, 0);
    } else {
      finder.begin(this.frame.references[reference], stack.mvs0[0]);
      finder.consider(bestMvs[reference]);
      const guess = this.guess(reference);
      if (!isNear(hint, bestMvs[reference])) finder.consider(hint);
      if (!isNear(guess, bestMvs[reference])) finder.consider(guess);
      const found = finder.descend(this.block.longSideLog2 > 4 ? 2 : 1);
      if (!isNear(found, bestMvs[reference])) this.score(reference, NO_FRAME, isNear(found, hint) ? hint : found, 0);
    }
    for (let i = 0; i < effort.motionSteps; i++) {
      const mv = bestMvs[reference];
      const pred = this.predict(reference, NO_FRAME, mv, 0);
      this.score(reference, NO_FRAME, finder.step(mv, pred, pred, 1, this.frame.unit), 0);
      if (bestMvs[reference] === mv) break;
    }
  }

  private searchPair(ref0: i32, ref1: i32, effort: Effort): void {
    const stack = this.signalling.stack(ref0, ref1);
    const { bestMvs } = this;
    this.pairScore = Infinity;
    for (let i = 0; i < Math.min(stack.count, effort.stackTrials); i++)
      this.scorePair(ref0, ref1, stack.mvs0[i], stack.mvs1[i]);
    const { pairMv0, pairMv1 } = this;
    this.scorePair(ref0, ref1, bestMvs[ref0], bestMvs[ref1]);
    this.scorePair(ref0, ref1, pairMv0, bestMvs[ref1]);
    this.scorePair(ref0, ref1, bestMvs[ref0], pairMv1);
    if (this.pairScore > PAIR_MARGIN * this.shortlist.scores[0]) return;
    for (let i = 0; i < effort.pairSteps; i++) {
      const before = this.pairScore;
      for (let side = 0; side < 2; side++) {
        const mv0 = this.pairMv0;
        const mv1 = this.pairMv1;
        const pred = this.predict(ref0, ref1, mv0, mv1);
        const moved = side
          ? this.finder.step(mv1, pred, this.predictions.single(ref1, mv1), 2, this.frame.unit)
          : this.finder.step(mv0, pred, this.predictions.single(ref0, mv0), 2, this.frame.unit);
        this.scorePair(ref0, ref1, side ? mv0 : moved, side ? moved : mv1);
      }
      if (this.pairScore === before) break;
    }
  }

  /** Tries the vectors next to those of the best candidate, if it codes any. */
  polish(): void {
    const { ref0, ref1, yMode } = this.best;
    if (yMode !== NEWMV && yMode < NEAREST_NEWMV) return;
    for (let i = 0, count = ref1 ? 8 : 4; i < count; i++) {
      const { mv0, mv1 } = this.best;
      const step = i & 1 ? this.frame.unit : -this.frame.unit;
      const moved = nudge(i & 4 ? mv1 : mv0, i & 2 ? step : 0, i & 2 ? 0 : step);
      this.score(ref0, ref1, i & 4 ? mv0 : moved, i & 4 ? moved : mv1);
    }
  }

  /** The look-ahead's vector at the block's centre, stretched to a reference. */
  private guess(reference: i32): i32 {
    const { pastGuide, futureGuide, distances } = this.frame.setup;
    const { width, height } = this.coder.source.planes[0];
    const { region } = this.target;
    const { vectors, distance } = distances[reference] < 0 ? futureGuide : pastGuide;
    const row = Math.min(region.y + (region.height >> 1), height - 1) >> 4;
    const at =
      (vectors >> 1) + 2 * (row * ((width + 15) >> 4) + (Math.min(region.x + (region.width >> 1), width - 1) >> 4));
    const scale = (2 * distances[reference]) / distance;
    const shorts = this.coder.machine.i16;
    return nudge(0, Math.trunc(scale * shorts[at + 1]) | 0, Math.trunc(scale * shorts[at]) | 0);
  }

  /** The luma prediction with the regular filter. For a pair it is the mean of two, and lasts until the next. */
  private predict(ref0: i32, ref1: i32, mv0: i32, mv1: i32): i32 {
    const { predictions } = this;
    predictions.makeRoom();
    const first = predictions.single(ref0, mv0);
    return ref1 ? predictions.average(this.blend, first, predictions.single(ref1, mv1)) : first;
  }

  private scorePair(ref0: i32, ref1: i32, mv0: i32, mv1: i32): void {
    const score = this.score(ref0, ref1, mv0, mv1);
    if (score >= this.pairScore) return;
    this.pairScore = score;
    this.pairMv0 = mv0;
    this.pairMv1 = mv1;
  }

  private score(ref0: i32, ref1: i32, mv0: i32, mv1: i32): f64 {
    const { block, scored, signalling, shortlist } = this;
    const known = scored.find(ref0 + 8 * ref1, mv0, mv1);
    if (known >= 0) return known;
    block.ref0 = ref0;
    block.ref1 = ref1;
    block.mv0 = mv0;
    block.mv1 = mv1;
    const isCached = !this.squared && !this.target.region.sparse;
    let score: f64 = isCached
      ? this.satds.satdOf(ref0, ref1, mv0, mv1)
      : this.scoreOf(this.predict(ref0, ref1, mv0, mv1), 0);
    // A candidate that would lose even if it were free needs no rate.
    if (score < Math.max(shortlist.threshold, ref1 ? this.pairScore : this.bestScores[ref0])) {
      const rate = signalling.name(block);
      score += this.coder.satdLambda * (signalling.fitsSkipMode(block) ? rate >> 1 : rate);
    }
    scored.add(ref0 + 8 * ref1, mv0, mv1, score);
    if (!ref1 && score < this.bestScores[ref0]) {
      this.bestScores[ref0] = score;
      this.bestMvs[ref0] = mv0;
    }
    if (score < shortlist.threshold) {
      this.candidates[shortlist.spare].copyMotion(block);
      shortlist.offer(0, score);
      this.leastError = this.error;
    }
    return score;
  }
}

/** Whether two vectors are less than a sample apart. */
function isNear(a: i32, b: i32): boolean {
  return Math.abs(mvRow(a) - mvRow(b)) < 7 && Math.abs(mvColumn(a) - mvColumn(b)) < 7;
}
