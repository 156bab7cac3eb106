import { COUNT_WORD, DX_WORD, DY_WORD, RECORD_BYTES, SKIP, TRANSLATE } from '../record';
import { SKIP_RUN, TRANSLATED_RUN } from '../../syntax/names';
import { Plane } from '../plane';
import { BlockModel } from './block-model';
import { ColorSearch } from './color-search';
import { QuickSearch } from './quick-search';
import { RateModel } from './rate-model';
import { SkipSearch } from './skip-search';

/** No block is coded anew for less, so a skip that costs less needs no rival. */
const FEWEST_BITS: f64 = 3;
const QUICK_FEWEST_BITS: f64 = 9;
/** Ending a run of skips mostly means starting another soon. */
const BREAK_BITS: f64 = 1.5;
/** A block counts as staying from frame to frame while its change is worth fewer bits than this. */
const STAYING_BITS: f64 = 12;

/** Chooses, block by block, between keeping the picture before, taking another of its blocks, and coding anew. */
export class BandSearch {
  private readonly plane: Plane;
  private readonly rates: RateModel;
  private readonly skips: SkipSearch;
  private readonly colors: ColorSearch;
  private readonly quick: QuickSearch;
  /** Where the next record goes. */
  private records: i32 = 0;

  constructor(plane: Plane) {
    const rates = new RateModel(plane);
    const model = new BlockModel(plane);
    this.plane = plane;
    this.rates = rates;
    this.skips = new SkipSearch(plane, rates);
    this.colors = new ColorSearch(plane, model, rates);
    this.quick = new QuickSearch(plane, model, rates.values);
  }

  /** Decides the rows from `top` to `bottom`, writes their records from `start` on, and returns where those end. */
  search(uses: i32, top: i32, bottom: i32, start: i32): i32 {
    const { machine, columns, frames, horizon, lambda, target, isAlpha, isQuick } = this.plane;
    const frame = machine.i32[frames >> 2];
    const limit = machine.nearest(lambda * STAYING_BITS);
    this.records = start;
    this.skips.startBand();
    this.rates.start(uses);
    for (let y = top; y < bottom; y++) {
      if (y === top || !isQuick) this.rates.reprice();
      for (let x = 0; x < columns; x++) {
        const offset = 64 * columns * y + 16 * x;
        if (isAlpha) this.decideAlpha(x, y, frame + offset);
        // A block stays on show until it is coded again, so it is fitted to all the frames for which it looks the same.
        else if (horizon > 1)
          this.decide(x, y, target, lambda / machine.blendAhead(offset, frames, horizon, limit, target));
        else this.decide(x, y, frame + offset, lambda);
      }
    }
    return this.records;
  }

  private decide(x: i32, y: i32, block: i32, lambda: f64): void {
    const skips = this.skips;
    const run = this.rates.run;
    skips.search(x, y, block, lambda);
    const toBeat = run === SKIP_RUN || run === TRANSLATED_RUN ? skips.cost - lambda * BREAK_BITS : skips.cost;
    if (this.codeAnew(block, lambda, toBeat)) {
      this.records += RECORD_BYTES;
      return;
    }
    const words = this.plane.machine.i32;
    if (skips.take()) {
      const added = this.addRecord(skips.dx | skips.dy ? TRANSLATE : SKIP, 0);
      words[added + DX_WORD] = skips.dx;
      words[added + DY_WORD] = skips.dy;
    }
    words[((this.records - RECORD_BYTES) >> 2) + COUNT_WORD] += 1;
  }

  /** Alpha is searched as a grey picture. Blocks that are all opaque or all transparent are never approximated. */
  private decideAlpha(x: i32, y: i32, source: i32): void {
    const { machine, columns, target, lambda } = this.plane;
    let sum = 0;
    for (let i = 0; i < 16; i++) {
      const offset = 16 * columns * (i >> 2) + 4 * (i & 3);
      const alpha = machine.u8[source + offset + 3];
      machine.i32[(target + offset) >> 2] = 0x10101 * alpha;
      sum += alpha;
    }
    if (sum > 0 && sum < 16 * 255) return this.decide(x, y, target, lambda);
    // A flat record: Y is 255 or 0, and U and V are 128.
    this.addRecord(sum ? 255 << 24 : 0, 0x8080);
    this.rates.takeRun(-1, false);
  }

  /** @inline */
  private codeAnew(block: i32, lambda: f64, toBeat: f64): boolean {
    if (this.plane.isQuick) {
      if (toBeat <= lambda * QUICK_FEWEST_BITS || !this.quick.code(block, lambda, toBeat, this.records)) return false;
      this.rates.takeRun(-1, false);
      return true;
    }
    if (toBeat <= lambda * FEWEST_BITS || this.colors.search(block, lambda, toBeat) >= toBeat) return false;
    this.colors.commit(this.records);
    return true;
  }

  /** Adds a record that starts with these words, and returns the index of the first. */
  private addRecord(first: i32, second: i32): i32 {
    const words = this.plane.machine.i32;
    const at = this.records >> 2;
    words[at] = first;
    words[at + 1] = second;
    for (let i = 2; i < RECORD_BYTES >> 2; i++) words[at + i] = 0;
    this.records += RECORD_BYTES;
    return at;
  }
}
