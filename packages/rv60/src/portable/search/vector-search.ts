import { vector, vectorX, vectorY } from '@x/presets/portable/realvideo/vector';
import { Area } from '../layout';
import { Part, Source } from '../unit';
import { vectorBits } from '../syntax/codes';
import { EncoderArea, Setting } from '../encoder-layout';
import { SearchContext } from './search-context';

/** In quarter samples. It keeps the difference of any two vectors within 16 bits. */
const MAX_COMPONENT = 16000;
const MAX_STEPS = 24;
const RECENT = 16;
/** Neither a cost nor a vector. */
const NONE = 0x7fffffff;

/** Whether two vectors are less than a sample apart. */
export function isNear(a: i32, b: i32): boolean {
  return Math.abs(vectorX(a) - vectorX(b)) < 4 && Math.abs(vectorY(a) - vectorY(b)) < 4;
}

/** Finds one vector for one part: whole samples by SAD, then fractions by the SATD of the true prediction. */
export class VectorSearch {
  best: i32 = 0;
  /** SAD or SATD, plus lambda times the vector's bits. */
  cost: i32 = 0;
  /** What a bit is worth in sixteenths of SATD. */
  lambda: i32 = 0;
  private readonly search: SearchContext;
  private readonly part: Part;
  private source: Source = Source.Forward;
  private predicted: i32 = 0;
  private offset: i32 = 0;
  private isFine: boolean = false;
  private hasPartner: boolean = false;
  /** Vectors that need no second look, in slots chosen by their low bits. */
  private readonly recent: Int32Array = new Int32Array(RECENT);

  constructor(search: SearchContext, part: Part) {
    this.search = search;
    this.part = part;
  }

  /** Starts on whole samples. */
  start(source: Source, predicted: i32): void {
    this.source = source;
    this.predicted = predicted;
    this.offset = this.search.geometry.lumaAt(this.part.x, this.part.y);
    this.hasPartner = false;
    this.best = 0;
    this.restart(false);
  }

  /** Makes this one of the two vectors of `Both`, and goes on to fractions. */
  setPartner(source: Source, motion: i32): void {
    const scratch = this.search.context.areas[EncoderArea.Scratch];
    this.search.reconstructor.fetchLuma(scratch, this.part, source, motion, false);
    this.hasPartner = true;
    this.restart(true);
  }

  /** Tries a vector, rounded to whole samples until the search goes on to fractions. */
  consider(motion: i32): void {
    const x = this.isFine ? vectorX(motion) : (vectorX(motion) + 2) & ~3;
    const y = this.isFine ? vectorY(motion) : (vectorY(motion) + 2) & ~3;
    const slot = this.isFine ? (x & 3) | ((y & 3) << 2) : ((x >> 2) & 3) | (y & 12);
    motion = vector(x, y);
    if (this.recent[slot] === motion || Math.max(Math.abs(x), Math.abs(y)) > MAX_COMPONENT) return;
    if (!this.search.isWithinReach(this.part, motion)) return;
    this.recent[slot] = motion;
    let cost = (this.lambda * vectorBits(motion, this.predicted)) >> 4;
    if (cost >= this.cost) return;
    cost += this.isFine ? this.fineError(motion) : this.coarseError(x >> 2, y >> 2);
    if (cost >= this.cost) return;
    this.cost = cost;
    this.best = motion;
  }

  /** Steps across and then down to a better neighbour at a distance until there is none, at most `steps` times. */
  descend(distance: i32, steps: i32): void {
    for (; steps > 0; steps--) {
      const centre = this.best;
      // Where one side is better, the other is not.
      this.considerNear(centre, -distance, 0);
      if (this.best === centre) this.considerNear(centre, distance, 0);
      const across = this.best;
      this.considerNear(across, 0, -distance);
      if (this.best === across) this.considerNear(across, 0, distance);
      if (this.best === centre) return;
    }
  }

  /** Looks at the four diagonal neighbours at a distance. */
  considerCorners(distance: i32): void {
    const centre = this.best;
    for (let i = 0; i < 4; i++) this.considerNear(centre, i & 1 ? distance : -distance, i & 2 ? distance : -distance);
  }

  /** Finds the nearest minimum among whole samples. With `isWide`, it first looks further afield. */
  searchCoarse(isWide: boolean): void {
    if (isWide) {
      this.descend(32, MAX_STEPS);
      this.considerCorners(16);
      this.descend(8, MAX_STEPS);
    }
    this.descend(4, MAX_STEPS);
  }

  /** Goes on to fractions. A predicted vector or a seed that is near the best whole one saves the half-sample step. */
  searchFine(seed: i32): void {
    const rounds = this.search.settings[Setting.RefinementRounds];
    const whole = this.best;
    const isThorough = rounds > 2;
    const isKnown = isNear(whole, seed) || isNear(whole, this.predicted);
    this.restart(true);
    if (isThorough || isNear(whole, this.predicted)) this.consider(this.predicted);
    if (isThorough || isNear(whole, seed)) this.consider(seed);
    if (isThorough || !isKnown || this.cost === NONE) {
      this.consider(whole);
      this.descend(2, 1);
    }
    this.descend(1, rounds);
    if (isThorough) this.considerCorners(1);
  }

  private restart(isFine: boolean): void {
    this.isFine = isFine;
    this.cost = NONE;
    for (let slot = 0; slot < RECENT; slot++) this.recent[slot] = NONE;
  }

  private considerNear(centre: i32, dx: i32, dy: i32): void {
    this.consider(vector(vectorX(centre) + dx, vectorY(centre) + dy));
  }

  private coarseError(dx: i32, dy: i32): i32 {
    const search = this.search;
    const part = this.part;
    const stride = search.geometry.stride;
    const from = search.reconstructor.addressOf(this.source, part.x + dx, part.y + dy);
    return search.machine.sad(search.source + this.offset, stride, from, stride, part.width, part.height);
  }

  private fineError(motion: i32): i32 {
    const search = this.search;
    const part = this.part;
    const areas = search.context.areas;
    const to = search.context.picture + this.offset;
    search.reconstructor.fetchLuma(to, part, this.source, motion, false);
    if (this.hasPartner) {
      search.machine.predictLuma(
        to,
        areas[EncoderArea.Scratch],
        search.geometry.stride,
        part.width,
        part.height,
        0,
        true,
        areas[Area.Taps],
      );
    }
    return search.satd(this.offset, part.width, part.height);
  }
}
