import { PRED_SIZE } from '../layout';
import { octantsOf } from '../math';
import { Effort } from '../switches';
import { Block } from '../syntax/block';
import { D67_PRED, DC_PRED, SMOOTH_PRED, V_PRED } from '../syntax/constants';
import { allowsFilterIntra, hasAngleDeltas, isDirectional, writeFilterIntra, writeLumaMode } from '../syntax/modes';
import { allowsPalette, writePalette } from '../syntax/palette';
import { BIT } from '../syntax/symbols';
import { maxTxDepth, writeTxSize } from '../syntax/transform';
import { IntraPlanes } from './intra-planes';
import { LEAST_PALETTE_BITS, PaletteSearch } from './palette';
import { ResidualCoder } from './residual-coder';
import { Shortlist, SHORTLIST_LENGTH } from './shortlist';

/** A candidate is 8 times its mode, plus 3, plus its angle. Filter intra modes follow. */
function idOf(mode: i32, angle: i32 = 0): i32 {
  return 8 * mode + 3 + angle;
}

const FILTER_INTRA_IDS = 8 * 13;
const IDS = FILTER_INTRA_IDS + 5;
/** The directional modes by rising angle. With their deltas they go round in 56 steps of about three degrees. */
const MODES_BY_ANGLE: readonly i32[] = [3, 8, 1, 5, 4, 6, 2, 7];
function idAtStep(step: i32): i32 {
  return idOf(MODES_BY_ANGLE[(((step + 56) % 56) / 7) | 0], ((step + 56) % 7) - 3);
}

/** How much worse than the best a score may be for a trial, for adjusting its angle, and for following the grain. */
const TRIAL_MARGIN = 1.3;
const ANGLE_MARGIN = 1.4;
const GRAIN_MARGIN = 1.1;
/** How far above its limit DC may score before the survey gives up. */
const HOPELESS_MARGIN = 1.5;

function apply(block: Block, id: i32): void {
  const filtered = id >= FILTER_INTRA_IDS;
  block.yMode = filtered ? DC_PRED : id >> 3;
  block.yAngle = filtered ? 0 : (id & 7) - 3;
  block.filterIntra = filtered ? id & 7 : -1;
  block.paletteSizeY = 0;
}

/** Chooses the luma mode and transforms of intra blocks: a survey by SATD, then trials of the best few. */
export class IntraLumaSearch {
  /** The prediction of the whole block by the mode that won. */
  prediction: i32 = 0;
  readonly palette: PaletteSearch;
  private readonly planes: IntraPlanes;
  private readonly coder: ResidualCoder;
  private readonly shortlist: Shortlist;
  /** By identifier; 0 for what has not been surveyed. */
  private readonly scores: Float64Array = new Float64Array(IDS);
  private src: i32 = 0;

  constructor(planes: IntraPlanes) {
    this.palette = new PaletteSearch(planes.coder, 0);
    this.planes = planes;
    this.coder = planes.coder;
    this.shortlist = new Shortlist(planes.coder.context.reserve((SHORTLIST_LENGTH + 1) * PRED_SIZE), PRED_SIZE);
  }

  /** Ranks the modes, and returns the best SATD with its rate. It gives up if DC is far above `limit`. */
  survey(block: Block, effort: Effort, limit: f64): f64 {
    const { shortlist } = this;
    block.txDepth = 0;
    const { x, y } = this.planes.gather(block, 0);
    this.src = this.coder.source.at(0, x, y);
    for (let id = 0; id < IDS; id++) this.scores[id] = 0;
    shortlist.clear(effort.intraTrials);
    if (block.intraHint >= 0) this.consider(block, block.intraHint);
    if (this.consider(block, idOf(DC_PRED)) > HOPELESS_MARGIN * limit) return shortlist.scores[0];
    this.consider(block, idOf(SMOOTH_PRED));
    this.followGrain(block, effort.grainSteps);
    for (let modes = effort.intraModes, mode = 0; modes; modes >>= 1, mode++)
      if (modes & 1) this.consider(block, idOf(mode));
    if (hasAngleDeltas(block)) this.adjustAngles(block, effort.angleSearches);
    if (effort.filterIntra && allowsFilterIntra(this.coder.tile, block)) {
      for (let mode = 0; mode < 5; mode++) this.consider(block, FILTER_INTRA_IDS + mode);
    }
    return shortlist.scores[0];
  }

