import type { Remote, Service } from '@x/core';
import type { Lifecycle } from '@x/core/kit';
import { FrameEncoder, type FrameEncoderOptions } from '../encoding/video/frame-encoder';
import type { FrameResult } from '../encoding/video/job';
import type { Ticket } from '../encoding/video/planner';

/**
 * Lets a worker code frames. Its results are copied and not moved: once a thread has detached any buffer, V8 drops its
 * optimised code and checks every access to a typed array from then on.
 */
export const frameService: Service<FrameEncoderOptions, FrameEncoder> = {
  name: 'av1/frames',
  create: (options) => new FrameEncoder(options),
};

/** A frame on its way through the workers. */
interface Task {
  ticket: Ticket;
  running: boolean;
  result: FrameResult | undefined;
}

/** Whether a worker could begin: denoising needs nothing, and coding needs the references. */
function isReady({ ticket, running, result }: Task): boolean {
  if (running || result) return false;
  return ticket.surroundings !== undefined || ticket.job.references.every(({ data }) => data);
}

/**
 * Gives each idle worker the ready frame of the lowest layer. Those form the longest chain and take the most work, so
 * they must start early; the frames that nothing waits for are left to fill the gaps.
 */
export class Dispatcher {
  /** In coding order. */
  private readonly tasks: Task[] = [];
  private readonly workers: Lifecycle;
  private readonly options: FrameEncoderOptions;
  private readonly idle: Remote<FrameEncoder>[] = [];
  private opened = 0;

  constructor(workers: Lifecycle, options: FrameEncoderOptions) {
    this.workers = workers;
    this.options = options;
  }

  /** Starts the workers, so that they are ready when the first frames are. */
  start(): void {
    const { workers, options } = this;
    while (this.opened < workers.size) this.idle.unshift(workers.open(frameService, options, this.opened++));
  }

  /** Takes the next frame in coding order. */
  add(ticket: Ticket): void {
    this.tasks.push({ ticket, running: false, result: undefined });
    this.dispatch();
  }

  /** Whether every frame that was added has been taken back. */
  get isEmpty(): boolean {
    return this.tasks.length === 0;
  }

  /** Hands back the coded frames that no unfinished one precedes. */
  *takeFinished(): Generator<{ ticket: Ticket; result: FrameResult }> {
    while (this.tasks.length > 0) {
      const { ticket, result } = this.tasks[0];
      if (!result) return;
      this.tasks.shift();
      yield { ticket, result };
    }
  }

  private dispatch(): void {
    const ready = this.tasks.filter(isReady).sort((a, b) => a.ticket.layer - b.ticket.layer);
    for (const task of ready) {
      const remote = this.idle.pop();
      if (!remote) return;
      void this.workers.watch(this.run(task, remote));
    }
  }

  private async run(task: Task, remote: Remote<FrameEncoder>): Promise<void> {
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
    this.workers.wake();
  }
}
