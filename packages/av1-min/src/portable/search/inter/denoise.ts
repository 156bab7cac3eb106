import { clamp } from '@x/presets/portable/math';
import { Context } from '../../context';
import { PRED_SIZE } from '../../layout';
import { InterPredictor, MotionTables } from '../../reconstruct/inter';
import { Picture } from '../../reconstruct/picture';
import { readFrom, readInteger, readIntegers, readReal } from '../../record';
import { Places, Shape } from '../../setup';
import { REGULAR_FILTER, SHARP_FILTER } from '../../syntax/constants';
import { mvColumn, mvRow, packMv } from '../../syntax/mv';
import { MotionFinder } from './motion-search';
import { Target } from './target';

/** The most frames that the denoiser looks at. */
export const MAX_NEIGHBOURS = 8;

const SIZE = 16;
/** The most steps towards a fraction of a sample. */
const REFINEMENTS = 3;
/** In quantiser steps: the difference at which a sample has no weight, and the RMS error that quarters a block's. */
const SAMPLE_REACH = 2.5;
const BLOCK_REACH = 0.38;
/** The weight of a perfect match, where the frame itself has 256. */
const FULL_WEIGHT = 384;

/** The record that a denoiser is made from. */
export class DenoiserSetup {
  readonly shape: Shape = new Shape();
  readonly places: Places = new Places();
  readonly tables: MotionTables = new MotionTables();
  /** The addresses of the picture that is filtered, and of the result. */
  readonly source: i32 = readInteger();
  readonly output: i32 = readInteger();
  /** The quantiser step, on the orthonormal scale, that the differences are judged against. */
  readonly step: f64 = readReal();
  /** The addresses of the neighbours, side by side and the nearest first, and how many frames away each is, or 0. */
  readonly neighbours: Int32Array = readIntegers(MAX_NEIGHBOURS);
  readonly distances: Int32Array = readIntegers(MAX_NEIGHBOURS);
}

class Neighbour {
  readonly picture: Picture;
  /** In frames. */
  readonly distance: i32;
  /** For each column of blocks, the vector that was found last. */
  readonly mvs: Int32Array;

  constructor(picture: Picture, distance: i32) {
    this.picture = picture;
    this.distance = distance;
    this.mvs = new Int32Array(Math.ceil(picture.planes[0].width / SIZE) + 1);
  }
}

/**
 * Averages a frame with its neighbours along their motion. A frame that many others are predicted from then spends no
 * bits on noise that none of them shares, and predicts them better.
 */
export class Denoiser {
  private readonly predictor: InterPredictor;
  private readonly source: Picture;
  private readonly target: Target;
  private readonly finder: MotionFinder;
  private readonly pred: i32;
  private readonly sums: i32;
  private readonly output: Picture;
  private readonly neighbours: Array<Neighbour> = new Array<Neighbour>(MAX_NEIGHBOURS);
  private readonly setup: DenoiserSetup;
  /** The corner of the block at hand. */
  private x: i32 = 0;
  private y: i32 = 0;

  /** Takes the address of a `DenoiserSetup`. */
  constructor(machine: MotionMachine, record: i32) {
    readFrom(machine.realsAt(record));
    const setup = new DenoiserSetup();
    const context = new Context(machine, setup.shape, setup.places);
    const predictor = new InterPredictor(context, machine, setup.tables);
    const source = new Picture(context.geometry, setup.source);
    const target = new Target(context, source);
    this.setup = setup;
    this.predictor = predictor;
    this.source = source;
    this.output = new Picture(context.geometry, setup.output);
    this.target = target;
    this.finder = new MotionFinder(predictor, target);
    this.pred = context.reserve(PRED_SIZE);
    this.sums = context.reserveZeros(3 * PRED_SIZE);
    for (let i = 0; i < MAX_NEIGHBOURS; i++) {
      this.neighbours[i] = new Neighbour(new Picture(context.geometry, setup.neighbours[i]), setup.distances[i]);
    }
  }

  /** Filters the visible samples of the source into the output. */
  run(): void {
    const { width, height } = this.source.planes[0];
    this.finder.lambda = 1;
    for (this.y = 0; this.y < height; this.y += SIZE) {
      for (this.x = 0; this.x < width; this.x += SIZE) this.filterBlock();
    }
  }

  private filterBlock(): void {
    const { target, neighbours, output } = this;
    for (let i = 0, mv = 0; i < MAX_NEIGHBOURS && neighbours[i].distance; i++) {
      mv = this.match(neighbours[i], mv);
      this.gather(neighbours[i].picture, mv);
    }
    for (let plane = 0; plane < this.setup.shape.planeCount; plane++) {
      this.place(plane);
      const dst = output.at(plane, target.region.x, target.region.y);
      const sums = this.sums + plane * PRED_SIZE;
      this.predictor.machine.denoiseApply(dst, target.address, target.stride, sums, target.width);
    }
  }

  private place(plane: i32): void {
    const { region } = this.target;
    const { shift } = this.source.planes[plane];
    region.plane = plane;
    region.sparse = 0;
    region.x = this.x >> shift;
    region.y = this.y >> shift;
    region.width = region.height = SIZE >> shift;
    this.target.locate();
  }

  private errorOf(other: Picture, mv: i32, filter: i32): f64 {
    this.predictor.translate(this.pred, this.target.region, other, mv, filter);
    return this.target.error(this.pred);
  }

  /** Finds the block in a neighbour. `nearer` is its vector to the frame before that one. */
  private match({ picture, distance, mvs }: Neighbour, nearer: i32): i32 {
    const { finder, pred } = this;
    const column = (this.x / SIZE) | 0;
    const onward = distance > 1 ? lengthen(nearer, distance) : 0;
    this.place(0);
    finder.begin(picture, onward);
    finder.consider(onward);
    finder.consider(mvs[column]);
    finder.consider(mvs[column + 1]);
    finder.consider(mvs[Math.max(column - 1, 0)]);
    let mv = finder.descend(distance > 1 ? 2 : 8);
    let error = this.errorOf(picture, mv, REGULAR_FILTER);
    for (let i = 0; i < REFINEMENTS; i++) {
      const next = finder.step(mv, pred, pred, 1, 1);
      const nextError = next === mv ? error : this.errorOf(picture, next, REGULAR_FILTER);
      if (nextError >= error) break;
      mv = next;
      error = nextError;
    }
    mvs[column] = mv;
    return mv;
  }

  private gather(other: Picture, mv: i32): void {
    const { target, pred } = this;
    const { step } = this.setup;
    const falloff = clamp(Math.round(32767 / (SAMPLE_REACH * step)), 32, 32767);
    let trust: f64 = 1;
    for (let plane = 0; plane < this.setup.shape.planeCount; plane++) {
      this.place(plane);
      const reach = BLOCK_REACH * target.width * step;
      const doubt = 1 + this.errorOf(other, mv, SHARP_FILTER) / (reach * reach);
      trust = Math.min(trust, 1 / (doubt * doubt));
      const weight = Math.round(FULL_WEIGHT * trust);
      const sums = this.sums + plane * PRED_SIZE;
      this.predictor.machine.denoiseGather(sums, target.address, target.stride, pred, target.width, weight, falloff);
    }
  }
}

/** Extends a vector that spans one frame fewer than `distance`. */
function lengthen(mv: i32, distance: i32): i32 {
  return packMv(((mvRow(mv) * distance) / (distance - 1)) | 0, ((mvColumn(mv) * distance) / (distance - 1)) | 0);
}
