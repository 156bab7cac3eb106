import { Field, IntraFlag } from '../layout';
import { FrameType, Kind, Mode, QUARTERS } from '../unit';
import { Choice, Contest } from './choice';
import { modeBits } from '../syntax/codes';
import { NO_COST, Setting } from '../encoder-layout';
import { ResidualSearch } from './residual-search';
import { ResidualWriter } from '../syntax/residual-writer';
import { SearchContext } from './search-context';

const UNRANKED = 0x7fffffff;
const TAKEN = UNRANKED - 1;

/** Finds intra modes: ranks them by SATD, from coarse directions to fine ones, and tries the best few in full. */
export class IntraSearch {
  private readonly search: SearchContext;
  private readonly residual: ResidualSearch;
  private readonly writer: ResidualWriter;
  private readonly ranks: Int32Array = new Int32Array(Mode.Count);
  /** The luma block at hand. */
  private offset: i32 = 0;
  private size: i32 = 0;
  private flags: i32 = 0;
  private lambda: i32 = 0;

  constructor(search: SearchContext, residual: ResidualSearch, writer: ResidualWriter) {
    this.search = search;
    this.residual = residual;
    this.writer = writer;
  }

  /** Tries the unit in one piece, unless even its likeliest modes have an SATD above `bound`. Returns whether it did. */
  tryWhole(contest: Contest, bound: i32): boolean {
    const search = this.search;
    if (!this.rank(contest.best, 0, contest.best.size, bound)) return false;
    const fixedBits = this.kindBits + (this.size === 8 ? 1 : 0);
    const limit = this.limit();
    for (let trials = search.settings[Setting.IntraTrials]; trials > 0; trials--) {
      const mode = this.takeBest(limit);
      if (mode < 0) break;
      const choice = contest.propose(Kind.Intra, 0);
      const bits = fixedBits + this.bitsOf(mode);
      choice.modes[0] = mode;
      search.reconstructor.predictInPlace(search.context.picture + this.offset, this.size, mode, this.flags);
      search.predictIntraChroma(choice, mode);
      contest.enter(bits + this.residual.decide(choice, contest.best.cost - bits));
    }
    return true;
  }

  /** Tries a unit of 8 as four blocks, each predicted from the finished ones before it. */
  tryPartitioned(contest: Contest): void {
    const choice = contest.propose(Kind.Intra, QUARTERS);
    let cost: f64 = this.kindBits + 1;
    this.residual.startTile(choice, choice.x, choice.y);
    for (let block = 0; block < 4; block++) {
      cost += this.decideBlock(choice, block);
      if (cost >= contest.best.cost) return;
      this.writer.addBlock(choice, 0, block, this.offset, 4);
    }
    this.search.predictIntraChroma(choice, choice.modes[0]);
    contest.enter(cost + this.residual.decideChroma(choice));
  }

  private get kindBits(): i32 {
    return this.search.context.frame[Field.Type] === FrameType.I ? 0 : 2;
  }

  /** Leaves the best mode's prediction in the picture and its levels in the choice. */
  private decideBlock(choice: Choice, block: i32): f64 {
    this.rank(choice, block, 4, UNRANKED);
    const limit = this.limit();
    let bestCost: f64 = NO_COST;
    let latest = -1;
    for (let trials = this.search.settings[Setting.IntraTrials]; trials > 0; trials--) {
      const mode = this.takeBest(limit);
      if (mode < 0) break;
      const cost = this.tryBlock(choice, block, mode);
      latest = mode;
      if (cost >= bestCost) continue;
      bestCost = cost;
      choice.modes[block] = mode;
    }
    if (latest !== choice.modes[block]) this.tryBlock(choice, block, choice.modes[block]);
    return bestCost;
  }

  private tryBlock(choice: Choice, block: i32, mode: i32): f64 {
    this.search.reconstructor.predictIntra(this.search.context.picture + this.offset, 4, mode, this.flags);
    return this.bitsOf(mode) + this.residual.decideBlock(choice, block, this.offset);
  }

  private rank(choice: Choice, block: i32, size: i32, bound: i32): boolean {
    const search = this.search;
    const x = choice.x + 4 * (block & 1);
    const y = choice.y + 4 * (block >> 1);
    this.offset = search.geometry.lumaAt(x, y);
    this.size = size;
    this.flags = search.geometry.intraFlags(x, y, size) | IntraFlag.IsLuma;
    this.lambda = search.satdLambda(choice);
    search.neighbourhood.listModes(choice.x, choice.y, block);
    search.reconstructor.gatherNeighbours(search.context.picture + this.offset, size, this.flags);
    for (let mode = 0; mode < Mode.Count; mode++) this.ranks[mode] = UNRANKED;
    this.measure(Mode.Planar);
    if (this.ranks[Mode.Planar] >> 1 > bound) return false;
    this.measure(Mode.Dc);
    if (size < 64) {
      this.measure(Mode.Horizontal);
      this.measure(Mode.Vertical);
      for (let i = 0; i < 3; i++) this.measure(search.neighbourhood.modes[i]);
    }
    if (this.ranks[this.bestFrom(0)] > bound) return false;
    if (size === 64) return true;
    for (let mode: i32 = Mode.FirstDirection; mode < Mode.Count; mode += 4) this.measure(mode);
    for (let step = 2; step > 0; step--) {
      const direction = this.bestFrom(Mode.FirstDirection);
      if (direction - step >= Mode.FirstDirection) this.measure(direction - step);
      if (direction + step < Mode.Count) this.measure(direction + step);
    }
    return true;
  }

  private measure(mode: i32): void {
    if (this.ranks[mode] !== UNRANKED) return;
    this.search.reconstructor.predictIntra(this.search.context.picture + this.offset, this.size, mode, this.flags);
    this.ranks[mode] = this.search.satd(this.offset, this.size, this.size) + ((this.lambda * this.bitsOf(mode)) >> 4);
  }

  private bitsOf(mode: i32): i32 {
    return this.size === 64 ? 1 : modeBits(mode, this.search.neighbourhood.modes);
  }

  private bestFrom(first: i32): i32 {
    let best = first;
    for (let mode = first + 1; mode < Mode.Count; mode++) if (this.ranks[mode] < this.ranks[best]) best = mode;
    return best;
  }

  /** The rank beyond which a mode hardly ever wins. */
  private limit(): i32 {
    const best = this.ranks[this.bestFrom(0)];
    return best + (best >> 2);
  }

  /** The best mode not yet taken, or -1 if it is beyond the limit. */
  private takeBest(limit: i32): i32 {
    const mode = this.bestFrom(0);
    if (this.ranks[mode] > limit) return -1;
    this.ranks[mode] = TAKEN;
    return mode;
  }
}
