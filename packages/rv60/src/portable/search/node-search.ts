import { Field } from '../layout';
import { FrameType, Kind } from '../unit';
import { Contest } from './choice';
import { InterSearch } from './inter-search';
import { IntraSearch } from './intra-search';
import { NO_COST, Setting, UNBOUNDED } from '../encoder-layout';
import { ResidualSearch } from './residual-search';
import { ResidualWriter } from '../syntax/residual-writer';
import { SearchContext } from './search-context';
import { Tokens } from '../syntax/tokens';
import { UnitWriter } from '../syntax/unit-writer';

/** An intra unit without a residual is not split if it costs less than this for every 8 samples of its side. */
const FLAT_INTRA_COST = 16;

/** The stages that the nodes of all sizes use. */
export class Stages {
  readonly search: SearchContext;
  readonly tokens: Tokens;
  readonly intra: IntraSearch;
  readonly inter: InterSearch;
  readonly writer: UnitWriter;

  constructor(search: SearchContext) {
    const tokens = new Tokens(search.context);
    const residual = new ResidualSearch(search);
    const residualWriter = new ResidualWriter(search, tokens);
    this.search = search;
    this.tokens = tokens;
    this.intra = new IntraSearch(search, residual, residualWriter);
    this.inter = new InterSearch(search, residual);
    this.writer = new UnitWriter(search, tokens, residualWriter);
  }
}

/** Decides quadtree nodes of one size: first as a unit, then split, committing whichever costs less. */
export class NodeSearch {
  /**
   * The vectors last found for a unit of this size, one for each picture, and its source or 0. They seed its parts and
   * its quarters.
   */
  readonly seeds: Int32Array = new Int32Array(3);
  private readonly stages: Stages;
  private readonly size: i32;
  private readonly contest: Contest;
  private readonly child: NodeSearch | null;

  constructor(stages: Stages, size: i32) {
    this.stages = stages;
    this.size = size;
    this.contest = new Contest(size);
    this.child = size > 8 ? new NodeSearch(stages, size >> 1) : null;
  }

  /** Returns the cost of what it committed. */
  encode(x: i32, y: i32): f64 {
    const geometry = this.stages.search.geometry;
    const tokens = this.stages.tokens;
    if (x >= geometry.codedWidth || y >= geometry.codedHeight) return 0;
    if (!geometry.contains(x, y, this.size)) return this.split(x, y, NO_COST);
    this.contest.start(x, y);
    const isWorthSplitting =
      this.stages.search.context.frame[Field.Type] === FrameType.I ? this.tryIntra() : this.tryAll();
    const best = this.contest.best;
    if (this.size > 8) {
      if (isWorthSplitting) {
        const start = tokens.length;
        tokens.put(1, 1);
        const cost = this.split(x, y, best.cost);
        if (cost < best.cost) return 1 + cost;
        tokens.length = start;
      }
      tokens.put(0, 1);
    }
    this.stages.writer.commit(best);
    return this.size > 8 ? 1 + best.cost : best.cost;
  }

  /** Encodes the quarters, but gives up once they cost more than `bound`. */
  private split(x: i32, y: i32, bound: f64): f64 {
    const child = this.child as NodeSearch;
    let cost: f64 = 0;
    for (let i = 0; i < 4 && cost < bound; i++) {
      for (let word = 0; word < 3; word++) child.seeds[word] = this.seeds[word];
      cost += child.encode(x + (i & 1) * child.size, y + (i >> 1) * child.size);
    }
    return cost;
  }

  /** Returns whether smaller blocks might do better. */
  private tryIntra(): boolean {
    const contest = this.contest;
    this.stages.intra.tryWhole(contest, UNBOUNDED);
    const isCostly = contest.best.tiles !== 0 || contest.best.cost > FLAT_INTRA_COST * (this.size >> 3);
    if (isCostly && this.size === 8) this.stages.intra.tryPartitioned(contest);
    return isCostly;
  }

  /** Returns whether smaller blocks might do better. */
  private tryAll(): boolean {
    const contest = this.contest;
    const inter = this.stages.inter;
    const intra = this.stages.intra;
    const settings = this.stages.search.settings;
    inter.tryCandidates(contest);
    if (contest.best.kind === Kind.Skip && !this.isCostly(Setting.SettledCost)) return false;
    inter.tryWhole(contest, this.seeds);
    if (settings[Setting.Shapes] && contest.best.kind !== Kind.Skip && this.isCostly(Setting.ShapeCost))
      inter.tryShapes(contest, this.seeds);
    if (contest.best.kind !== Kind.Skip && intra.tryWhole(contest, (inter.satd >> 4) * settings[Setting.IntraMargin])) {
      if (this.size === 8 && contest.best.kind === Kind.Intra && contest.best.tiles !== 0)
        intra.tryPartitioned(contest);
    }
    return this.isCostly(contest.best.tiles ? Setting.CodedSplitCost : Setting.SplitCost);
  }

  /** Whether the best choice costs more than a setting, which is for a unit of 8 and grows with the size. */
  private isCostly(setting: Setting): boolean {
    const scale = this.size === 64 ? 13 : this.size === 32 ? 5 : this.size >> 3;
    const bound = this.stages.search.settings[setting] * scale;
    // Nothing inherits a B frame's errors, so it settles for less.
    const isB = this.stages.search.context.frame[Field.Type] === FrameType.B;
    return this.contest.best.cost > (isB ? bound + (bound >> 1) : bound);
  }
}
