import { copyPlane, createFrame, packedSize, type Packet, type Remote } from '@x/core';
import { moved, type Lifecycle } from '@x/core/kit';
import type { SnowMessageStart } from '@x/rangecoder';
import { planeShapes } from '../syntax/geometry';
import { FrameCoder } from '../encoding/frame-coder';
import { MotionEstimator, type MotionJob } from '../encoding/motion/estimator';
import { motionStrips, type Strip, type StripChoice } from '../encoding/motion/field';
import type { Planner, Task } from '../encoding/planner';
import { lumaService, motionService, type CodedLuma, type LumaStage } from './services';

/** A frame whose luma is with the worker. */
interface Running {
  task: Task;
  searched: Promise<void>;
  coded: Promise<CodedLuma>;
  written: Promise<SnowMessageStart>;
}

/** A task whose frame is copied to `buffer`, which is moved to the worker: posting it as it is would copy it twice. */
function detached({ frame, coding, search }: Task, buffer: ArrayBufferLike): Task {
  const copy = createFrame(frame, new Uint8Array(buffer, 0, packedSize(frame)));
  frame.planes.forEach((plane, i) => copyPlane(plane, copy.planes[i]));
  const { planes } = copy;
  const task = { frame: copy, coding: { ...coding, planes }, search: search && { ...search, planes } };
  return moved(task, [planes[0].data]);
}

/**
 * Shares each frame between the calling thread and a worker. A search needs the reconstructed luma of the frame before,
 * so they take turns at two kinds of work, each about even:
 *
 *     caller   search the top of n      chroma of n - 1, then the caller's own work and the look-ahead
 *     worker   search the bottom of n   luma of n, then its part of the packet
 */
export class SharedCoder {
  private readonly worker: Remote<LumaStage>;
  private readonly helpers: Remote<MotionEstimator>[];
  /** The strips that each searcher takes: this thread, the helpers, and last the worker. */
  private readonly shares: Strip[][];
  private chroma: FrameCoder | undefined;
  private estimator: MotionEstimator | undefined;
  private running: Running | undefined;
  /** The luma of the latest frame. */
  private reference: Promise<CodedLuma> | undefined;
  /** A frame's buffer comes back with its luma in it, and serves again, since fresh memory is slow. */
  private spare: ArrayBufferLike | undefined;

  /** The picture must have more than one strip. */
  constructor(
    private readonly planner: Planner,
    workers: Lifecycle,
  ) {
    const { settings } = planner;
    const strips = motionStrips(settings.width, settings.height);
    // An uneven share would be no faster than the even one below it.
    const each = strips.length / Math.min(strips.length, workers.size < 4 ? 2 : 4);
    this.shares = strips.flatMap((_, i) => (i % each === 0 ? [strips.slice(i, i + each)] : []));
    this.worker = workers.open(lumaService, settings, 0);
    this.helpers = this.shares.slice(2).map((_, i) => workers.open(motionService, settings, i + 1));
  }

  /** Sets the next frame going, and returns the packet of the one before unless that was collected. */
  async code(task: Task): Promise<Packet[]> {
    const { worker, shares, running, reference } = this;
    const searched = worker.call('search', detached(task, this.takeBuffer()), shares[shares.length - 1]);
    const above =
      task.search && reference ? await this.search({ ...task.search, reference: (await reference).luma }) : [];
    this.reference = worker.call('code', above);
    this.running = { task, searched, coded: this.reference, written: worker.call('write') };
    const packets = running ? [await this.finish(running)] : [];
    this.spare = (await reference)?.luma.data.buffer;
    return packets;
  }

  /** Waits for the frame that is under way, and returns its packet. */
  async collect(): Promise<Packet[]> {
    const { running } = this;
    this.running = undefined;
    return running ? [await this.finish(running)] : [];
  }

  private takeBuffer(): ArrayBufferLike {
    const { settings } = this.planner;
    const [luma] = planeShapes(settings.width, settings.height, settings.format);
    return this.spare ?? new ArrayBuffer(Math.max(packedSize(settings), luma.bytes));
  }

  private async search(job: MotionJob): Promise<StripChoice[][]> {
    const others = this.helpers.map((helper, i) => helper.call('estimate', job, this.shares[i + 1]));
    const own = (this.estimator ??= new MotionEstimator(this.planner.settings)).estimate(job, this.shares[0]);
    return [own, ...(await Promise.all(others))].flat();
  }

  private async finish({ task, searched, coded, written }: Running): Promise<Packet> {
    await searched;
    const { luma, motion } = await coded;
    const chroma = (this.chroma ??= new FrameCoder(this.planner.settings));
    chroma.open({ ...task.coding, motion });
    const data = chroma.codeChroma(await written);
    const planes = [luma, ...chroma.close().slice(1)];
    return this.planner.finish(task, { data, planes });
  }
}
