import type { Frame } from '@x/core';
import { MotionFinder } from '../inter/motion-search';
import { Target } from '../inter/target';
import { PRED_SIZE } from '../layout';
import { clamp } from '../math';
import type { InterPredictor } from '../reconstruct/inter';
import type { Picture } from '../reconstruct/picture';
import { REGULAR_FILTER, SHARP_FILTER } from '../syntax/constants';
import { mvColumn, mvRow, packMv } from '../syntax/mv';

/** The most frames that the denoiser looks at. */
export const MAX_NEIGHBORS = 8;

const SIZE = 16;
/** The most steps towards a fraction of a sample. */
const REFINEMENTS = 3;
/** In quantiser steps: the difference at which a sample has no weight, and the RMS error that quarters a block's. */
const SAMPLE_REACH = 2.5;
const BLOCK_REACH = 0.38;
/** The weight of a perfect match, where the frame itself has 256. */
const FULL_WEIGHT = 384;

/** The frames around one that is to be filtered. It is plain data. */
export interface Surroundings {
  /** Those before it and those after it, each the nearest first. */
  sides: Frame[][];
  /** The quantiser step, on the orthonormal scale of 8-bit samples, that the differences are judged against. */
  step: number;
}

interface Neighbor {
  picture: Picture;
  /** In frames. */
  distance: number;
  /** For each column of blocks, the vector that was found last. */
  mvs: Int32Array;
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
  private readonly pred: number;
  private readonly sums: number;
  /** The quantiser step at the source's bit depth, and the corner of the block at hand. */
  private step = 0.5;
  private x = 0;
  private y = 0;

  constructor(predictor: InterPredictor, source: Picture) {
    const { workspace } = predictor;
    this.predictor = predictor;
    this.source = source;
    this.target = new Target(workspace, source);
    this.finder = new MotionFinder(predictor, this.target);
    this.finder.lambda = 1;
    this.pred = workspace.buffer('denoiser prediction', PRED_SIZE);
    this.sums = workspace.buffer('denoiser sums', 3 * PRED_SIZE);
  }

  /** Filters the visible samples of the source into `output`. The rest is as in {@link Surroundings}. */
  run(output: Picture, sides: Picture[][], step: number): void {
    const { width, height } = this.source.planes[0];
    const columns = Math.ceil(width / SIZE);
    const neighbors = sides.flatMap((side) =>
      side.map((picture, i) => ({ picture, distance: i + 1, mvs: new Int32Array(columns + 1) })),
    );
    this.step = step * 2 ** (this.predictor.workspace.bitDepth - 8);
    for (this.y = 0; this.y < height; this.y += SIZE) {
      for (this.x = 0; this.x < width; this.x += SIZE) this.filterBlock(output, neighbors);
    }
  }

  private filterBlock(output: Picture, neighbors: Neighbor[]): void {
    const { target } = this;
    for (let i = 0, mv = 0; i < neighbors.length; i++) {
      mv = this.match(neighbors[i], mv);
      this.gather(neighbors[i].picture, mv);
    }
    for (let plane = 0; plane < output.planes.length; plane++) {
      this.place(plane);
      const dst = output.at(plane, target.region.x, target.region.y);
      const sums = this.sums + plane * PRED_SIZE;
      this.predictor.kernels.denoiseApply(dst, target.address, target.stride, sums, target.width);
    }
  }

  private place(plane: number): void {
    const { region } = this.target;
    const { shift } = this.source.planes[plane];
    region.plane = plane;
    region.sparse = 0;
    region.x = this.x >> shift;
    region.y = this.y >> shift;
    region.width = region.height = SIZE >> shift;
    this.target.locate();
  }

  private errorOf(other: Picture, mv: number, filter: number): number {
    this.predictor.translate(this.pred, this.target.region, other, mv, filter);
    return this.target.error(this.pred);
  }

  /** Finds the block in a neighbour. `nearer` is its vector to the frame before that one. */
  private match({ picture, distance, mvs }: Neighbor, nearer: number): number {
    const { finder, pred } = this;
    const column = this.x / SIZE;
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

  private gather(other: Picture, mv: number): void {
    const { target, step, pred } = this;
    const falloff = clamp(Math.round(32767 / (SAMPLE_REACH * step)), 32, 32767);
    let trust = 1;
    for (let plane = 0; plane < other.planes.length; plane++) {
      this.place(plane);
      const reach = target.width * BLOCK_REACH * step;
      const doubt = 1 + this.errorOf(other, mv, SHARP_FILTER) / (reach * reach);
      trust = Math.min(trust, 1 / (doubt * doubt));
      const weight = Math.round(FULL_WEIGHT * trust);
      const sums = this.sums + plane * PRED_SIZE;
      this.predictor.kernels.denoiseGather(sums, target.address, target.stride, pred, target.width, weight, falloff);
    }
  }
}

/** Extends a vector that spans one frame fewer than `distance`. */
function lengthen(mv: number, distance: number): number {
  return packMv(((mvRow(mv) * distance) / (distance - 1)) | 0, ((mvColumn(mv) * distance) / (distance - 1)) | 0);
}
