import { Field } from '../layout';
import { FrameType, Kind, Part, partCount, QUARTERS, Source } from '../unit';
import { Choice, Contest } from './choice';
import { unaryBits, vectorBits } from '../syntax/codes';
import { Guide, Setting, UNBOUNDED } from '../encoder-layout';
import { ResidualSearch } from './residual-search';
import { SearchContext } from './search-context';
import { isNear, VectorSearch } from './vector-search';

const KIND_BITS = 2;

/** Finds the motion of skip, merge and explicit units. */
export class InterSearch {
  /** The lowest SATD, with its vectors' bits, found for the node at hand. */
  satd: i32 = 0;
  private readonly search: SearchContext;
  private readonly residual: ResidualSearch;
  private readonly part: Part;
  private readonly vectors: VectorSearch;
  /** For the forward picture and the other one: the part's predicted vector, and the best found. */
  private readonly predicted: Int32Array = new Int32Array(2);
  private readonly found: Int32Array = new Int32Array(2);
  private readonly rivals: Int32Array = new Int32Array(4 * 4);
  private candidateCount: i32 = 0;
  /** The best candidate, which has been tried with a residual. */
  private merged: i32 = 0;

  constructor(search: SearchContext, residual: ResidualSearch) {
    const part = new Part();
    this.search = search;
    this.residual = residual;
    this.part = part;
    this.vectors = new VectorSearch(search, part);
  }

  /** Tries each candidate as a skip unit, and the best with a residual. */
  tryCandidates(contest: Contest): void {
    const search = this.search;
    const part = this.part;
    const listed = search.neighbourhood.listCandidates(contest.best, 4);
    this.candidateCount = Math.min(listed + 1, 4);
    this.merged = -1;
    this.satd = UNBOUNDED >> 1;
    part.place(contest.best, search.shapes[0]);
    for (let index = 0; index < this.candidateCount; index++) {
      if (!search.isWithinReach(part, search.neighbourhood.candidates[4 * index])) continue;
      const bits = KIND_BITS + unaryBits(index, 3);
      if (bits >= contest.best.cost) break;
      const cost =
        bits + this.residual.measure(this.proposeCandidate(contest, Kind.Skip, index), contest.best.cost - bits);
      if (cost < contest.best.cost) this.merged = index;
      contest.enter(cost);
    }
    if (this.merged < 0) return;
    this.tryMerge(contest, this.merged);
    this.satd = search.satd(search.geometry.lumaAt(part.x, part.y), part.width, part.height);
  }

  /** Tries an explicit unit in one piece. `seeds` holds a likely vector for each picture, and gets the ones found. */
  tryWhole(contest: Contest, seeds: Int32Array): void {
    const choice = contest.propose(Kind.Explicit, 0);
    this.vectors.lambda = this.search.satdLambda(choice);
    this.part.place(choice, this.search.shapes[0]);
    this.satd = Math.min(this.satd, this.searchPart(choice, 0, seeds));
    seeds[0] = this.found[0];
    seeds[1] = this.found[1];
    seeds[2] = this.part.source;
    const index = this.findCandidate(choice.motions);
    if (index < 0) this.enterExplicit(contest, choice);
    else if (index !== this.merged) this.tryMerge(contest, index);
  }

  /** Tries the partitioned shape with the lowest SATD. */
  tryShapes(contest: Contest, seeds: Int32Array): void {
    const size = contest.best.size;
    const shapes = this.search.settings[Setting.Shapes];
    let best = 0;
    let bestCost = UNBOUNDED;
    const count = size === 8 ? 4 : 8;
    let isAcross = false;
    for (let shape = 1; shape < count; shape++) {
      if (shape === QUARTERS) isAcross = best === 1;
      // Of the asymmetric shapes, only those that cut the same way as the better halves are worth a look.
      if (!((shapes >> shape) & 1) || (shape === QUARTERS && size > 8) || (shape > QUARTERS && isAcross !== shape < 6))
        continue;
      if (shape >= QUARTERS && bestCost > this.satd + (this.satd >> 4)) break;
      const choice = contest.propose(Kind.Explicit, shape);
      let cost = 0;
      for (let i = 0; i < partCount(shape) && cost < bestCost; i++) {
        this.part.place(choice, this.search.shapes[4 * shape + i]);
        cost += this.searchPart(choice, i, seeds);
        this.search.neighbourhood.setMotion(this.part);
      }
      if (cost >= bestCost) continue;
      best = shape;
      bestCost = cost;
      for (let i = 0; i < 16; i++) this.rivals[i] = choice.motions[i];
    }
    if (bestCost > this.satd + (this.satd >> 4)) return;
    const winner = contest.propose(Kind.Explicit, best);
    for (let i = 0; i < 16; i++) winner.motions[i] = this.rivals[i];
    this.satd = Math.min(this.satd, bestCost);
    this.enterExplicit(contest, winner);
  }

  private get isB(): boolean {
    return this.search.context.frame[Field.Type] === FrameType.B;
  }

  private proposeCandidate(contest: Contest, kind: Kind, index: i32): Choice {
    const choice = contest.propose(kind, 0);
    choice.candidate = index;
    this.part.loadMotion(this.search.neighbourhood.candidates, 4 * index);
    this.part.storeMotion(choice.motions, 0);
    this.search.predictInter(this.part);
    return choice;
  }

  private tryMerge(contest: Contest, index: i32): void {
    const choice = this.proposeCandidate(contest, Kind.Merge, index);
    const bits = KIND_BITS + unaryBits(index, 3);
    contest.enter(bits + this.residual.decide(choice, contest.best.cost - bits));
  }

