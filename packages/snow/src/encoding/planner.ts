import { Lookahead, RateControl, type FramePlan } from '@x/analysis';
import { cloneFrame, type EncodeOptions, type Frame, type Packet } from '@x/core';
import { checkFrame } from '@x/core/kit';
import { LOSSLESS } from '../syntax/header';
import type { CodedFrame, FrameJob } from './frame-coder';
import { qlogOfStep, stepOfQlog } from './frame-header';
import type { MotionJob } from './motion/estimator';
import { resolveSettings, type Settings, type SnowEncoderOptions } from './settings';

/** A frame whose quantiser is chosen. */
export interface Task {
  frame: Frame;
  /** What the frame coder needs, but for the motion. */
  coding: Omit<FrameJob, 'motion'>;
  /** What the motion search needs, but for the reference; nothing for a key frame. */
  search: Omit<MotionJob, 'reference'> | undefined;
}

/** The step by which lossless coding weighs vectors against error. */
const LOSSLESS_STEP = 1.5;
/** Brings `quality` to the PSNR that all codecs share. */
const QUALITY_BIAS = 0.13;
/** With one step a frame and no bi frames, seeing further gains nothing. */
const DEPTH = 4;
/** The share of the look-ahead's offset that is taken back, since not every block deserves it. */
const OFFSET_DAMPING = 0.3;
/** How much finer key frames are, and every few inter frames, for each unit of that offset. */
const KEY_BOOST = 0.8;
const RHYTHM_BOOST = 0.2;
const RHYTHM = 4;
/** Under a bit rate key frames get less, since the stream may end before their extra bits are repaid. */
const STEERED_KEY_BOOST = 0.25;

/** Turns log2 of multiples of the step into those multiples. */
function scalesOf(offsets: Float32Array): Float32Array {
  const scales = new Float32Array(offsets.length);
  for (let i = 0; i < scales.length; i++) scales[i] = Math.exp(Math.LN2 * offsets[i]);
  return scales;
}

/** Decides the type and the quantiser of each frame, and turns the results into packets. */
export class Planner {
  readonly settings: Settings;
  private readonly onReconstruction: SnowEncoderOptions['onReconstruction'];
  private readonly rate: RateControl;
  private readonly lookahead: Lookahead;
  private sinceKey = 0;

  constructor(options: SnowEncoderOptions) {
    const settings = (this.settings = resolveSettings(options));
    this.onReconstruction = options.onReconstruction;
    // The motion search of a frame may start before the chroma of the one before is coded.
    this.rate = new RateControl({ ...settings, bias: QUALITY_BIAS, lag: settings.lowDelay ? 0 : 1 });
    const step = settings.qp === undefined ? this.rate.step : stepOfQlog(settings.qp);
    this.lookahead = new Lookahead({ ...settings, step, depth: DEPTH });
  }

  /** Takes a frame, and returns the plans that are ready. */
  push(frame: Frame, options?: EncodeOptions): FramePlan[] {
    checkFrame(frame, this.settings);
    return this.lookahead.push(frame, options);
  }

  /** Returns the remaining plans. */
  flush(): FramePlan[] {
    return this.lookahead.flush();
  }

  /** Chooses the next frame's quantiser. At most one task before it may be unfinished, and none with low delay. */
  start(plan: FramePlan): Task {
    const { lossless, qp } = this.settings;
    const { frame, past } = plan;
    const blockScales = scalesOf(plan.blockOffsets);
    const { planes } = frame;
    this.sinceKey = past ? this.sinceKey + 1 : 0;
    const qlog = lossless ? LOSSLESS : (qp ?? qlogOfStep(this.rate.next(plan) + this.adjustment(plan)));
    const step = lossless ? LOSSLESS_STEP : stepOfQlog(qlog);
    const search = past && { planes, afterKey: this.sinceKey === 1, seeds: past.vectors, step, blockScales };
    return { frame, coding: { planes, qlog, blockScales }, search };
  }

  /** If the latest task's packet is too large for `maxBitrate`, returns the task with a coarser step. */
  retry({ frame, coding, search }: Task, bytes: number): Task | undefined {
    const step = this.rate.retry(bytes);
    if (step === undefined) return undefined;
    const qlog = qlogOfStep(step);
    return { frame, coding: { ...coding, qlog }, search: search && { ...search, step: stepOfQlog(qlog), again: true } };
  }

  /** Takes the result of the oldest unfinished task. */
  finish({ frame, search }: Task, { data, planes }: CodedFrame): Packet {
    this.rate.update(data.length);
    this.onReconstruction?.(cloneFrame({ ...frame, planes }));
    return { data, key: !search, timestamp: frame.timestamp, duration: frame.duration };
  }

  /** Added to rate control's step. */
  private adjustment({ offset }: FramePlan): number {
    const inherited = Math.min(-offset, 1.5);
    // A frame coded a little finer now and then repairs what the frames between let slip, and they inherit it.
    const place = this.sinceKey % RHYTHM;
    const keyBoost = this.settings.bitrate ? STEERED_KEY_BOOST : KEY_BOOST;
    const boost = this.sinceKey === 0 ? keyBoost : RHYTHM_BOOST * (place === 0 ? 1 : -(place & 1) / 2);
    return OFFSET_DAMPING * (inherited - 1) - boost * inherited;
  }
}
