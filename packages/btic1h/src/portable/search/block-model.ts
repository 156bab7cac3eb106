import { clamp } from '@x/presets/portable/math';
import { Plane } from '../plane';
import { GUIDE_GREY, GUIDE_RED, GUIDE_Y, MOMENTS, SUMS } from '../scratch';

const ONE_THIRD: f64 = 1 / 3;

/** One block of pixels, and the lines through its colours that each grid could paint. All of it is least squares. */
export class BlockModel {
  /** The squared error of the block's mean colour. */
  variance: f64 = 0;
  /** The part of it that no narrow block removes. */
  chromaVariance: f64 = 0;
  /** Y, U and V: their means, and the centre and spread of the latest fit. */
  readonly mean: Float64Array = new Float64Array(3);
  readonly centre: Float64Array = new Float64Array(3);
  readonly spread: Float64Array = new Float64Array(3);
  private readonly plane: Plane;
  private readonly machine: Machine;
  private readonly sums: Int32Array;
  private readonly moments: Int32Array;
  private readonly chromaWeights: Int16Array;
  /** The guide that varies the most, or -1 until a fit has needed it. */
  private widest: i32 = -1;
  private hasYuv: boolean = false;
  /** Of the latest `weigh`: one over the variance of the weights, and their covariance with each channel, all times 256. */
  private inverseVariance: f64 = 0;
  private withRed: f64 = 0;
  private withGreen: f64 = 0;
  private withBlue: f64 = 0;

  constructor(plane: Plane) {
    this.plane = plane;
    this.machine = plane.machine;
    this.sums = plane.machine.wordsAt(plane.scratch + SUMS);
    this.moments = plane.machine.wordsAt(plane.scratch + MOMENTS);
    this.chromaWeights = plane.machine.shortsAt(plane.space);
  }

  /** Takes the block whose pixels are at this address, and finds its mean and its variances. */
  load(block: i32): void {
    const { sums, mean } = this;
    this.machine.loadBlock(block);
    const red = sums[0] / 16;
    const green = sums[1] / 16;
    const blue = sums[2] / 16;
    const all = red + green + blue;
    this.variance = sums[3] - 16.0 * (red * red + green * green + blue * blue);
    this.chromaVariance = this.variance - (sums[4] - 16.0 * all * all) * ONE_THIRD;
    mean[0] = this.component(0, red, green, blue);
    mean[1] = this.component(1, red, green, blue) + 128;
    mean[2] = this.component(2, red, green, blue) + 128;
    this.widest = -1;
    this.hasYuv = false;
  }

  /** The exact squared error of a flat block with these values. */
  flatError(values: Int32Array): f64 {
    const { sums, chromaWeights } = this;
    const u = values[1] - 128;
    const v = values[2] - 128;
    let error = sums[3];
    for (let channel = 0; channel < 3; channel++) {
      const chroma = (chromaWeights[2 * channel] * u + chromaWeights[2 * channel + 1] * v + 128) >> 8;
      const value = clamp(values[0] + chroma, 0, 255);
      error += value * (16 * value - 2 * sums[channel]);
    }
    return error;
  }

  /** Fits a line of greys. Each fit returns the squared error that it leaves, before its values are quantised. */
  fitNarrow(grid: i32): f64 {
    this.weigh(GUIDE_GREY, grid);
    const withGrey = this.withGrey();
    this.solve(0, withGrey);
    return this.variance - 3 * this.explained(withGrey);
  }

  /** Fits a line through any colours. */
  fitWide(grid: i32): f64 {
    if (this.widest < 0) this.findWidest(grid);
    this.weigh(this.widest, grid);
    const { withRed, withGreen, withBlue } = this;
    // Either direction paints the same; rising luma keeps Dy near its neighbours'.
    const falls = this.component(0, withRed, withGreen, withBlue) < 0;
    for (let i = 0; i < 3; i++) {
      this.solve(i, this.component(i, withRed, withGreen, withBlue));
      if (falls) this.spread[i] = -this.spread[i];
    }
    return this.variance - this.explained(withRed) - this.explained(withGreen) - this.explained(withBlue);
  }

  /** Fits Y, U and V each by itself. The error is a rough one, since their errors are not independent in RGB. */
  fitPlanar(grid: i32, chromaGrid: i32): f64 {
    if (!this.hasYuv) this.machine.loadYuv(this.plane.fixedMatrix);
    this.hasYuv = true;
    let error = this.variance;
    for (let i = 0; i < 3; i++) {
      this.weigh(GUIDE_Y + i, i ? chromaGrid : grid);
      const covariance = this.component(i, this.withRed, this.withGreen, this.withBlue);
      const grey = this.plane.greyShare[i];
      this.solve(i, covariance);
      if (i) error -= this.explained(covariance) * (this.plane.sensitivity[i] / 16 - 3 * grey * grey);
      else error -= 3 * this.explained(this.withGrey());
    }
    return error > 0 ? error : 0;
  }

  /** Y, U or V of a colour. @inline */
  private component(index: i32, red: f64, green: f64, blue: f64): f64 {
    const matrix = this.plane.matrix;
    return matrix[3 * index] * red + matrix[3 * index + 1] * green + matrix[3 * index + 2] * blue;
  }

  private findWidest(grid: i32): void {
    for (let guide = GUIDE_RED, most = -1; guide < GUIDE_GREY; guide++) {
      const range = this.machine.measure(guide, grid);
      if (range <= most) continue;
      most = range;
      this.widest = guide;
    }
  }

  private weigh(guide: i32, grid: i32): void {
    const { sums, moments } = this;
    this.machine.measure(guide, grid);
    const total = moments[3];
    this.inverseVariance = 1 / clamp(16 * moments[4] - total * total, 1, 1 << 20);
    this.withRed = (moments[0] << 4) - total * sums[0];
    this.withGreen = (moments[1] << 4) - total * sums[1];
    this.withBlue = (moments[2] << 4) - total * sums[2];
  }

  /** @inline */
  private withGrey(): f64 {
    return (this.withRed + this.withGreen + this.withBlue) * ONE_THIRD;
  }

  /** Sets a component's centre and spread from its covariance with the weights. @inline */
  private solve(index: i32, covariance: f64): void {
    const slope = covariance * this.inverseVariance;
    this.spread[index] = 16 * slope;
    this.centre[index] = this.mean[index] + slope * (8 - this.moments[3] / 16);
  }

  /** The squared error that a line removes from one channel. @inline */
  private explained(covariance: f64): f64 {
    return (covariance * covariance * this.inverseVariance) / 16;
  }
}
