import type { Frame } from '@x/core';
import type { FramePlan } from './plan';
import type { Settings } from './settings';

/** A step of the luma quantiser goes with this many times its square of squared error for a bit. */
const LAMBDA_PER_STEP = 4;
/** Bits fall with about this power of lambda. */
const RATE_SLOPE = 0.6;
/** However many bits are unspent, a frame is not planned to take more than this many times its share. */
const MAX_SPENDING = 1.6;
/** A frame that takes less than this part of its share, such as a black one, says nothing about those to come. */
const IDLE_SHARE = 0.15;
const MAX_LAMBDA = 1e5;
/** A frame may take this part of the room in the buffer of `maxBitrate`, so that some is left for the next. */
const MOST_OF_ROOM = 0.85;
const THUMBNAIL_SAMPLES = 256;
/** A scene is cut where the thumbnail's mean change is above this, and this many times that of the frame before. */
const CUT_CHANGE = 20;
const CUT_RATIO = 4;

/** When a frame is shown. */
export type Timing = Pick<Frame, 'timestamp' | 'duration'>;

interface Pending extends Timing {
  key: boolean;
  alpha: boolean;
}

/** Green at scattered places: enough to tell one scene from another. */
function thumbnail({ planes: [{ data, width, height, stride }] }: Frame): Uint8Array {
  return new Uint8Array(THUMBNAIL_SAMPLES).map((_, i) => {
    const [x, y] = [(((i * 157) % THUMBNAIL_SAMPLES) * width) / THUMBNAIL_SAMPLES, (i * height) / THUMBNAIL_SAMPLES];
    return data[Math.floor(y) * stride + 4 * Math.floor(x) + 1];
  });
}

/** Places key frames, and chooses each frame's lambda and quantisers. */
export class Planner {
  private readonly pending: Pending[] = [];
  private sinceKey = Infinity;
  private lastThumbnail: Uint8Array | undefined;
  private lastChange = 255;
  private hadAlpha = false;
  private first = true;
  private lambda: number;
  /** Rate control: the bits spent beyond the budget, and those that an inter frame would take at a lambda of 1. */
  private debt = 0;
  private complexity = 0;
  /** The bits in a buffer that drains at `maxBitrate`, and the least lambda that should keep it from running over. */
  private backlog = 0;
  private safeLambda = 0;

  constructor(private readonly settings: Settings) {
    const { qp, bitrate, maxBitrate, quality } = settings;
    if (maxBitrate) this.safeLambda = this.usualLambda(maxBitrate);
    if (bitrate) this.lambda = this.usualLambda(bitrate);
    else this.lambda = qp ? LAMBDA_PER_STEP * qp * qp : 2 ** (11.7 - 0.125 * quality);
  }

  /** Whether a frame can be planned now: it waits for its horizon, unless no more frames are coming. */
  ready(flushing: boolean): boolean {
    return this.pending.length >= (flushing ? 1 : this.settings.horizon);
  }

  /** Queues a frame. */
  add(frame: Frame, isOpaque: boolean): void {
    const { keyInterval, sceneCuts, alpha } = this.settings;
    const key = (sceneCuts && this.isCut(frame)) || this.sinceKey >= keyInterval;
    this.sinceKey = key ? 1 : this.sinceKey + 1;
    this.pending.push({ key, alpha: alpha && !isOpaque, timestamp: frame.timestamp, duration: frame.duration });
  }

  /** Makes the next frame that is added a key frame. */
  restart(): void {
    this.sinceKey = Infinity;
  }

  /** Plans the oldest frame in the queue. */
  next(): [FramePlan, Timing] {
    const { pending, settings } = this;
    const [{ key, alpha, ...timing }] = pending;
    const nextKey = pending.findIndex((frame, i) => i > 0 && frame.key);
    const horizon = nextKey < 0 ? pending.length : nextKey;
    // Blocks that stay get more care, which would otherwise make video finer than a still of the same quality.
    if (this.first && !settings.qp && !settings.bitrate) this.lambda *= horizon ** 0.4;
    this.first = false;
    pending.shift();
    const lambda = Math.min(MAX_LAMBDA, Math.max(0.25, this.lambda, this.safeLambda));
    const steps = this.stepsFor(lambda, key, horizon);
    const alphaSkips = !key && this.hadAlpha;
    this.hadAlpha = alpha;
    return [{ key, alpha, alphaSkips, lambda, steps, horizon, centred: !settings.miniMode }, timing];
  }

