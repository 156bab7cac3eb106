import { clamp, floorLog2 } from '../math';
import type { InterPredictor, Region } from '../reconstruct/inter';
import type { Picture } from '../reconstruct/picture';
import { mvColumn, mvRow, packMv } from '../syntax/mv';

/** The longest vector that is searched for, in samples. */
const MAX_LENGTH = 1000;

const roughBits = (difference: number): number => 2 * floorLog2(Math.abs(difference) + 2);

/** The two parts of finding a vector: a walk over whole samples, and Gauss-Newton steps between them. */
export class MotionFinder {
  /** What a bit of vector is worth in SAD. */
  lambda = 0;
  private readonly predictor: InterPredictor;
  private readonly source: Picture;
  private readonly region: Region;
  private readonly sums: number;
  private src = 0;
  private origin = 0;
  private stride = 0;
  private minX = 0;
  private minY = 0;
  private maxX = 0;
  private maxY = 0;
  private previousX = 0;
  private previousY = 0;
  private predicted = 0;
  private x = 0;
  private y = 0;
  private cost = 0;

  /** It looks for whatever luma `region` covers at the time. */
  constructor(predictor: InterPredictor, source: Picture, region: Region) {
    this.predictor = predictor;
    this.source = source;
    this.region = region;
    this.sums = predictor.workspace.buffer('motion gradient', 40);
  }

  /** Starts a walk. `predicted` is the vector that the result will be coded against. */
  begin(reference: Picture, predicted: number): void {
    const { region, source } = this;
    const { width, height, stride } = source.planes[0];
    this.src = source.at(0, region.x, region.y);
    this.origin = reference.at(0, region.x, region.y);
    this.stride = stride;
    this.minX = Math.max(0 - region.x - region.width, -MAX_LENGTH);
    this.minY = Math.max(0 - region.y - region.height, -MAX_LENGTH);
    this.maxX = Math.min(width - region.x, MAX_LENGTH);
    this.maxY = Math.min(height - region.y, MAX_LENGTH);
    this.predicted = predicted;
    this.cost = 0x3fffffff;
    this.x = this.y = this.previousX = 0x4000;
  }

  /** Moves to the whole samples nearest to `mv` if they match better. */
  consider(mv: number): void {
    this.visit((mvColumn(mv) + 4) >> 3, (mvRow(mv) + 4) >> 3);
  }

  /** Walks downhill, in strides that shrink from `stride`, and returns where it ends. */
  descend(stride: number): number {
    for (let moves = 0; stride > 0 && moves < 24; moves++) {
      const { x, y } = this;
      if (!this.visit(x - stride, y)) this.visit(x + stride, y);
      if (!this.visit(this.x, y - stride)) this.visit(this.x, y + stride);
      if (this.x === x && this.y === y) stride >>= 1;
    }
    return packMv(8 * this.y, 8 * this.x);
  }

  /**
   * The vector that the gradients suggest in place of `mv`, in multiples of `unit`. `moving` is the prediction by `mv`
   * and `pred` the whole prediction; `gain` is 2 if that is an average of two.
   */
  step(mv: number, pred: number, moving: number, gain: number, unit: number): number {
    const { source, region } = this;
    const { f64 } = this.predictor.workspace;
    this.predictor.kernels.motionGradient(
      this.sums,
      source.at(0, region.x, region.y),
      source.planes[0].stride,
      pred,
      moving,
      region.width,
      region.height,
    );
    const at = this.sums >> 3;
    // Damping keeps the step short along an edge, where the block says nothing about its motion.
    const damping = 0.03 * (f64[at] + f64[at + 2]) + region.width * region.height;
    const xx = f64[at] + damping;
    const xy = f64[at + 1];
    const yy = f64[at + 2] + damping;
    const scale = (14 * gain) / unit / (xx * yy - xy * xy);
    const reach = 8 / unit;
    const across = Math.round(clamp(scale * (yy * f64[at + 3] - xy * f64[at + 4]), -reach, reach));
    const down = Math.round(clamp(scale * (xx * f64[at + 4] - xy * f64[at + 3]), -reach, reach));
    return nudge(mv, unit * down, unit * across);
  }

  private visit(wantedX: number, wantedY: number): boolean {
    const { region, stride, predicted } = this;
    const x = clamp(wantedX, this.minX, this.maxX);
    const y = clamp(wantedY, this.minY, this.maxY);
    if ((x === this.x && y === this.y) || (x === this.previousX && y === this.previousY)) return false;
    const rate = this.lambda * (roughBits(8 * x - mvColumn(predicted)) + roughBits(8 * y - mvRow(predicted)));
    if (rate >= this.cost) return false;
    // Some of the rows of a tall block are evidence enough.
    const sparse = region.height > 16 ? 2 : region.height >> 4;
    const from = this.origin + y * stride + 2 * x;
    const sad = this.predictor.kernels.sad(this.src, from, stride << sparse, region.width, region.height >> sparse);
    const cost = rate + (sad << sparse);
    if (cost >= this.cost) return false;
    this.previousX = this.x;
    this.previousY = this.y;
    this.x = x;
    this.y = y;
    this.cost = cost;
    return true;
  }
}

/** Moves a vector, but not out of the range that the format allows. */
export function nudge(mv: number, down: number, across: number): number {
  return packMv(clamp(mvRow(mv) + down, -16376, 16376), clamp(mvColumn(mv) + across, -16376, 16376));
}
