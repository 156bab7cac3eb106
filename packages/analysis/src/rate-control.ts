import { checkInteger, invalidOption } from '@x/core';
import { BitModel } from './bit-model';
import { BufferModel } from './buffer-model';
import type { FrameOutline, FramePlan } from './lookahead/plan';

/** What a {@link RateControl} aims at. An encoder's settings supply the first six. */
export interface RateControlOptions {
  width: number;
  height: number;
  frameRate: number;
  /** 0 to 100; it applies when there is no `bitrate`. */
  quality: number;
  /** Bits a second. */
  bitrate?: number | undefined;
  /** The bits a second at which a buffer of one second drains. See {@link RateControl.retry}. */
  maxBitrate?: number | undefined;
  /** Whether a frame that is coded ahead of its turn is sent with the next one that is shown, as in AV1. */
  carriesFrames?: boolean;
  /** Added to the step that `quality` gives, to bring a codec to the common PSNR; 0 by default. */
  bias?: number;
  /** A frame's step depends on the sizes of all frames but the `lag` before it; 0 by default, and with `maxBitrate`. */
  lag?: number;
  /** Whether the lag starts at 0 and grows, so that few frames rest on the first guess. See {@link RateControl.lag}. */
  slowStart?: boolean;
}

/** Bits go with the step to the power of minus this. */
const ELASTICITY = 1.15;
const MIN_STEP = -2;
const MAX_STEP = 12;
/** Over how many seconds a surplus or a debt is spread. */
const HORIZON = 1.5;
/** The most seconds' worth of unspent bits that is made up for later. */
const MAX_CREDIT = 5;
/** However many are unspent, frames are not planned to take more than this many times their share. */
const MAX_SPENDING = 1.35;
/** The step moves gently, but stays at most this far below the one that the budget allows. */
const MAX_SHORTFALL = 0.75;
/** A frame with less than this many times the least work, such as a black or a still one, says little about others. */
const TELLING_WORK = 8;
/** A still leaves this many seconds' worth unspent, less what is in view, for the motion that may follow. */
const STILL_RESERVE = 1.5;
/** The most by which the step falls from one frame to the next once the end is in view. */
const LAST_REACH = 0.02;
/** With fewer frames in view than this, the models learn too late of what is coming. */
const SHORT_VIEW = 8;
/** The most that a frame is then planned to take. */
const BLIND_KEY = { seconds: 0.35, leastFrames: 3 };
const BLIND_INTER = { seconds: 0.15, leastFrames: 1.5 };
/** One frame is not believed to be cheaper than the model says by more than this factor. */
const MAX_SURPRISE = 4;
/** The buffer is planned for frames that take this many times what the models say, so that few are coded twice. */
const BUFFER_MARGIN = 1.15;
/** The least by which a frame's step grows when it is coded again. */
const LEAST_RAISE = 0.2;

type Outlook = Pick<FramePlan, keyof FrameOutline | 'upcoming' | 'ending'>;

/** Key frames, inter frames, the first layer of bi frames, and the rest. */
function kindOf({ type, layer }: FrameOutline): number {
  return type === 'key' ? 0 : 1 + Math.min(layer, 2);
}

/** Bits for each unit of work, by kind: about the middle of ten clips in three codecs. Most lie within 40% of it. */
const PRIOR_FACTORS = [4, 3.7, 3.5, 2.6];

/**
 * Chooses each frame's quantiser as log2 of a step: that of a uniform quantiser after an orthonormal transform of
 * 8-bit samples, so that H.264's QP is 4 + 6 times it.
 */
export class RateControl {
  /** log2 of the step of a frame whose `offset` is 0. With a bit rate it starts as a guess and then moves. */
  step: number;
  private readonly bitsPerFrame: number | undefined;
  private readonly buffer: BufferModel | undefined;
  private readonly carriesFrames: boolean;
  private readonly frameRate: number;
  /** The step that was guessed before any frame was seen. */
  private readonly firstStep: number;
  /** The step of the latest frames that were neither black nor still. */
  private movingStep = MIN_STEP;
  private readonly fullLag: number;
  private readonly slowStart: boolean;
  /** Even a frame that is predicted perfectly has some work to it. */
  private readonly floor: number;
  private readonly models = [0.5, 0.93, 0.9, 0.96].map((memory) => new BitModel(memory));
  /** Frames whose size is not taken into account yet, oldest first, and the sizes that have come in for them. */
  private readonly pending: { kind: number; work: number; telling: number }[] = [];
  private readonly sizes: number[] = [];
  private debt = 0;
  /** The latest frame: its step without its offset, and how often that was raised. */
  private latest = { step: 0, offset: 0, raises: 0 };
  private learned = 0;
  /** Of the last few frames other than key frames: their bits, and those for each unit of work. The models are slower. */
  private latestBits = 0;
  private latestFactor = 0;
  /** Recent frames other than key frames, which stand in for those not in view. */
  private readonly recent: FrameOutline[] = [];