  /** Settles the surveyed block's luma, leaving its residual as the best. Returns the cost, modes included. */
  choose(block: Block, effort: Effort): f64 {
    const { shortlist, coder } = this;
    let best = Infinity;
    let winner = 0;
    for (let i = 0; i < shortlist.length && shortlist.scores[i] <= TRIAL_MARGIN * shortlist.scores[0]; i++) {
      apply(block, shortlist.ids[i]);
      const cost = this.attempt(block, shortlist.buffers[i], 1, best);
      if (cost >= best) continue;
      best = cost;
      winner = i;
    }
    block.intraHint = shortlist.ids[winner];
    const paletteCost = effort.palettes ? this.tryPalette(block, best) : Infinity;
    if (paletteCost >= best) apply(block, shortlist.ids[winner]);
    this.prediction = paletteCost < best ? this.palette.prediction : shortlist.buffers[winner];
    best = Math.min(best, paletteCost);
    if (effort.txTypes > 1 && coder.best[0].txTypeSet.length > 1 && !coder.best[0].isEmpty) {
      best = Math.min(best, this.attempt(block, this.prediction, effort.txTypes, best));
    }
    if (coder.best[0].isEmpty || coder.best[0].rate < BIT * effort.txSplitBits) return best;
    for (const deepest = Math.min(effort.txDepth, maxTxDepth(coder.tile, block)); block.txDepth < deepest;) {
      block.txDepth++;
      const cost = this.attempt(block, this.prediction, effort.splitTxTypes, best);
      if (cost >= best) {
        block.txDepth--;
        break;
      }
      best = cost;
    }
    return best;
  }

  private tryPalette(block: Block, limit: f64): f64 {
    const { coder, palette } = this;
    if (!allowsPalette(coder.tile, block) || limit < LEAST_PALETTE_BITS * BIT * coder.lambda) return Infinity;
    apply(block, idOf(DC_PRED));
    return palette.find(block, coder.begin(block, 0)) ? this.attempt(block, palette.prediction, 1, limit) : Infinity;
  }

  /** Codes the block as it stands, and keeps the residual if that costs less than `limit`. */
  private attempt(block: Block, pred: i32, txTypes: i32, limit: f64): f64 {
    const { coder } = this;
    writeTxSize(coder.counter, coder.tile, block);
    const modes = coder.lambda * this.modeRate(block);
    const cost = modes + this.planes.code(block, 0, pred, txTypes, limit - modes);
    if (cost < limit) coder.accept(0);
    return cost;
  }

  private modeRate(block: Block): i32 {
    const { counter, tile } = this.coder;
    writeLumaMode(counter, tile, block);
    writePalette(counter, tile, block, 0);
    writeFilterIntra(counter, tile, block);
    return counter.take() + (block.paletteSizeY ? this.palette.mapRate : 0);
  }

  private consider(block: Block, id: i32): f64 {
    const { coder, shortlist, scores } = this;
    if (scores[id] > 0) return scores[id];
    apply(block, id);
    const { spare } = shortlist;
    this.planes.predictor.predict(spare, block, 0);
    const satd = coder.machine.satd(
      this.src,
      coder.source.planes[0].stride,
      spare,
      1 << block.widthLog2,
      1 << block.heightLog2,
    );
    const score = coder.satdLambda * this.modeRate(block) + satd;
    shortlist.offer(id, score);
    scores[id] = score;
    return score;
  }

  /** Surveys the direction in which the source varies least, and walks downhill from it. */
  private followGrain(block: Block, steps: i32): void {
    const { source, machine } = this.coder;
    const { work } = this.coder.context;
    machine.grain(work, this.src, source.planes[0].stride, 1 << block.widthLog2, 1 << block.heightLog2);
    // In modes, from D45_PRED. A gradient along x means a vertical grain, which is two modes on.
    let turn = 10 - octantsOf(machine.f64[work >> 3], machine.f64[(work >> 3) + 1]);
    if (turn >= 8) turn -= 8;
    const nominal = Math.round(turn);
    this.consider(block, idOf(MODES_BY_ANGLE[nominal % 8]));
    if (!hasAngleDeltas(block)) {
      if (steps) this.consider(block, idOf(MODES_BY_ANGLE[(nominal + (turn > nominal ? 1 : 7)) % 8]));
      return;
    }
    let step = Math.round(7 * turn + 3);
    let best = this.consider(block, idAtStep(step));
    for (let direction = 1, moved = false; steps > 0 && best < GRAIN_MARGIN * this.shortlist.scores[0]; steps--) {
      const score = this.consider(block, idAtStep(step + direction));
      if (score < best) {
        best = score;
        step += direction;
      } else if (moved) return;
      else direction = -1;
      moved = true;
    }
  }

  /** Walks downhill from the angles of the best `count` directional modes. */
  private adjustAngles(block: Block, count: i32): void {
    const { scores } = this;
    for (let done = 0; count > 0; count--) {
      let mode = DC_PRED;
      for (let each = V_PRED; each <= D67_PRED; each++) {
        const score = scores[idOf(each)];
        if (score > 0 && !(done & (1 << each)) && (!isDirectional(mode) || score < scores[idOf(mode)])) mode = each;
      }
      if (mode === DC_PRED || scores[idOf(mode)] > ANGLE_MARGIN * this.shortlist.scores[0]) return;
      done |= 1 << mode;
      const centre = idOf(mode);
      const side = this.consider(block, centre - 2) < this.consider(block, centre + 2) ? -1 : 1;
      this.consider(block, centre + side);
      if (scores[centre + 2 * side] < scores[centre]) this.consider(block, centre + 3 * side);
    }
  }
}