  /** If a frame is too large for the buffer of `maxBitrate`, returns a coarser plan for it, unless there is none. */
  retry(plan: FramePlan, bytes: number): FramePlan | undefined {
    const { maxBitrate, frameRate } = this.settings;
    if (!maxBitrate || plan.lambda === MAX_LAMBDA) return undefined;
    // The buffer holds a second, or a frame if that is longer.
    const room = Math.max(maxBitrate / Math.min(frameRate, 1) - this.backlog, 1);
    const excess = (8 * bytes) / (MOST_OF_ROOM * room);
    if (excess <= 1) return undefined;
    const lambda = Math.min(2 * plan.lambda * excess ** (1 / RATE_SLOPE), MAX_LAMBDA);
    return { ...plan, lambda, steps: this.stepsFor(lambda, plan.key, plan.horizon) };
  }

  /** Steers toward the bit rate, repaying any debt within about half a second, and keeps below the greatest one. */
  record({ key, lambda }: FramePlan, bytes: number): void {
    const { bitrate, maxBitrate, frameRate, keyInterval } = this.settings;
    const rate = bitrate ?? maxBitrate;
    if (!rate) return;
    const bits = 8 * bytes;
    const budget = rate / frameRate;
    const complexity = (bits * lambda ** RATE_SLOPE) / (key && keyInterval > 1 ? 3 : 1);
    this.complexity = this.complexity ? this.complexity + (complexity - this.complexity) / 5 : complexity;
    const least = bits < IDLE_SHARE * budget ? Math.min(lambda, this.usualLambda(rate)) : lambda / 2;
    if (maxBitrate) {
      this.backlog = Math.max(0, this.backlog + bits - maxBitrate / frameRate);
      // Most of the buffer is left for key frames, and for what the last frames do not foretell.
      const drain = maxBitrate / frameRate;
      const allowed = Math.max(drain / 4, Math.min(2 * drain, drain + (maxBitrate / 3 - this.backlog) / 4));
      this.safeLambda = Math.max(least, (Math.max(complexity, this.complexity) / allowed) ** (1 / RATE_SLOPE));
    }
    if (!bitrate) return;
    // What a still scene leaves unspent is not saved up without end.
    this.debt = Math.max(-2 * bitrate, this.debt + bits - budget);
    const wanted = Math.min(
      MAX_SPENDING * budget,
      Math.max(budget / 4, budget - this.debt / Math.max(2, frameRate / 2)),
    );
    this.lambda = Math.min(2 * lambda, Math.max(least, (this.complexity / wanted) ** (1 / RATE_SLOPE)));
  }

  private stepsFor(lambda: number, key: boolean, horizon: number): number[] {
    const { qp, miniMode } = this.settings;
    // A block that stays for several frames is worth finer steps, and most blocks of a key frame stay.
    const step = qp ?? Math.sqrt(lambda / LAMBDA_PER_STEP / horizon ** (key ? 0.8 : 0.4));
    const [luma, spread, halfSpread] = [1, 2.4, 1.2].map((factor) =>
      Math.min(64, Math.max(1, Math.round(step * factor))),
    );
    // Without the absolute update, steps count from 0, and grey must be among them.
    const uv = miniMode ? 2 ** Math.round(Math.log2(luma)) : luma;
    return [luma, uv, uv, spread, 2 * halfSpread, 2 * halfSpread, 2 * halfSpread];
  }

  /** The lambda at which ordinary video has a bit rate. */
  private usualLambda(bitrate: number): number {
    const { frameRate, width, height } = this.settings;
    return 40 * (bitrate / frameRate / (width * height)) ** (-1 / RATE_SLOPE);
  }

  private isCut(frame: Frame): boolean {
    const [before, now] = [this.lastThumbnail, thumbnail(frame)];
    this.lastThumbnail = now;
    if (!before) return false;
    const change = now.reduce((sum, value, i) => sum + Math.abs(value - before[i]), 0) / THUMBNAIL_SAMPLES;
    const cut = change > CUT_CHANGE && change > CUT_RATIO * this.lastChange;
    this.lastChange = change;
    return cut;
  }
}
