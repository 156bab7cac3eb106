import { moved, type Frame, type Remote, type Service, type WorkerPool } from '@x/core';
import type { Surroundings } from './denoise';
import { FrameEncoder, type FrameEncoderOptions } from './frame-encoder';
import type { FrameJob, FrameResult } from './job';
import type { Ticket } from './planner';

/** A {@link FrameEncoder} whose results are moved to the calling thread. */
class FrameWorker extends FrameEncoder {
  override denoise(frame: Frame, surroundings: Surroundings): Frame {
    const result = super.denoise(frame, surroundings);
    return moved(result, [result.planes[0].data]);
  }

  override encode(job: FrameJob): FrameResult {
    const result = super.encode(job);
    const views = [result.reference?.samples, result.shown?.planes[0].data];
    return moved(
      result,
      views.flatMap((view) => (view?.buffer instanceof ArrayBuffer ? [view] : [])),
    );
  }
}

/** Lets a worker code frames. */
export const frameService: Service<FrameEncoderOptions, FrameWorker> = {
  name: 'av1/frames',
  create: (options) => new FrameWorker(options),
};

/** A frame on its way through the workers. */
export interface Task {
  ticket: Ticket;
  running: boolean;
  result: FrameResult | undefined;
}

/** Gives each idle worker the earliest frame whose references are coded, or else one to denoise. */
export class Dispatcher {
  /** In coding order. */
  readonly tasks: Task[] = [];
  private readonly pool: WorkerPool;
  private readonly options: FrameEncoderOptions;
  private readonly opened: Remote<FrameWorker>[] = [];
  private readonly idle: Remote<FrameWorker>[] = [];
  private failure: { reason: unknown } | undefined;
  private wake = (): void => undefined;

  constructor(pool: WorkerPool, options: FrameEncoderOptions) {
    this.pool = pool;
    this.options = options;
  }

  /** Starts the workers, so that they are ready when the first frames are. */
  start(): void {
    while (this.opened.length < this.pool.size) {
      this.opened.push(this.pool.open(frameService, this.options, this.opened.length));
      this.idle.unshift(this.opened[this.opened.length - 1]);
    }
  }

  add(ticket: Ticket): void {
    this.tasks.push({ ticket, running: false, result: undefined });
    this.dispatch();
  }

  /** Resolves when a worker has finished something, and rejects once any has failed. */
  async progress(): Promise<void> {
    if (!this.failure) await new Promise<void>((resolve) => (this.wake = resolve));
    if (this.failure) throw this.failure.reason;
  }

  close(): void {
    for (const remote of this.opened.splice(0)) remote.close();
    this.fail(new Error('the encoder is closed'));
  }

  private fail(reason: unknown): void {
    this.failure ??= { reason };
    this.wake();
  }

  private dispatch(): void {
    for (const task of this.tasks) {
      const { job, surroundings } = task.ticket;
      if (task.running || task.result || !(surroundings || job.references.every(({ data }) => data))) continue;
      const remote = this.failure ? undefined : this.idle.pop();
      if (!remote) return;
      this.run(task, remote).catch((reason) => this.fail(reason));
    }
  }

  private async run(task: Task, remote: Remote<FrameWorker>): Promise<void> {
    const { ticket } = task;
    task.running = true;
    if (ticket.surroundings) {
      ticket.job.frame = await remote.call('denoise', ticket.job.frame, ticket.surroundings);
      ticket.surroundings = undefined;
    } else {
      task.result = await remote.call('encode', ticket.job);
      ticket.reference.data = task.result.reference;
    }
    task.running = false;
    this.idle.push(remote);
    this.dispatch();
    this.wake();
  }
}
