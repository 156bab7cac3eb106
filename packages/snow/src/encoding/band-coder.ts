import { storeBytes, type Band, type PlaneShape } from '../syntax/geometry';
import { LAMBDA_UNIT } from '../plain/optimise-band';
import { COST_ROWS, COST_TABLE_BYTES } from '../portable/search/level-costs';
import type { WritingCore } from '../portable/writing-core';
import type { Reconstruction } from '../decoding/reconstruction';
import { bandStep, UNIT_STEP } from '../decoding/residual';
import { bandContexts } from '../syntax/contexts';
import type { Header } from '../syntax/header';
import type { EncoderKernels } from './module';

/** With these limits, LL's differences and all activities fit 16 bits. */
const MAX_LOW_LEVEL = 4095;
const MAX_LEVEL = 8191;

/** What a bit is worth, in squared steps. */
const KEY_LAMBDA = 0.12;
const INTER_LAMBDA = 0.11;
/** What is added before a magnitude is rounded down: in LL, ahead of optimisation, and without it. */
const LOW_ROUNDING = 0.3;
const FIRST_ROUNDING = 0.2;
const FINAL_ROUNDING = 0.22;
/** Without optimisation, a key frame keeps more of its small values, since later frames inherit them. */
const KEY_ROUNDING = 0.36;
/** Optimisation leaves large magnitudes alone, so the prices for larger activities keep their prior. */
const LEARNED_ROWS = 8;
/** A table for each band of three planes, in key frames and in inter frames. */
const COST_TABLES = 2 * 3 * 16;
/** Both bytes of an activity so far from a power of two that no change to it has a price. */
const FAR_ACTIVITY = 0x60;

/** Takes a plane from the transformed canvas to quantised bands in the store, and writes those. */
export class BandCoder {
  /** The address of each band's table, by the band's first state, negated for key frames. */
  private readonly levelCosts = new Map<number, number>();
  /** From a value in the store to its activity. */
  private readonly toActivity: number;
  /** Four bytes for each entry of the store. */
  private readonly events: number;
  private readonly lambdas: Uint16Array;
  private header!: Header;

  /** The heap bytes that it takes, with its activities and its core's runs. */
  static bytes(luma: PlaneShape): number {
    return 3 * storeBytes(luma) + luma.bytes + (luma.bytes >> 7) + COST_TABLES * COST_TABLE_BYTES;
  }

  /** `activities` is room like the store's, and `passes` is how often the values are optimised. */
  constructor(
    private readonly reconstruction: Reconstruction,
    private readonly kernels: EncoderKernels,
    private readonly core: WritingCore,
    activities: number,
    private readonly passes: number,
  ) {
    const { heap, planes, store, grid } = reconstruction;
    this.toActivity = activities - store;
    this.events = heap.alloc(2 * storeBytes(planes[0]));
    this.lambdas = heap.array(Uint16Array, grid.rootColumns * grid.rootRows);
  }

  /** Starts a frame. Snow has one step a frame, so the blocks' own steps move lambda instead, by half as much. */
  open(header: Header, blockScales: Float32Array): void {
    const lambda = LAMBDA_UNIT * (header.key ? KEY_LAMBDA : INTER_LAMBDA);
    this.header = header;
    for (let i = 0; i < blockScales.length; i++) this.lambdas[i] = lambda * blockScales[i];
  }

  /** Fills the store. */
  quantise(plane: PlaneShape, bands: Band[]): void {
    const { heap, canvas, store } = this.reconstruction;
    const final = this.header.key ? KEY_ROUNDING : FINAL_ROUNDING;
    for (const band of bands) {
      const rounding = band.orientation === 0 ? LOW_ROUNDING : this.passes > 0 ? FIRST_ROUNDING : final;
      heap.u8.fill(0, store + band.start, store + band.end);
      this.kernels.quantise(
        store + band.origin,
        band.stride,
        canvas.address + band.canvasOrigin,
        band.canvasStride,
        band.width,
        band.height,
        this.reciprocal(plane, band),
        Math.round(65536 * rounding),
        band.orientation === 0 ? MAX_LOW_LEVEL : MAX_LEVEL,
      );
    }
    if (this.passes === 0) return;
    // This is for the borders of the bands.
    heap.u8.fill(FAR_ACTIVITY, store + this.toActivity, store + this.toActivity + bands[bands.length - 1].end);
    for (let pass = 0; pass < this.passes; pass++) this.optimise(plane, bands, pass > 0);
  }

  /** Writes the store, which is of no use afterwards. `states` is an address. */
  write(states: number, plane: PlaneShape, bands: Band[]): void {
    const { core } = this;
    const { store } = this.reconstruction;
    const [low] = bands;
    core.takeLowBandDifferences(store + low.origin, low.stride, low.width, low.height);
    for (const band of bands) {
      const { width, height, origin, stride } = band;
      const contexts = states + bandContexts(plane.index, band);
      const events = this.eventsOf(band);
      const count = this.findEvents(band, this.passes > 0 && band !== low);
      const costs = this.costsOf(plane, band);
      core.writeBand(contexts, events, count, store + origin, stride, width, costs);
      if (this.passes > 0) core.learnLevels(costs, width * height - count, LEARNED_ROWS);
    }
  }

  /** Goes from the last value to the first, so that whatever looks at a value is settled before it. */
  private optimise(plane: PlaneShape, bands: Band[], again: boolean): void {
    const { canvas, grid, store } = this.reconstruction;
    const counts = bands.map((band, i) => i && this.findEvents(band, again));
    for (let i = bands.length - 1; i > 0; i--) {
      const band = bands[i];
      const child = bands.at(i + 3);
      this.kernels.optimiseBand(
        this.eventsOf(band),
        counts[i],
        store + band.origin,
        band.stride,
        this.costsOf(plane, band),
        child ? store + child.origin : 0,
        child?.stride ?? 0,
        this.costsOf(plane, child ?? band),
        this.toActivity,
        canvas.address + band.canvasOrigin,
        band.canvasStride,
        this.reciprocal(plane, band),
        this.lambdas.byteOffset,
        grid.rootColumns,
        this.header.levels - band.level + plane.shift,
      );
    }
  }

  /** Optimisation keeps the activities up to date, so after it they are `known`. */
  private findEvents(band: Band, known: boolean): number {
    const { store } = this.reconstruction;
    const { stride, parent, width, height } = band;
    const events = this.eventsOf(band);
    const origin = store + band.origin;
    const activities = origin + this.toActivity;
    if (known) return this.kernels.listEvents(events, activities, origin, stride, width, height);
    const parents = parent ? store + parent.origin : origin - stride;
    return this.kernels.findEvents(events, activities, origin, stride, width, height, parents, parent?.stride ?? 0);
  }

  private eventsOf(band: Band): number {
    return this.events + 2 * band.start;
  }

  private reciprocal(plane: PlaneShape, band: Band): number {
    return Math.round((65536 * UNIT_STEP) / bandStep(this.header, plane.index, band));
  }

  private costsOf(plane: PlaneShape, band: Band): number {
    const key = bandContexts(plane.index, band) * (this.header.key ? -1 : 1);
    let costs = this.levelCosts.get(key);
    if (costs === undefined) {
      costs = this.reconstruction.heap.alloc(COST_TABLE_BYTES);
      this.core.learnLevels(costs, 0, COST_ROWS);
      this.levelCosts.set(key, costs);
    }
    return costs;
  }
}
