import { BOOK_BYTES, LevelBook } from '@x/presets/portable/realvideo/code-tables';
import { Area, Field } from '../layout';
import { codeQp, Kind } from '../unit';
import { Choice } from './choice';
import { groupOf, patternOf } from '../syntax/codes';
import { COEFFICIENT_ENERGY, EncoderArea, Group, Guide, Setting } from '../encoder-layout';
import { EMPTY, Quantiser } from './quantiser';
import { SearchContext } from './search-context';

/** The weight of chroma's squared error, in sixteenths of luma's. */
const CHROMA_WEIGHT = 18;
/** A group that gains more bits than this is sent, whatever that does to its pattern. */
const SURE_BITS = 8;
/** No transform block is worth sending if all its error is worth fewer bits than this. */
const FEWEST_BITS = 6;

/** Decides the residual of a unit whose prediction is in the picture. Costs are bits, plus error over lambda. */
export class ResidualSearch {
  private readonly search: SearchContext;
  private readonly quantiser: Quantiser;
  private readonly books: Int32Array;
  private readonly steps: Int32Array;
  /** Of each `Group` in the tile at hand. */
  private readonly gains: Int32Array = new Int32Array(Group.Count);
  private lambda: i32 = 0;
  private levelBooks: i32 = 0;
  private patternBooks: i32 = 0;
  /** The groups of the tile at hand that have levels, and then those that are sent. */
  private mask: i32 = 0;

  constructor(search: SearchContext) {
    this.search = search;
    this.quantiser = new Quantiser(search);
    this.books = search.context.words(Area.Books);
    this.steps = search.context.words(Area.Steps);
  }

  /** The cost of a unit's error as it stands. It stops early once that is above `bound`. */
  measure(choice: Choice, bound: f64): f64 {
    const search = this.search;
    const side = Math.min(choice.size, 16);
    let cost: f64 = 0;
    for (let y = choice.y; y < choice.y + choice.size && cost < bound; y += 16) {
      for (let x = choice.x; x < choice.x + choice.size; x += 16) {
        const u = search.geometry.chromaAt(x, y);
        const chroma = search.sse(u, side >> 1) + search.sse(u + (search.geometry.stride >> 1), side >> 1);
        const error = search.sse(search.geometry.lumaAt(x, y), side) + (chroma * CHROMA_WEIGHT) / 16;
        cost += (error * COEFFICIENT_ENERGY) / search.guide(x, y, Guide.Lambda);
      }
    }
    return cost;
  }

  /** Fills in a unit's levels, and returns the cost of them and of the error left. It stops early above `bound`. */
  decide(choice: Choice, bound: f64): f64 {
    const side = Math.min(choice.size, 16);
    let cost: f64 = (choice.size * choice.size) >> 8;
    let tile = 0;
    choice.tiles = 0;
    for (let y = choice.y; y < choice.y + choice.size && cost < bound; y += 16) {
      for (let x = choice.x; x < choice.x + choice.size; x += 16, tile++) {
        this.startTile(choice, x, y);
        const error = this.quantisePlane(choice, tile, 0, this.search.geometry.lumaAt(x, y), side);
        cost += this.finishTile(choice, tile, error + this.quantiseChroma(choice, tile, x, y), 0);
      }
    }
    return cost;
  }

  /** Sets up for a tile, or for a unit of 8. */
  startTile(choice: Choice, x: i32, y: i32): void {
    const books = 3 * codeQp(this.search.qp, this.search.context.frame[Field.CodebookBias]);
    this.patternBooks = this.books[books] + choice.patternBook * BOOK_BYTES;
    this.levelBooks = this.books[books + (choice.kind === Kind.Intra ? 1 : 2)];
    this.lambda = this.search.guide(x, y, Guide.Lambda);
    this.mask = 0;
  }

  /** Decides one 4x4 luma block of a partitioned intra unit, and returns its cost. `choice.masks` says if it is sent. */
  decideBlock(choice: Choice, block: i32, offset: i32): f64 {
    this.mask = 0;
    const error = this.quantisePlane(choice, 0, block, offset, 4);
    const isSent = this.mask !== 0 && this.gains[block] > 0;
    choice.masks[0] = (choice.masks[0] & ~(1 << block)) | (isSent ? 1 << block : 0);
    return (isSent ? error - this.gains[block] : error) / this.lambda;
  }

  /** Decides the chroma of a partitioned intra unit, and returns its cost with the pattern's. */
  decideChroma(choice: Choice): f64 {
    const luma = choice.masks[0] & 15;
    this.mask = luma;
    for (let block = 0; block < 4; block++) this.gains[block] = 0;
    return this.finishTile(choice, 0, this.quantiseChroma(choice, 0, choice.x, choice.y), luma);
  }

  private quantiseChroma(choice: Choice, tile: i32, x: i32, y: i32): f64 {
    const u = this.search.geometry.chromaAt(x, y);
    const side = Math.min(choice.size, 16) >> 1;
    const error = this.quantisePlane(choice, tile, Group.U, u, side);
    return error + this.quantisePlane(choice, tile, Group.V, u + (this.search.geometry.stride >> 1), side);
  }

