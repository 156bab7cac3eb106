import { Lookahead, RateControl, type FrameOutline, type FramePlan } from '@x/analysis';
import type { EncodeOptions, Frame } from '@x/core';
import { checkFrame, type EncoderSettings } from '@x/core/kit';
import { vector } from '@x/presets/portable/realvideo/vector';
import { PICTURE_TIME_MASK, type FrameHeader } from '../syntax/packet';
import { Guide } from '../portable/encoder-layout';
import { FrameType } from '../portable/unit';
import type { FrameJob } from './job';
import { EFFORTS } from './presets';
import { chooseQps, setLambdas, stepOf } from './quantisers';

const TYPES = { key: FrameType.I, inter: FrameType.P, bi: FrameType.B };
/** The most frames from one anchor to the next. */
const GROUP_SIZE = 4;
/** The frames in view. More gain little here, and workers have to wait for them. */
const DEPTH = 16;
/** In the look-ahead's cost a block. Where pictures change faster, fewer B frames do better. */
const MAX_DRIFT = 50;
/** Brings `quality` to the PSNR that all codecs share. */
const QUALITY_BIAS = -0.21;
/** How far the look-ahead's offsets are followed. Without a pyramid, B frames are too far from their anchors for more. */
const FRAME_STRENGTHS = { key: 1, inter: 0.45, bi: 0.45 };
const BLOCK_STRENGTH = 0.5;

/** How many frames may be under way at once: rate control does without their sizes. */
const LAG = 12;

/** Turns frames into jobs, in coding order: types, anchors, quantisers, and vectors to start from. */
export class Planner {
  private readonly settings: EncoderSettings;
  private readonly rate: RateControl;
  private readonly lookahead: Lookahead;
  private readonly plans: FramePlan[] = [];
  /** The last two anchors since the key frame, newest first. */
  private anchors: number[] = [];
  private latest!: FramePlan;

  constructor(settings: EncoderSettings) {
    const { qp, lowDelay } = settings;
    this.settings = settings;
    this.rate = new RateControl({ ...settings, bias: QUALITY_BIAS, lag: lowDelay ? 0 : LAG, slowStart: true });
    this.lookahead = new Lookahead({
      ...settings,
      step: qp === undefined ? this.rate.step : stepOf(qp),
      groupSize: GROUP_SIZE,
      depth: DEPTH,
      maxDrift: MAX_DRIFT,
      sparse: EFFORTS[settings.preset].isLookaheadSparse,
    });
  }

  /** Checks a frame, and copies it into the look-ahead. */
  push(frame: Frame, options?: EncodeOptions): void {
    checkFrame(frame, this.settings);
    this.plans.push(...this.lookahead.push(frame, options));
  }

  /** Plans all frames that are left. */
  flush(): void {
    this.plans.push(...this.lookahead.flush());
  }

  get hasJobs(): boolean {
    return this.plans.length > 0;
  }

  /** How many jobs may be unreported when the next is asked for. */
  get lag(): number {
    return this.rate.lag;
  }

  /** The next job in coding order. */
  next(): FrameJob {
    const plan = (this.latest = this.plans.splice(0, 1)[0]);
    const { width, height, preset } = this.settings;
    const { frame, index } = plan;
    const type = TYPES[plan.type];
    if (type === FrameType.I) this.anchors = [];
    const anchors = this.anchors.slice(0, type === FrameType.B || EFFORTS[preset].hasTwoReferences ? 2 : 1);
    if (type !== FrameType.B) this.anchors = [index, ...this.anchors.slice(0, 1)];

    const step = this.stepFor(plan);
    const { qp, qpOffsetMode, qpOffsets } = chooseQps(plan, step);
    const guides = likelyVectors(plan, anchors);
    setLambdas(guides, plan, step);
    const header: FrameHeader = {
      type,
      width,
      height,
      qp,
      qpOffsetMode,
      codebookBias: type === FrameType.B ? 0 : 1,
      isDeblocked: true,
      sparesChroma: false,
      pictureTime: Math.round(frame.timestamp / 1000) & PICTURE_TIME_MASK,
      hasTwoReferences: type === FrameType.P && anchors.length > 1,
    };
    // Not looking far down lets a P frame start before its anchor is done. Nothing waits for a B frame.
    const rows = (height + 63) >> 6;
    const lead = type === FrameType.P && !this.settings.lowDelay ? Math.max(4, Math.round(rows / 3)) : rows;
    return { header, frame, index, anchors, lead, guides, qpOffsets };
  }

  /** If the latest job's result is too large for `maxBitrate`, returns the job with coarser quantisers. */
  retry(job: FrameJob, bytes: number): FrameJob | undefined {
    const step = this.rate.retry(bytes);
    if (step === undefined) return undefined;
    const { qp, qpOffsetMode, qpOffsets } = chooseQps(this.latest, step);
    setLambdas(job.guides, this.latest, step);
    return { ...job, header: { ...job.header, qp, qpOffsetMode }, qpOffsets };
  }

  /** Gives the size of the oldest job that has not been reported. */
  report(bytes: number): void {
    if (this.settings.qp === undefined) this.rate.update(bytes);
  }

  private stepFor(plan: FramePlan): number {
    const { qp } = this.settings;
    plan.blockOffsets = plan.blockOffsets.map((offset) => (qp === undefined ? BLOCK_STRENGTH * offset : 0));
    return qp === undefined ? this.rate.next({ ...soften(plan), upcoming: plan.upcoming.map(soften) }) : stepOf(qp);
  }
}

function soften<Outline extends FrameOutline>(outline: Outline): Outline {
  return { ...outline, offset: FRAME_STRENGTHS[outline.type] * outline.offset };
}

/** Guides that hold the look-ahead's vectors. For a P frame's second anchor, the motion is taken to be steady. */
function likelyVectors({ index, past, future, columns, rows }: FramePlan, anchors: number[]): Int32Array {
  const guides = new Int32Array(Guide.Count * columns * rows);
  if (!past) return guides;
  const other = (future ?? past).vectors;
  const scale = future || anchors.length < 2 ? 1 : (index - anchors[1]) / (index - anchors[0]);
  for (let i = 0; i < columns * rows; i++) {
    guides[Guide.Count * i + Guide.Forward] = vector(past.vectors[2 * i], past.vectors[2 * i + 1]);
    guides[Guide.Count * i + Guide.Other] = vector(scale * other[2 * i], scale * other[2 * i + 1]);
  }
  return guides;
}
