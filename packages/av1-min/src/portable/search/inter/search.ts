import { logarithm } from '../../math';
import { Effort, Switches } from '../../switches';
import { Block } from '../../syntax/block';
import { LOCALWARP, NO_FRAME, OBMC, SHARP_FILTER, SMOOTH_FILTER } from '../../syntax/constants';
import { hasInterpFilter, writeIsInter, writeSkipFlags } from '../../syntax/inter-modes';
import { isWhole } from '../../syntax/mv';
import { Square } from '../../syntax/partition';
import { BIT, SymbolSink } from '../../syntax/symbols';
import { BlockSearch } from '../block-search';
import { IntraSearch } from '../intra';
import { ResidualCoder } from '../residual-coder';
import { InterFrame } from './frame';
import { Signalling, UNCODABLE } from './signalling';
import { InterSurvey } from './survey';
import { InterTrial } from './trial';

/** About what the modes of an intra block take, and the fewest bits of an inter block at which intra is surveyed. */
const INTRA_RATE = 12 * BIT;
const INTRA_BITS = 20;
/** The share of a block's distortion that splitting it might remove. */
const RECOVERABLE = 0.1;
/** In bits' worth for each sample, the squared error above which coding a residual starts to pay. */
const UNCODED_ERROR = 0.4;
/** How much worse than the best a score may be for a trial, for trying its motion modes, and for a trial of those. */
const TRIAL_MARGIN = 1.25;
const SINGLE_MARGIN = 1.2;
const MOTION_MODE_MARGIN = 1.03;

/** The search of an inter frame. Its first pass reconstructs nothing, so intra blocks are estimated from the source. */
export class InterSearch extends BlockSearch {
  private settled: boolean = false;
  private readonly coder: ResidualCoder;
  private readonly frame: InterFrame;
  private readonly switches: Switches;
  private readonly signalling: Signalling;
  private readonly survey: InterSurvey;
  private readonly trial: InterTrial;
  private readonly intra: IntraSearch;

  constructor(coder: ResidualCoder, frame: InterFrame, switches: Switches) {
    super();
    const signalling = new Signalling(coder.tile, coder.counter, frame);
    this.coder = coder;
    this.frame = frame;
    this.switches = switches;
    this.signalling = signalling;
    this.survey = new InterSurvey(coder, frame, signalling);
    this.trial = new InterTrial(coder, frame, signalling);
    this.intra = new IntraSearch(coder, switches);
  }

  mustSplit(_square: Square): boolean {
    return false;
  }

  estimate(block: Block, parent: Block | null): f64 {
    const { trial, intra, coder } = this;
    const effort = this.switches.estimate;
    coder.exact = false;
    this.surveyMotion(block, effort, parent ? parent.mvHints : 0, false);
    if (effort.interTrials === 0) return this.guessCost(block);
    this.chooseMotion(block, effort);
    this.bits = (trial.cost - trial.distortion + RECOVERABLE * trial.distortion) / (coder.lambda * BIT);
    if (!trial.best.skip && this.bits > INTRA_BITS) {
      const limit = this.survey.shortlist.scores[0];
      block.makeIntra();
      if (intra.survey(block, effort, false, limit) < limit) {
        const cost = intra.choose(block, effort) + this.intraPrefixCost();
        if (cost < trial.cost) return cost;
      }
    }
    trial.apply(block);
    return trial.cost;
  }

  decide(block: Block): void {
    const { trial, intra } = this;
    const effort = this.switches.decide;
    this.coder.exact = true;
    const wasIntra = !block.isInter;
    if (effort.settledBits === Infinity && !wasIntra) {
      this.signalling.begin(block);
      if (this.signalling.name(block) < UNCODABLE) return this.settle(block, effort);
    }
    this.surveyMotion(block, effort, block.mvHints, true);
    this.chooseMotion(block, effort);
    if (wasIntra) {
      block.makeIntra();
      intra.survey(block, effort, true);
      if (intra.choose(block, effort) + this.intraPrefixCost() < trial.cost) return;
      // The intra trial has replaced the residuals.
      block.copyMotion(trial.best);
      return this.settle(block, effort);
    }
    trial.apply(block);
    trial.reconstruct(block);
  }

  writeSkip(sink: SymbolSink, block: Block): void {
    writeSkipFlags(sink, this.coder.tile, block.skipMode, block.skip);
  }

  writeModes(sink: SymbolSink, block: Block): void {
    if (block.skipMode) return;
    if (block.isInter) return this.signalling.write(sink, block);
    writeIsInter(sink, this.coder.tile, false);
    this.intra.writeModes(sink, block);
  }

  /** Codes and reconstructs a block with the motion that it has. */
  private settle(block: Block, effort: Effort): void {
    const { trial } = this;
    block.skipMode = false;
    trial.begin(effort);
    trial.predictLuma(block);
    trial.measure(block);
    trial.chooseTransforms(block, effort);
    trial.apply(block);
    trial.reconstruct(block);
  }

