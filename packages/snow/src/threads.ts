import type { FramePlan } from '@x/analysis';
import { copyPlane, invalidOption, moved } from '@x/core';
import type { AsyncEncoder, Frame, Packet, Plane, Remote, Service, WorkerPool } from '@x/core';
import { FrameCoder, type CodedFrame, type FrameJob } from './encode/frame-coder';
import { MotionEstimator, type MotionJob } from './encode/motion/estimator';
import { joinStrips, motionStrips, type MotionField, type Strip } from './encode/motion/field';
import { Planner, type Task } from './encode/planner';
import type { Settings, SnowEncoderOptions } from './encode/settings';

function packedCopy(plane: Plane): Plane {
  const copy = { ...plane, data: new Uint8Array(plane.width * plane.height), stride: plane.width };
  copyPlane(plane, copy);
  return copy;
}

/** A frame coder whose results own their memory, so that they can be posted. */
class DetachedCoder {
  private readonly coder: FrameCoder;

  constructor(settings: Settings) {
    this.coder = new FrameCoder(settings);
  }

  codeLuma(job: FrameJob): Plane {
    const luma = packedCopy(this.coder.codeLuma(job));
    return moved(luma, [luma.data]);
  }

  codeChroma(withPlanes: boolean): CodedFrame {
    const coded = this.coder.codeChroma();
    const planes = withPlanes ? coded.planes.map(packedCopy) : [];
    return moved(
      { data: coded.data, planes },
      [coded, ...planes].map(({ data }) => data),
    );
  }
}

const CODER: Service<Settings, DetachedCoder> = {
  name: 'snow/coder',
  create: (settings) => new DetachedCoder(settings),
};
const MOTION: Service<Settings, MotionEstimator> = {
  name: 'snow/motion',
  create: (settings) => new MotionEstimator(settings),
};

/** What a worker has to `serve` for a {@link ThreadedSnowEncoder}. */
export const services: Service[] = [CODER, MOTION];

/** Fewer frames than this are not worth starting workers for. */
const MIN_FRAMES = 4;

/**
 * A `SnowEncoder` that shares its work with a pool, with the same output. Each frame needs the one before, so the work
 * within a frame is shared: luma is coded during the look-ahead, and chroma during the next search, whose strips run
 * side by side.
 */
export class ThreadedSnowEncoder implements AsyncEncoder {
  private readonly planner: Planner;
  private readonly withPlanes: boolean;
  private readonly plans: FramePlan[] = [];
  /** The strips that each searcher takes: first this thread, then the helpers. */
  private shares: Strip[][] = [];
  private coder: DetachedCoder | Remote<DetachedCoder> | undefined;
  private helpers: Remote<MotionEstimator>[] = [];
  private estimator: MotionEstimator | undefined;
  /** The luma of the latest frame, and that frame while it is being coded. */
  private reference!: Plane | Promise<Plane>;
  private running: { task: Task; coded: CodedFrame | Promise<CodedFrame> } | undefined;
  private closed = false;

  constructor(
    options: SnowEncoderOptions,
    private readonly pool: WorkerPool,
  ) {
    this.planner = new Planner(options);
    this.withPlanes = options.onReconstruction !== undefined;
  }

  /** Takes a frame of the size and format that the encoder was made for. */
  async encode(frame: Frame): Promise<Packet[]> {
    this.checkOpen();
    this.plans.push(...this.planner.push(frame));
    if (this.planner.settings.lowDelay) return this.drain(false);
    // One frame a call, so that each look-ahead has a frame's luma to run beside.
    return this.advance(false);
  }

  /** Returns the remaining packets. A frame that follows is a key frame. */
  async flush(): Promise<Packet[]> {
    this.checkOpen();
    this.plans.push(...this.planner.flush());
    return this.drain(this.plans.length < MIN_FRAMES);
  }

  /** Frees what it holds in the workers. */
  close(): void {
    this.closed = true;
    if (!(this.coder instanceof DetachedCoder)) this.coder?.close();
    for (const helper of this.helpers) helper.close();
  }

  private checkOpen(): void {
    if (this.closed) throw invalidOption('the encoder is closed');
  }

  private async drain(short: boolean): Promise<Packet[]> {
    const packets = [];
    while (this.plans.length > 0) packets.push(...(await this.advance(short)));
    return [...packets, ...(await this.collect())];
  }

  private start(short: boolean): DetachedCoder | Remote<DetachedCoder> {
    const { pool } = this;
    const { settings } = this.planner;
    const strips = motionStrips(settings.width, settings.height);
    const alone = short || strips.length === 1;
    // An uneven share would be no faster than the even one below it.
    const searchers = alone ? 1 : Math.min(strips.length, pool.size < 4 ? 2 : 4);
    this.shares = Array.from({ length: searchers }, () => [] as Strip[]);
    strips.forEach((strip, i) => this.shares[Math.floor((i * searchers) / strips.length)].push(strip));
    this.helpers = this.shares.slice(1).map((_, i) => pool.open(MOTION, settings, i + 1));
    return alone ? new DetachedCoder(settings) : pool.open(CODER, settings, 0);
  }

  /** Sets the next planned frame going, and returns the packet of the one before. */
  private async advance(short: boolean): Promise<Packet[]> {
    const plan = this.plans.shift();
    if (!plan) return [];
    const coder = (this.coder ??= this.start(short));
    const task = this.planner.start(plan);
    const motion = task.search && (await this.search({ ...task.search, reference: await this.reference }));
    const packets = await this.collect();
    const job = { ...task.coding, motion };
    const local = coder instanceof DetachedCoder;
    this.reference = local ? coder.codeLuma(job) : coder.call('codeLuma', job);
    this.running = {
      task,
      coded: local ? coder.codeChroma(this.withPlanes) : coder.call('codeChroma', this.withPlanes),
    };
    return packets;
  }

  private async search(job: MotionJob): Promise<MotionField> {
    const others = this.helpers.map((helper, i) => helper.call('estimate', job, this.shares[i + 1]));
    const own = (this.estimator ??= new MotionEstimator(this.planner.settings)).estimate(job, this.shares[0]);
    return joinStrips([own, ...(await Promise.all(others))].flat());
  }

  private async collect(): Promise<Packet[]> {
    const { running } = this;
    this.running = undefined;
    return running ? [this.planner.finish(running.task, await running.coded)] : [];
  }
}
