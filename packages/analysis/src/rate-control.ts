import { checkInteger, invalidOption } from '@x/core';
import type { FrameOutline, FramePlan } from './lookahead/plan';

/** What a {@link RateControl} aims at. An encoder's settings supply the first five. */
export interface RateControlOptions {
  width: number;
  height: number;
  frameRate: number;
  /** 0 to 100; it applies when there is no `bitrate`. */
  quality: number;
  /** Bits a second. */
  bitrate?: number | undefined;
  /** Added to the step that `quality` gives, to bring a codec to the common PSNR; 0 by default. */
  bias?: number;
  /** A frame's step depends on the sizes of all frames but the `lag` before it; 0 by default. */
  lag?: number;
}

/** Bits go with the step to the power of minus this. */
const ELASTICITY = 1.15;
const MIN_STEP = -2;
const MAX_STEP = 12;
/** Over how many seconds a surplus or a debt is spread. */
const HORIZON = 1.5;
/** The most seconds' worth of unspent bits that is made up for later. */
const MAX_CREDIT = 5;

/** Learns, for one kind of frame, the factor from complexity and step to bits. */
class BitModel {
  private bits = 0;
  private work = 0;

  constructor(private readonly memory: number) {}

  /** `prior` stands in until there is something to go by. */
  factor(prior: number): number {
    return this.work > 0 ? this.bits / this.work : prior;
  }

  learn(bits: number, work: number): void {
    this.bits = this.memory * this.bits + bits;
    this.work = this.memory * this.work + work;
  }
}

/** Key frames, inter frames, the first layer of bi frames, and the rest. */
function kindOf({ type, layer }: FrameOutline): number {
  return type === 'key' ? 0 : 1 + Math.min(layer, 2);
}

const PRIOR_FACTORS = [1.3, 1, 0.7, 0.5];

/**
 * Chooses each frame's quantiser as log2 of a step: that of a uniform quantiser after an orthonormal transform of
 * 8-bit samples, so that H.264's QP is 4 + 6 times it.
 */
export class RateControl {
  /** log2 of the step of a frame whose `offset` is 0. With a bit rate it starts as a guess and then moves. */
  step: number;
  private readonly bitsPerFrame: number | undefined;
  private readonly frameRate: number;
  private readonly lag: number;
  /** Even a frame that is predicted perfectly has some work to it. */
  private readonly floor: number;
  private readonly models = [0.5, 0.93, 0.9, 0.96].map((memory) => new BitModel(memory));
  /** Frames whose size is not taken into account yet, oldest first, and the sizes that have come in for them. */
  private readonly pending: { kind: number; work: number }[] = [];
  private readonly sizes: number[] = [];
  private debt = 0;
  private learned = 0;
  /** Recent frames other than key frames, which stand in for those not in view. */
  private readonly recent: FrameOutline[] = [];

  constructor({ width, height, frameRate, quality, bitrate, bias = 0, lag = 0 }: RateControlOptions) {
    this.frameRate = frameRate;
    this.lag = checkInteger('lag', lag, 0, 1024);
    this.floor = (width * height) / 32;
    this.bitsPerFrame = bitrate === undefined ? undefined : bitrate / frameRate;
    const step = this.bitsPerFrame
      ? 0.8 - Math.log2(this.bitsPerFrame / (width * height)) / ELASTICITY
      : 8.6 - 0.065 * quality + bias;
    this.step = Math.min(Math.max(step, MIN_STEP), MAX_STEP);
  }

  /** Returns log2 of the step for the next frame in coding order, its `offset` included. */
  next(plan: Pick<FramePlan, keyof FrameOutline | 'upcoming' | 'ending'>): number {
    const { bitsPerFrame, pending, recent } = this;
    if (bitsPerFrame === undefined) return this.step + plan.offset;
    while (pending.length > this.lag) this.settle(bitsPerFrame);
    const { type, layer, offset, complexity } = plan;
    if (type !== 'key' && recent.push({ type, layer, offset, complexity }) > 32) recent.shift();

    const seen = [plan, ...plan.upcoming];
    const frames = plan.ending ? seen.length : Math.max(seen.length, HORIZON * this.frameRate, 4);
    const typical = [...recent, ...plan.upcoming.filter((frame) => frame.type !== 'key')];
    const usual = typical.length > 0 ? this.demand(typical) / typical.length : this.demand([plan]) / 6;
    const demand = this.demand(seen) + (frames - seen.length) * usual;
    const owed = pending.reduce((total, { kind, work }) => total + this.factor(kind) * work - bitsPerFrame, this.debt);
    const budget = Math.max(frames * bitsPerFrame - owed, (frames * bitsPerFrame) / 8);
    const wanted = Math.min(Math.max(Math.log2(demand / budget) / ELASTICITY, MIN_STEP), MAX_STEP);
    // After a jump, inter frames take far more or fewer bits than the model says, so the step moves gently.
    const reach = type === 'key' ? Infinity : Math.max(1 / (1 + this.learned), 4 / this.frameRate, 0.1);
    this.step += Math.min(Math.max(wanted - this.step, -reach), 2 * reach);

    let step = this.step + offset;
    if (type === 'key' && !plan.ending && plan.upcoming.length === 0 && this.learned > 0) {
      // Nothing was saved up for a key frame that was not seen coming.
      const most = Math.max(0.35 * this.frameRate, 2) * bitsPerFrame;
      step = Math.max(step, offset + Math.log2(this.demand([plan]) / most) / ELASTICITY);
    }
    pending.push({ kind: kindOf(plan), work: this.work(plan, step - offset) });
    return step;
  }

  /** Reports the size of the oldest frame not yet reported. Reporting earlier than `lag` demands changes nothing. */
  update(bytes: number): void {
    if (this.bitsPerFrame !== undefined) this.sizes.push(8 * bytes);
  }

  private settle(bitsPerFrame: number): void {
    const bits = this.sizes.shift();
    if (bits === undefined) throw invalidOption(`rate control needs each frame's size within ${this.lag} frames`);
    const [{ kind, work }] = this.pending.splice(0, 1);
    this.models[kind].learn(bits, work);
    this.debt = Math.max(this.debt + bits - bitsPerFrame, -MAX_CREDIT * Math.max(this.frameRate, 4) * bitsPerFrame);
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

  /** The bits that frames would take if `step` were 0. */
  private demand(frames: FrameOutline[]): number {
    return frames.reduce((total, frame) => total + this.factor(kindOf(frame)) * this.work(frame, 0), 0);
  }
}