  constructor(options: RateControlOptions) {
    const { width, height, frameRate, quality, bitrate, maxBitrate, bias = 0, lag = 0 } = options;
    this.frameRate = frameRate;
    this.buffer = maxBitrate === undefined ? undefined : new BufferModel(maxBitrate, frameRate);
    this.carriesFrames = options.carriesFrames ?? false;
    this.slowStart = (options.slowStart ?? false) && bitrate !== undefined;
    this.fullLag = this.buffer ? 0 : checkInteger('lag', lag, 0, 1024);
    this.floor = (width * height) / 32;
    this.bitsPerFrame = bitrate === undefined ? undefined : bitrate / frameRate;
    const step = this.bitsPerFrame
      ? 0.8 - Math.log2(this.bitsPerFrame / (width * height)) / ELASTICITY
      : 8.6 - 0.065 * quality + bias;
    this.step = this.firstStep = Math.min(Math.max(step, MIN_STEP), MAX_STEP);
  }

  /** How many frames may be unreported at the next call of {@link next}. */
  get lag(): number {
    const planned = this.learned + this.pending.length;
    return this.slowStart ? Math.min(Math.max(planned - 1, 0) >> 1, this.fullLag) : this.fullLag;
  }

  /** Returns log2 of the step for the next frame in coding order, its `offset` included. */
  next(plan: Outlook): number {
    const { bitsPerFrame, pending, recent } = this;
    if (!this.needsSizes) return this.step + plan.offset;
    while (pending.length > this.lag) this.settle();
    const { type, layer, offset, complexity } = plan;
    if (type !== 'key' && recent.push({ type, layer, offset, complexity }) > 32) recent.shift();
    const wanted = bitsPerFrame === undefined ? this.step : this.steer(plan, bitsPerFrame);
    const step = Math.max(wanted, this.leastSafeStep(plan));
    pending.push({ kind: kindOf(plan), work: this.work(plan, step), telling: this.telling(plan) });
    this.latest = { step, offset: plan.offset, raises: 0 };
    return step + plan.offset;
  }

  /**
   * Takes the size of the frame just coded, before {@link update} does. If that is too much for the buffer of `maxBitrate`,
   * returns a coarser step at which to code the frame again, unless it had the coarsest.
   */
  retry(bytes: number): number | undefined {
    const { buffer, latest, pending } = this;
    const left = MAX_STEP - latest.step - latest.offset;
    if (!buffer || 8 * bytes <= buffer.limit || left < LEAST_RAISE) return undefined;
    // Side information shrinks more slowly than the model says, so each further try goes twice as far.
    const wanted = Math.log2((BUFFER_MARGIN * 8 * bytes) / buffer.limit) / ELASTICITY;
    const raise = Math.min(Math.max(wanted, LEAST_RAISE) * 2 ** latest.raises++, left);
    pending[0].work *= 2 ** (-ELASTICITY * raise);
    latest.step += raise;
    return latest.step + latest.offset;
  }

  /**
   * Reports the size of the oldest frame not yet reported, and with `carriesFrames` how many packets it completes.
   * Reporting earlier than `lag` demands changes nothing.
   */
  update(bytes: number, packets = 1): void {
    if (this.needsSizes) this.sizes.push(8 * bytes);
    this.buffer?.add(8 * bytes, packets);
  }

  private get needsSizes(): boolean {
    return this.bitsPerFrame !== undefined || this.buffer !== undefined;
  }

  /** Moves `step` toward the one that spends the budget, and returns the frame's, without its offset. */
  private steer(plan: Outlook, bitsPerFrame: number): number {
    const { pending } = this;
    const seen = [plan, ...plan.upcoming];
    const frames = plan.ending ? seen.length : Math.max(seen.length, HORIZON * this.frameRate, 4);
    const demand = this.demand(seen) + (frames - seen.length) * this.usualDemand(plan);
    const owed = pending.reduce((total, { kind, work }) => total + this.factor(kind) * work - bitsPerFrame, this.debt);
    const share = frames * bitsPerFrame;
    const budget = Math.min(Math.max(share - owed, share / 8), MAX_SPENDING * share);
    // What the last frames overspend can no longer be repaid, so they do not chase what is left.
    const least =
      plan.ending && plan.type !== 'key' && this.learned > this.frameRate ? this.step - LAST_REACH : MIN_STEP;
    const wanted = Math.min(Math.max(Math.log2(demand / budget) / ELASTICITY, least, MIN_STEP), MAX_STEP);
    const isKey = plan.type === 'key';
    const telling = isKey ? 1 : this.telling(plan);
    const reserve = plan.ending ? 0 : Math.max(STILL_RESERVE * this.frameRate - plan.upcoming.length, 0);
    if (isKey) this.step = wanted;
    else this.approach(wanted, telling, (owed + (1 - telling) * reserve * bitsPerFrame) / share, bitsPerFrame);
    this.movingStep += telling * (this.step - this.movingStep);
    if (this.learned === 0) return this.step;

    // When motion first follows a still, nothing is known yet of what it costs, and the still's fine step would be ruinous.
    const doubt = isKey ? 0 : telling * (1 - this.models[kindOf(plan)].trust);
    const step = this.step + doubt * Math.max(this.firstStep - this.step, 0);
    const isBlind = !plan.ending && plan.upcoming.length < (isKey ? 1 : SHORT_VIEW);
    return isBlind ? Math.max(step, this.leastBlindStep(plan, owed, bitsPerFrame)) : step;
  }

