import { invalidOption } from '../errors';
import type { Remote, WorkerPool } from './pool';
import type { Service } from './protocol';

/** How a {@link Lifecycle} is made. */
export interface LifecycleOptions {
  /** An encoder's workers hold its state, so it ends when a call to one fails. A decoder only loses that packet. */
  role: 'encoder' | 'decoder';
  /** After `close`, calls that need no worker still succeed. It is for the classes that were released that way. */
  outlivesWorkers?: boolean;
}

/**
 * What every threaded codec does alike: it takes calls in turn, keeps its first failure, and frees its objects in the
 * workers when it is closed. The codec's scheduler uses it in the place of the pool.
 */
export class Lifecycle {
  private readonly remotes: Pick<Remote<object>, 'close'>[] = [];
  private isClosed = false;
  private failure: { reason: unknown } | undefined;
  /** The end of the last call, while any is in progress. */
  private lastCall: Promise<void> | undefined;
  private resume: (() => void) | undefined;

  constructor(
    private readonly pool: WorkerPool,
    private readonly options: LifecycleOptions,
  ) {}

  /** How many workers the codec may use: none once it is closed. */
  get size(): number {
    return this.isClosed ? 0 : this.pool.size;
  }

  /** Runs one of the codec's public calls: at once, or else when those before it have ended. */
  async run<Result>(call: () => Result | Promise<Result>): Promise<Result> {
    const before = this.lastCall;
    let end!: () => void;
    const own = (this.lastCall = new Promise((resolve) => (end = resolve)));
    try {
      if (before) await before;
      this.check();
      return await call();
    } finally {
      if (this.lastCall === own) this.lastCall = undefined;
      end();
    }
  }

  /** Creates an object in a worker, as {@link WorkerPool.open} does, until the codec is closed. */
  open<Options, Instance extends object>(
    service: Service<Options, Instance>,
    options: Options,
    lane: number,
  ): Remote<Instance> {
    if (this.isClosed) throw this.closedError();
    const remote = this.pool.open(service, options, lane);
    this.remotes.push(remote);
    if (this.options.role === 'decoder') return remote;
    return { ...remote, call: (method, ...args) => this.watch(remote.call(method, ...args)) };
  }

  /** Ends the codec if this work fails. The call in progress, or the next, then throws. */
  watch<Result>(work: Promise<Result>): Promise<Result> {
    work.catch((reason: unknown) => this.fail(reason));
    return work;
  }

  /** Waits for the next {@link Lifecycle.wake}. It throws if the codec has ended, or ends meanwhile. */
  async progress(): Promise<void> {
    if (!this.failure) await new Promise<void>((resolve) => (this.resume = resolve));
    this.check();
  }

  /** Tells the call in progress that a worker has finished something. */
  wake(): void {
    this.resume?.();
  }

  /** Frees the codec's objects in the workers. */
  close(): void {
    const { role, outlivesWorkers } = this.options;
    const losesState = role === 'encoder' && this.remotes.length > 0;
    this.isClosed = true;
    for (const remote of this.remotes.splice(0)) remote.close();
    if (losesState || !outlivesWorkers) this.fail(this.closedError());
  }

  private closedError(): Error {
    return invalidOption(`the ${this.options.role} is closed`);
  }

  private fail(reason: unknown): void {
    this.failure ??= { reason };
    this.wake();
  }

  private check(): void {
    if (this.failure) throw this.failure.reason;
  }
}
