import { clamp } from '@x/presets/portable/math';
import { PRED_SIZE } from '../layout';
import { Effort } from '../switches';
import { Block } from '../syntax/block';
import {
  DC_PRED,
  H_PRED,
  PAETH_PRED,
  SMOOTH_H_PRED,
  SMOOTH_PRED,
  SMOOTH_V_PRED,
  UV_CFL_PRED,
  V_PRED,
} from '../syntax/constants';
import { allowsCfl, writeChromaMode } from '../syntax/modes';
import { allowsPalette, writePalette } from '../syntax/palette';
import { Residual } from '../syntax/residual';
import { BIT } from '../syntax/symbols';
import { IntraPlanes } from './intra-planes';
import { LEAST_PALETTE_BITS, PaletteSearch } from './palette';
import { ResidualCoder } from './residual-coder';
import { Shortlist, SHORTLIST_LENGTH } from './shortlist';

/** The modes surveyed besides DC, the luma mode and chroma from luma: two more for each further trial. */
const FURTHER_MODES: readonly i32[] = [SMOOTH_PRED, PAETH_PRED, V_PRED, H_PRED, SMOOTH_V_PRED, SMOOTH_H_PRED];
/** How much worse than the best a score may be for a trial. */
const TRIAL_MARGIN = 1.3;

function apply(block: Block, mode: i32): void {
  block.uvMode = mode;
  block.paletteSizeUv = 0;
  block.uvAngle = mode === block.yMode ? block.yAngle : 0;
}

/** Chooses the chroma mode of intra blocks whose luma is settled. */
export class IntraChromaSearch {
  /** The predictions of U and, in the next buffer, of V by the mode that won. */
  prediction: i32 = 0;
  readonly palette: PaletteSearch;
  private readonly planes: IntraPlanes;
  private readonly coder: ResidualCoder;
  private readonly shortlist: Shortlist;

  constructor(planes: IntraPlanes) {
    this.palette = new PaletteSearch(planes.coder, 1);
    this.planes = planes;
    this.coder = planes.coder;
    const buffers = planes.coder.context.reserve((SHORTLIST_LENGTH + 1) * 2 * PRED_SIZE);
    this.shortlist = new Shortlist(buffers, 2 * PRED_SIZE);
  }

  /** Settles both planes, leaving their residuals as the best. Returns the cost, mode included. */
  choose(block: Block, effort: Effort): f64 {
    const { shortlist } = this;
    this.survey(block, effort.chromaTrials);
    let best = Infinity;
    let winner = 0;
    for (let i = 0; i < shortlist.length && shortlist.scores[i] <= TRIAL_MARGIN * shortlist.scores[0]; i++) {
      apply(block, shortlist.ids[i]);
      const cost = this.attempt(block, shortlist.buffers[i], best);
      if (cost >= best) continue;
      best = cost;
      winner = i;
    }
    const paletteCost = effort.palettes ? this.tryPalette(block, best) : Infinity;
    if (paletteCost >= best) apply(block, shortlist.ids[winner]);
    this.prediction = paletteCost < best ? this.palette.prediction : shortlist.buffers[winner];
    return Math.min(best, paletteCost);
  }

  private tryPalette(block: Block, limit: f64): f64 {
    const { coder, palette } = this;
    if (!allowsPalette(coder.tile, block) || limit < LEAST_PALETTE_BITS * BIT * coder.lambda) return Infinity;
    apply(block, DC_PRED);
    return palette.find(block, coder.begin(block, 1)) ? this.attempt(block, palette.prediction, limit) : Infinity;
  }

  /** Codes both planes as they stand, and keeps the residuals if that costs less than `limit`. */
  private attempt(block: Block, preds: i32, limit: f64): f64 {
    const { coder } = this;
    let cost = coder.lambda * this.modeRate(block);
    for (let plane = 1; plane < 3 && cost < limit; plane++) {
      cost += this.planes.code(block, plane, preds + (plane - 1) * PRED_SIZE, 1, limit - cost);
    }
    for (let plane = 1; plane < 3 && cost < limit; plane++) coder.accept(plane);
    return cost;
  }

  private survey(block: Block, trials: i32): void {
    const { planes, coder } = this;
    planes.gather(block, 1);
    const layout = planes.gather(block, 2);
    this.shortlist.clear(trials);
    this.consider(block, layout, DC_PRED);
    if (block.yMode !== DC_PRED) this.consider(block, layout, block.yMode);
    for (let i = 0; i < Math.min(2 * trials - 2, FURTHER_MODES.length); i++) {
      if (FURTHER_MODES[i] !== block.yMode) this.consider(block, layout, FURTHER_MODES[i]);
    }
    if (!allowsCfl(coder.tile, block)) return;
    planes.predictor.gatherLuma(coder.tile, planes.neighbours, coder.best[0], layout);
    block.cflAlphaU = this.fitAlpha(layout, 1);
    block.cflAlphaV = this.fitAlpha(layout, 2);
    if (block.cflAlphaU || block.cflAlphaV) this.consider(block, layout, UV_CFL_PRED);
  }

  private fitAlpha({ x, y, widthLog2, heightLog2 }: Residual, plane: i32): i32 {
    const { predictor } = this.planes;
    const { source, machine } = this.coder;
    const dc = predictor.dc(this.shortlist.spare, plane);
    const { stride } = source.planes[plane];
    const alpha = machine.fitContrast(
      predictor.contrast,
      source.at(plane, x, y),
      stride,
      dc,
      1 << widthLog2,
      1 << heightLog2,
    );
    // Small factors are cheaper to code, so halves round towards zero.
    return clamp(Math.trunc(alpha < 0 ? alpha - 0.4 : alpha + 0.4) | 0, -16, 16);
  }

  private modeRate(block: Block): i32 {
    const { counter, tile } = this.coder;
    writeChromaMode(counter, tile, block);
    writePalette(counter, tile, block, 1);
    return counter.take() + (block.paletteSizeUv ? this.palette.mapRate : 0);
  }

  private consider(block: Block, { x, y, widthLog2, heightLog2 }: Residual, mode: i32): void {
    const { source, machine, satdLambda } = this.coder;
    apply(block, mode);
    let score = satdLambda * this.modeRate(block);
    for (let plane = 1; plane < 3; plane++) {
      const pred = this.shortlist.spare + (plane - 1) * PRED_SIZE;
      this.planes.predictor.predict(pred, block, plane);
      score += machine.satd(source.at(plane, x, y), source.planes[plane].stride, pred, 1 << widthLog2, 1 << heightLog2);
    }
    this.shortlist.offer(mode, score);
  }
}