  /**
   * Moves `step` gently, since after a jump inter frames take far more or fewer bits than the model says. No model foresees
   * what a still takes when it is coded anew, so there the step goes by `debt`, which is a part of the budget.
   */
  private approach(wanted: number, telling: number, debt: number, bitsPerFrame: number): void {
    // A still's step grows ever finer, so when the motion comes back, its step does too.
    const from = this.step + telling * Math.max(this.movingStep - MAX_SHORTFALL - this.step, 0);
    const reach = Math.max(0.3 / (1 + this.learned), 4 / this.frameRate, 0.1);
    const byModel = Math.min(Math.max(wanted - from, -reach), 2 * reach);
    // A coarser step saves nothing on frames that take next to nothing.
    const most = 2 * Math.min(this.latestBits / bitsPerFrame, 1) ** 2;
    const byDebt = reach * Math.min(Math.max(4 * debt, -0.5), most);
    const step = from + telling * byModel + (1 - telling) * Math.max(byModel, byDebt);
    this.step = Math.max(Math.min(step, MAX_STEP), wanted - MAX_SHORTFALL);
  }

  /** Nothing was saved up for a frame that was not seen coming, so it gets only a few frames' share, and less in debt. */
  private leastBlindStep(plan: Outlook, owed: number, bitsPerFrame: number): number {
    const isKey = plan.type === 'key';
    const { seconds, leastFrames } = isKey ? BLIND_KEY : BLIND_INTER;
    const most = Math.max(seconds * this.frameRate * bitsPerFrame - Math.max(owed, 0) / 2, leastFrames * bitsPerFrame);
    const factor = Math.max(this.factor(kindOf(plan)), isKey ? 0 : this.latestFactor);
    return Math.log2((factor * this.work(plan, 0)) / most) / ELASTICITY;
  }

  /** The least step, without offsets, at which neither this frame nor one in view should overrun the buffer. */
  private leastSafeStep(plan: Outlook): number {
    if (!this.buffer) return -Infinity;
    const loads = [plan, ...plan.upcoming].map((frame, i) => ({
      bits: this.demand([frame]),
      // In a hierarchy, a frame is ahead of its turn if one of a deeper layer follows.
      carried: this.carriesFrames && (plan.upcoming.at(i)?.layer ?? 0) > frame.layer,
    }));
    return Math.min(
      Math.log2(BUFFER_MARGIN * this.buffer.excess(loads, this.usualDemand(plan))) / ELASTICITY,
      MAX_STEP,
    );
  }

  /** From 0 to 1, how much a frame says about the bits that others will take. */
  private telling({ complexity }: FrameOutline): number {
    return Math.min(complexity / (TELLING_WORK * this.floor), 1) ** 2;
  }

  private settle(): void {
    const { bitsPerFrame = 0, frameRate } = this;
    const bits = this.sizes.shift();
    if (bits === undefined) throw invalidOption(`rate control needs each frame's size within ${this.lag} frames`);
    const [{ kind, work, telling }] = this.pending.splice(0, 1);
    // At a fine step, a frame that took next to nothing would otherwise outweigh dozens of ordinary ones.
    this.models[kind].learn(bits, Math.min(work, (MAX_SURPRISE * bits) / this.factor(kind)), telling);
    this.debt = Math.max(this.debt + bits - bitsPerFrame, -MAX_CREDIT * Math.max(frameRate, 4) * bitsPerFrame);
    if (kind > 0) {
      this.latestBits += 0.3 * (bits - this.latestBits);
      this.latestFactor += 0.6 * ((telling * bits) / work - this.latestFactor);
    }
    this.learned++;
  }

  private work({ complexity, offset }: FrameOutline, step: number): number {
    return (complexity + this.floor) * 2 ** (-ELASTICITY * (step + offset));
  }

  /** A kind of frame that was not seen yet is taken to be as far from its prior as the kind before it. */
  private factor(kind: number): number {
    const scale = kind > 0 ? this.factor(kind - 1) / PRIOR_FACTORS[kind - 1] : 1;
    return this.models[kind].factor(scale * PRIOR_FACTORS[kind]);
  }

  /** The demand of a frame that is not in view yet. */
  private usualDemand(plan: Outlook): number {
    const typical = [...this.recent, ...plan.upcoming.filter((frame) => frame.type !== 'key')];
    return typical.length > 0 ? this.demand(typical) / typical.length : this.demand([plan]) / 6;
  }

  /** The bits that frames would take if `step` were 0. */
  private demand(frames: FrameOutline[]): number {
    return frames.reduce((total, frame) => total + this.factor(kindOf(frame)) * this.work(frame, 0), 0);
  }
}
