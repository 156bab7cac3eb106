import type { Frame } from '@x/core';
import { MotionFinder } from '../inter/motion-search';
import { PRED_SIZE, PRED_STRIDE } from '../layout';
import { clamp } from '../math';
import { Region, type InterPredictor } from '../reconstruct/inter';
import type { Picture } from '../reconstruct/picture';
import { mvColumn, mvRow, packMv } from '../syntax/mv';

const SIZE = 16;
const SHARP_FILTER = 2;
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

/**
 * Averages a frame with its neighbours along their motion. A frame that many others are predicted from then spends no
 * bits on noise that none of them shares, and predicts them better.
 */
export class Denoiser {
  private readonly predictor: InterPredictor;
  private readonly source: Picture;
  private readonly region = new Region();
  private readonly finder: MotionFinder;
  private readonly pred: number;
  private readonly sums: number;

  constructor(predictor: InterPredictor, source: Picture) {
    this.predictor = predictor;
    this.source = source;
    this.finder = new MotionFinder(predictor, source, this.region);
    this.pred = predictor.workspace.buffer('denoiser prediction', PRED_SIZE);
    this.sums = predictor.workspace.buffer('denoiser sums', 3 * PRED_SIZE);
  }

  /** Filters the source into `output`. */
  run(output: Picture, sides: Picture[][], step: number): void {
    const { source, predictor } = this;
    const { width, height } = source.planes[0];
    const scale = step * 2 ** (predictor.workspace.bitDepth - 8);
    const columns = Math.ceil(width / SIZE);
    const found = sides.map((side) => side.map(() => new Int32Array(columns + 1)));
    this.finder.lambda = 1;
    for (let y = 0; y < height; y += SIZE) {
      for (let column = 0; column < columns; column++) {
        sides.forEach((side, s) => {
          let mv = 0;
          side.forEach((other, i) => {
            this.place(0, column * SIZE, y);
            const row = found[s][i];
            const onward = i && packMv(((mvRow(mv) * (i + 1)) / i) | 0, ((mvColumn(mv) * (i + 1)) / i) | 0);
            row[column] = mv = this.match(
              other,
              [onward, row[column], row[column + 1], row[Math.max(column - 1, 0)]],
              i ? 2 : 8,
            );
            this.gather(other, mv, scale, column * SIZE, y);
          });
        });
        source.planes.forEach(({ stride }, plane) => {
          const { x, y: top, width: size } = this.place(plane, column * SIZE, y);
          predictor.kernels.denoiseApply(
            output.at(plane, x, top),
            source.at(plane, x, top),
            stride,
            this.sums + plane * PRED_SIZE,
            size,
          );
        });
      }
    }
    output.planes.forEach((_, plane) => output.extend(plane));
  }

  private place(plane: number, x: number, y: number): Region {
    const { region } = this;
    const { shift } = this.source.planes[plane];
    region.plane = plane;
    region.x = x >> shift;
    region.y = y >> shift;
    region.width = region.height = SIZE >> shift;
    return region;
  }

  private errorOf(other: Picture, mv: number, filter: number): number {
    const { source, region, predictor, pred } = this;
    predictor.translate(pred, region, other, mv, filter);
    const src = source.at(region.plane, region.x, region.y);
    return predictor.workspace.kernels.sse(
      src,
      source.planes[region.plane].stride,
      pred,
      PRED_STRIDE,
      region.width,
      region.height,
    );
  }

  private match(other: Picture, guesses: number[], stride: number): number {
    const { finder, pred } = this;
    finder.begin(other, guesses[0]);
    for (const guess of guesses) finder.consider(guess);
    let mv = finder.descend(stride);
    let error = this.errorOf(other, mv, 0);
    for (let i = 0; i < 3; i++) {
      const next = finder.step(mv, pred, pred, 1, 1);
      const nextError = next === mv ? error : this.errorOf(other, next, 0);
      if (nextError >= error) break;
      mv = next;
      error = nextError;
    }
    return mv;
  }

  private gather(other: Picture, mv: number, step: number, x: number, y: number): void {
    const { source, predictor } = this;
    const falloff = clamp(Math.round(32767 / (SAMPLE_REACH * step)), 32, 32767);
    let trust = 1;
    source.planes.forEach(({ stride }, plane) => {
      const region = this.place(plane, x, y);
      const relative = this.errorOf(other, mv, SHARP_FILTER) / (region.width * BLOCK_REACH * step) ** 2;
      trust = Math.min(trust, 1 / (1 + relative) ** 2);
      const weight = Math.round(FULL_WEIGHT * trust);
      predictor.kernels.denoiseGather(
        this.sums + plane * PRED_SIZE,
        source.at(plane, region.x, region.y),
        stride,
        this.pred,
        region.width,
        weight,
        falloff,
      );
    });
  }
}
