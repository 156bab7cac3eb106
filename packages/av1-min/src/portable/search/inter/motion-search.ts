import { clamp } from '@x/presets/portable/math';
import {
  WALK_BLOCK,
  WALK_BOUNDS,
  WALK_GUESSES,
  WALK_LAMBDA,
  WALK_ORIGIN,
  WALK_PREDICTED,
  WALK_SIZE,
  WALK_SOURCE,
  WALK_STRIDE,
} from '../../layout';
import { clampReal } from '../../math';
import { InterPredictor } from '../../reconstruct/inter';
import { Picture } from '../../reconstruct/picture';
import { mvColumn, mvRow, packMv } from '../../syntax/mv';
import { Target } from './target';

/** The longest vector that is searched for, in samples. */
const MAX_LENGTH = 1000;
/** The longest that the format allows, in eighths and rounded down to whole samples. */
const MAX_COMPONENT = 16376;

/** The two parts of finding a vector: a walk over whole samples, and Gauss-Newton steps between them. */
export class MotionFinder {
  /** What a bit of vector is worth in SAD. */
  lambda: i32 = 0;
  private readonly predictor: InterPredictor;
  private readonly target: Target;
  private readonly sums: i32;
  /** The address of the walk, and its fields. */
  private readonly record: i32;
  private readonly walk: Int32Array;
  private guesses: i32 = 0;

  /** It looks for whatever luma `target` has at the time. */
  constructor(predictor: InterPredictor, target: Target) {
    const { context } = predictor;
    const record = context.reserve(WALK_SIZE);
    this.predictor = predictor;
    this.target = target;
    this.sums = context.reserve(40);
    this.record = record;
    this.walk = context.machine.wordsAt(record);
  }

  /** Starts a walk. `predicted` is the vector that the result will be coded against. */
  begin(reference: Picture, predicted: i32): void {
    const { walk } = this;
    const { region, source } = this.target;
    const { x, y, width, height } = region;
    const plane = source.planes[0];
    walk[WALK_SOURCE >> 2] = source.at(0, x, y);
    walk[WALK_ORIGIN >> 2] = reference.at(0, x, y);
    walk[WALK_STRIDE >> 2] = plane.stride;
    walk[WALK_BLOCK >> 2] = width;
    walk[(WALK_BLOCK >> 2) + 1] = height;
    walk[WALK_BOUNDS >> 2] = -Math.min(x + width, MAX_LENGTH);
    walk[(WALK_BOUNDS >> 2) + 1] = -Math.min(y + height, MAX_LENGTH);
    walk[(WALK_BOUNDS >> 2) + 2] = Math.min(plane.width - x, MAX_LENGTH);
    walk[(WALK_BOUNDS >> 2) + 3] = Math.min(plane.height - y, MAX_LENGTH);
    walk[WALK_PREDICTED >> 2] = predicted;
    walk[WALK_LAMBDA >> 2] = this.lambda;
    this.guesses = 0;
  }

  /** Adds a vector that the walk may start from. It needs one, and takes up to four. */
  consider(mv: i32): void {
    this.walk[(WALK_GUESSES >> 2) + this.guesses++] = mv;
  }

  /** Walks downhill, in paces that shrink from `pace`, and returns where it ends. */
  descend(pace: i32): i32 {
    return this.predictor.machine.walk(this.record, this.guesses, pace);
  }

  /**
   * The vector that the gradients suggest in place of `mv`, in multiples of `unit`. `moving` is the prediction by `mv`
   * and `pred` the whole prediction; `gain` is 2 if that is an average of two.
   */
  step(mv: i32, pred: i32, moving: i32, gain: i32, unit: i32): i32 {
    const { address, stride, width, region } = this.target;
    const sums = this.predictor.machine.f64;
    const span = region.sparse ? 8 : width;
    this.predictor.machine.motionGradient(this.sums, address, stride, pred, moving, width, region.height, span);
    const at = this.sums >> 3;
    // Damping keeps the step short along an edge, where the block says nothing about its motion.
    const damping = 0.03 * (sums[at] + sums[at + 2]) + width * region.height;
    const xx = sums[at] + damping;
    const xy = sums[at + 1];
    const yy = sums[at + 2] + damping;
    const scale = (14 * gain) / unit / (xx * yy - xy * xy);
    const reach = 8 / unit;
    const across = Math.round(clampReal(scale * (yy * sums[at + 3] - xy * sums[at + 4]), -reach, reach));
    const down = Math.round(clampReal(scale * (xx * sums[at + 4] - xy * sums[at + 3]), -reach, reach));
    return nudge(mv, (unit * down) | 0, (unit * across) | 0);
  }
}

/** Moves a vector, but not out of the range that the format allows. */
export function nudge(mv: i32, down: i32, across: i32): i32 {
  return packMv(
    clamp(mvRow(mv) + down, -MAX_COMPONENT, MAX_COMPONENT),
    clamp(mvColumn(mv) + across, -MAX_COMPONENT, MAX_COMPONENT),
  );
}