  /** Quantises a square of one plane into the groups from `first` on. Returns its weighted error before that. */
  private quantisePlane(choice: Choice, tile: i32, first: i32, offset: i32, side: i32): f64 {
    const isChroma = first >= Group.U;
    const weight = isChroma ? CHROMA_WEIGHT : 16;
    const error = (this.search.sse(offset, side) * COEFFICIENT_ENERGY * weight) / 16;
    if (error < FEWEST_BITS * this.lambda) return error;
    this.quantiser.books = this.levelBooks + (isChroma ? LevelBook.Count * BOOK_BYTES : 0);
    this.quantiser.step = this.steps[3 * this.search.qp + (isChroma ? 2 : 0)];
    this.quantiser.lambda = ((16 * this.lambda) / weight) | 0;
    const size = choice.hasSmallTransforms ? 4 : side;
    const before = this.mask;
    let energy = 0;
    for (let y = 0, group = first; y < side; y += size) {
      for (let x = 0; x < side; x += size, group++) {
        energy += this.quantiseBlock(choice, tile, group, offset + this.search.geometry.lumaAt(x, y), size, weight);
      }
    }
    // Gains are in coefficients, whose energy differs by a few per cent from size to size. What they are taken from must be
    // too, or a large error would seem to be more than mended.
    return this.mask === before ? error : (energy / 16) * weight;
  }

  /** Returns the energy of its coefficients. `weight` is that of its error, in sixteenths. */
  private quantiseBlock(choice: Choice, tile: i32, first: i32, offset: i32, size: i32, weight: i32): i32 {
    const search = this.search;
    const quantiser = this.quantiser;
    const areas = search.context.areas;
    const coefficients = areas[EncoderArea.Coefficients];
    const firstStep = this.steps[3 * search.qp + (first >= Group.U ? 1 : 0)];
    // A lone level is not worth its bits until its coefficient is well past half a step.
    const threshold = (firstStep * search.settings[Setting.GroupThreshold]) >> 6;
    const stride = search.geometry.stride;
    const prediction = search.context.picture + offset;
    let groups = search.machine.transform(
      coefficients,
      search.source + offset,
      prediction,
      stride,
      size,
      threshold,
      areas[EncoderArea.ForwardWork],
    );
    for (; groups; groups &= groups - 1) {
      const index = this.search.machine.lowestBit(groups);
      const group = first + index;
      quantiser.firstStep = index ? quantiser.step : firstStep;
      const gain = quantiser.quantise(coefficients + 32 * index, choice.levels, 16 * (Group.Count * tile + group));
      if (gain === EMPTY) continue;
      this.gains[group] = (gain >> 4) * weight;
      this.mask |= 1 << group;
    }
    return search.machine.energy(coefficients, size * size);
  }

  /** Chooses the groups to send, `forced` among them, and returns the tile's cost. */
  private finishTile(choice: Choice, tile: i32, error: f64, forced: i32): f64 {
    const isTile = choice.size > 8;
    let gain = 0;
    if (!isTile) gain = this.choosePattern(0, false, forced);
    else if (this.mask) for (let quarter = 0; quarter < 4; quarter++) gain += this.choosePattern(quarter, true, 0);
    if (isTile && gain <= 0) {
      gain = 0;
      this.mask = 0;
    }
    choice.masks[tile] = this.mask;
    if (this.mask) choice.tiles |= 1 << tile;
    return (error - gain) / this.lambda;
  }

  /** Takes the groups that are not worth sending out of the mask, and returns the gain of the rest. */
  private choosePattern(quarter: i32, isTile: boolean, forced: i32): i32 {
    const book = (this.patternBooks + quarter * BOOK_BYTES) >> 2;
    const possible = patternOf(this.mask, quarter, isTile);
    let doubtful = 0;
    let sureGain = 0;
    for (let rest = possible & ~forced; rest; rest &= rest - 1) {
      const gain = this.gains[groupOf(this.search.machine.lowestBit(rest), quarter, isTile)];
      if (gain > SURE_BITS * this.lambda) sureGain += gain;
      else doubtful |= rest & -rest;
    }
    let bestGain = EMPTY;
    let bestDropped = 0;
    for (let dropped = doubtful, isLast = false; !isLast; dropped = (dropped - 1) & doubtful) {
      let gain = -this.lambda * (this.search.machine.i32[book + (possible ^ dropped)] & 31);
      for (let rest = doubtful ^ dropped; rest; rest &= rest - 1)
        gain += this.gains[groupOf(this.search.machine.lowestBit(rest), quarter, isTile)];
      if (gain > bestGain) {
        bestGain = gain;
        bestDropped = dropped;
      }
      isLast = !dropped;
    }
    for (; bestDropped; bestDropped &= bestDropped - 1)
      this.mask ^= 1 << groupOf(this.search.machine.lowestBit(bestDropped), quarter, isTile);
    return sureGain + bestGain;
  }
}