  /** The candidate that has this motion, or -1. */
  private findCandidate(motion: Int32Array): i32 {
    const listed = this.search.neighbourhood.candidates;
    for (let at = 0; at < 4 * this.candidateCount; at += 4) {
      if (listed[at] === motion[0] && listed[at + 1] === motion[1] && listed[at + 2] === motion[2]) return at >> 2;
    }
    return -1;
  }

  private enterExplicit(contest: Contest, choice: Choice): void {
    const search = this.search;
    const part = this.part;
    let bits = KIND_BITS + (choice.size === 8 ? 2 : 3);
    for (let i = 0; i < partCount(choice.shape); i++) {
      part.place(choice, search.shapes[4 * choice.shape + i]);
      part.loadMotion(choice.motions, 4 * i);
      bits += this.sourceBits(choice, part.source);
      if (part.source !== Source.Backward) {
        const source = part.source === Source.Both ? Source.Forward : part.source;
        bits += vectorBits(part.forward, search.neighbourhood.predictVector(choice, part, source));
      }
      if (part.source >= Source.Backward)
        bits += vectorBits(part.backward, search.neighbourhood.predictVector(choice, part, Source.Backward));
      if (choice.shape) search.neighbourhood.setMotion(part);
      search.predictInter(part);
    }
    contest.enter(bits + this.residual.decide(choice, contest.best.cost - bits));
  }

  private sourceBits(choice: Choice, source: Source): i32 {
    if (!this.isB) return this.search.context.frame[Field.HasTwoReferences];
    return source === Source.Both || (choice.size === 8 && choice.shape !== 0) ? 1 : 2;
  }

  /** Finds the part's motion, leaves it in the part and the choice, and returns its SATD with its bits. */
  private searchPart(choice: Choice, index: i32, seeds: Int32Array): i32 {
    const part = this.part;
    const other = this.isB ? Source.Backward : Source.Second;
    const mayBeBoth = this.isB && (choice.size > 8 || !choice.shape);
    // Small blocks and parts seldom leave the source that suited the square around them.
    const shortest = choice.shape ? choice.size >> 1 : choice.size;
    const likely = shortest < this.search.settings[Setting.FreeSourceSize] ? seeds[2] : 0;
    let cost = UNBOUNDED;
    for (let side = 0; side < 2; side++) {
      const source = side ? other : Source.Forward;
      this.found[side] = seeds[side];
      if (side && !this.isB && !this.search.context.frame[Field.HasTwoReferences]) break;
      if (likely && likely !== source && likely !== Source.Both) continue;
      const sideCost = this.searchVector(choice, side, source, seeds[side], likely === Source.Both && mayBeBoth);
      if (sideCost >= cost) continue;
      cost = sideCost;
      if (source === Source.Backward) this.setMotion(source, 0, this.found[side]);
      else this.setMotion(source, this.found[side], 0);
    }
    if (mayBeBoth && (!likely || likely === Source.Both)) cost = this.searchBoth(cost);
    part.storeMotion(choice.motions, 4 * index);
    return cost;
  }

  /** Searches one picture. With `isForPair`, fractions are left to the search for both vectors. */
  private searchVector(choice: Choice, side: i32, source: Source, seed: i32, isForPair: boolean): i32 {
    const search = this.search;
    const part = this.part;
    const vectors = this.vectors;
    const listed = search.neighbourhood.candidates;
    const predicted = search.neighbourhood.predictVector(choice, part, source);
    vectors.start(source, predicted);
    vectors.consider(predicted);
    vectors.consider(seed);
    vectors.consider(search.guide(part.x + (part.width >> 1), part.y + (part.height >> 1), Guide.Forward + side));
    for (let at = 0; at < 4 * this.candidateCount; at += 4) {
      const isOffered = listed[at + 2] === source || listed[at + 2] === Source.Both;
      if (isOffered) vectors.consider(listed[source === Source.Backward ? at + 1 : at]);
    }
    vectors.searchCoarse(!choice.shape && choice.size > 8 && vectors.cost > 4 * part.width * part.height);
    this.predicted[side] = predicted;
    if (isForPair && isNear(vectors.best, seed)) return UNBOUNDED;
    vectors.searchFine(seed);
    this.found[side] = vectors.best;
    return vectors.cost + ((vectors.lambda * this.sourceBits(choice, source)) >> 4);
  }

  /** Refines each vector of a pair against the other, and takes the pair if it beats `rival`. */
  private searchBoth(rival: i32): i32 {
    const vectors = this.vectors;
    const rounds = this.search.settings[Setting.RefinementRounds];
    let forward = this.found[0];
    let backward = this.found[1];
    let cost = UNBOUNDED;
    for (let pass = 0; pass < this.search.settings[Setting.PairPasses]; pass++) {
      const side = pass & 1;
      const partner = side ? forward : backward;
      const own = side ? backward : forward;
      vectors.start(side ? Source.Backward : Source.Forward, this.predicted[side]);
      vectors.setPartner(side ? Source.Forward : Source.Backward, partner);
      vectors.consider(own);
      vectors.consider(this.predicted[side]);
      vectors.descend(1, rounds);
      if (side) backward = vectors.best;
      else forward = vectors.best;
      cost = vectors.cost + ((vectors.lambda * (1 + vectorBits(partner, this.predicted[1 - side]))) >> 4);
      if (cost - (cost >> 3) > rival || (pass > 0 && vectors.best === own)) break;
    }
    if (cost >= rival) return rival;
    this.setMotion(Source.Both, forward, backward);
    return cost;
  }

  private setMotion(source: Source, forward: i32, backward: i32): void {
    this.part.source = source;
    this.part.forward = forward;
    this.part.backward = backward;
  }
}