  /** Takes the survey's word for the best candidate, and models the cost of its residual from the error alone. */
  private guessCost(block: Block): f64 {
    const { survey, coder } = this;
    const effort = this.switches.estimate;
    const bit = coder.lambda * BIT;
    const uncoded = UNCODED_ERROR * bit * block.area;
    const error = survey.bestError();
    const limit = survey.shortlist.scores[0];
    let share: f64 = 1;
    if (error > 2 * uncoded) {
      block.makeIntra();
      share = Math.min(this.intra.survey(block, effort, false, limit) / limit, 1);
    }
    if (share === 1) block.copyMotion(survey.best);
    const rate = block.isInter ? this.signalling.rate(block) : INTRA_RATE;
    const cost = uncoded * logarithm(1 + (share * share * error) / uncoded) + coder.lambda * rate;
    this.bits = (RECOVERABLE * cost) / bit;
    return cost;
  }

  private intraPrefixCost(): f64 {
    const { counter, tile, lambda } = this.coder;
    writeSkipFlags(counter, tile, false, false);
    writeIsInter(counter, tile, false);
    return lambda * counter.take();
  }

  /** Whether the best candidate so far leaves too little error for a search to pay. */
  private isSettled(block: Block, { settledBits }: Effort): boolean {
    if (settledBits === 0 || settledBits === Infinity) return settledBits > 0;
    return this.survey.bestError() < this.coder.lambda * BIT * settledBits * block.relativeSide;
  }

  /** Fills the survey's shortlist. In the second pass the vectors are `settled`, and only weighed again. */
  private surveyMotion(block: Block, effort: Effort, hints: i32, settled: boolean): void {
    const { survey } = this;
    this.signalling.begin(block);
    survey.begin(block, effort);
    survey.scoreNearest();
    this.settled = this.isSettled(block, effort);
    block.mvHints = hints;
    if (this.settled) return;
    survey.search(effort, hints, settled);
    if (effort.polish) survey.polish();
  }

  /** Leaves the best of the surveyed candidates in the trial. */
  private chooseMotion(block: Block, effort: Effort): void {
    const { trial, settled } = this;
    const { shortlist, candidates } = this.survey;
    trial.begin(effort);
    for (let i = 0; i < shortlist.length && shortlist.scores[i] <= TRIAL_MARGIN * shortlist.scores[0]; i++) {
      block.copyMotion(candidates[shortlist.buffers[i]]);
      const pred = this.survey.knownPrediction(block, effort.roughPairs);
      if (pred) trial.adoptLuma(block, pred);
      else trial.predictLuma(block);
      trial.measure(block);
    }
    if (effort.motionModes && !settled) this.tryMotionModes(block);
    if (effort.filterSearch && !settled) this.tryFilters(block);
    trial.chooseTransforms(block, effort);
  }

  /** Measures a variant of a candidate, if its luma looks better than `score`. Returns the lower of the scores. */
  private tryVariant(block: Block, score: f64, margin: f64): f64 {
    const pred = this.trial.predictLuma(block);
    const own = pred ? this.survey.scoreOf(pred, this.signalling.rate(block)) : Infinity;
    if (own < margin * score) this.trial.measure(block);
    return Math.min(own, score);
  }

  private tryFilters(block: Block): void {
    const { best } = this.trial;
    if (!hasInterpFilter(this.coder.tile, best) || isWhole(best.mv0 | best.mv1)) return;
    block.copyMotion(best);
    block.skipMode = false;
    const regular = this.survey.scoreOf(this.trial.bestPreds, this.signalling.rate(block));
    block.interpFilter = SHARP_FILTER;
    if (this.tryVariant(block, regular, 1) < regular) return;
    block.interpFilter = SMOOTH_FILTER;
    this.tryVariant(block, regular, 1);
  }

  /** Tries overlapping and warping on the best candidate with one reference. */
  private tryMotionModes(block: Block): void {
    const { survey, signalling } = this;
    const { bestScores, bestMvs } = survey;
    const { singles } = this.frame.setup;
    let reference = singles[0];
    for (let i = 1; singles[i]; i++) if (bestScores[singles[i]] < bestScores[reference]) reference = singles[i];
    let score = survey.shortlist.scores[0];
    if (bestScores[reference] > SINGLE_MARGIN * score) return;
    block.copyMotion(this.trial.best);
    block.skipMode = false;
    if (block.ref1) {
      block.ref0 = reference;
      block.ref1 = NO_FRAME;
      block.mv0 = bestMvs[reference];
      block.mv1 = 0;
      signalling.name(block);
    }
    const choices = signalling.motionModes(block);
    for (let mode = OBMC; mode < choices && mode <= LOCALWARP; mode++) {
      block.motionMode = mode;
      score = this.tryVariant(block, score, MOTION_MODE_MARGIN);
    }
  }
}
