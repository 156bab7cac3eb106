import { checkInteger } from '../encoder-settings';
import { invalidOption } from '../errors';
import { buffersToMove, unpackError, type Reply, type Request, type Service } from './protocol';

/** A running worker. `nodeWorker` and `webWorker` make one from the platform's own. */
export interface WorkerPort {
  post(message: unknown, move: ArrayBuffer[]): void;
  listen(onMessage: (message: unknown) => void, onDeath: (cause: Error) => void): void;
  /** Told whether answers are awaited, so that an idle worker need not keep the program alive. */
  setBusy?(busy: boolean): void;
  terminate(): void;
}

/** How a {@link WorkerPool} is made. */
export interface WorkerPoolOptions {
  /** The most workers to start. */
  size: number;
  /** Starts a worker whose script calls `serve`. */
  spawn: () => WorkerPort;
  /** Aborting stops the workers and rejects what they were doing. */
  signal?: AbortSignal;
}

type Method = (...args: never[]) => unknown;

/** An object that lives in a worker. Calls on one worker run in the order in which they were made. */
export interface Remote<Instance> {
  call<Name extends keyof Instance & string>(
    method: Name,
    ...args: Parameters<Extract<Instance[Name], Method>>
  ): Promise<Awaited<ReturnType<Extract<Instance[Name], Method>>>>;
  close(): void;
}

interface Lane {
  port: WorkerPort;
  pending: Map<number, { resolve(result: never): void; reject(reason: unknown): void }>;
}

/** Workers that are started when first needed. If one dies, the pool closes and every call fails. */
export class WorkerPool {
  readonly size: number;
  private readonly lanes: (Lane | undefined)[] = [];
  private readonly options: WorkerPoolOptions;
  private readonly abort = (): void => this.close(this.options.signal?.reason);
  private closed: { reason: unknown } | undefined;
  private objects = 0;
  private calls = 0;

  constructor(options: WorkerPoolOptions) {
    this.options = options;
    this.size = checkInteger('size', options.size, 1, 1024);
    if (options.signal?.aborted) this.abort();
    else options.signal?.addEventListener('abort', this.abort);
  }

  /** Starts the first worker now, so that it is ready sooner for a job that is sure to need it. */
  prestart(): void {
    if (!this.closed) this.lanes[0] ??= this.start();
  }

  /** Creates an object in worker number `lane` (modulo the size); by default the workers take turns. */
  open<Options, Instance extends object>(
    service: Service<Options, Instance>,
    options: Options,
    lane = this.objects,
  ): Remote<Instance> {
    if (this.closed) throw this.closed.reason;
    const object = this.objects++;
    const { port, pending } = (this.lanes[lane % this.size] ??= this.start());
    const send = (request: Request, move: ArrayBuffer[] = []): void => port.post(request, move);
    send({ type: 'open', object, service: service.name, options });
    return {
      call: (method, ...args) => {
        const answer = new Promise<never>((resolve, reject) => {
          if (this.closed) throw this.closed.reason;
          const call = this.calls++;
          send({ type: 'call', object, call, method, args }, buffersToMove(args));
          pending.set(call, { resolve, reject });
          port.setBusy?.(true);
        });
        // Pipelines await their calls later and in order; a failure must wait for them, not end the program.
        answer.catch(() => undefined);
        return answer;
      },
      close: () => void (this.closed ?? send({ type: 'close', object })),
    };
  }

  /** Stops the workers. Calls in progress, and later ones, fail with `reason`. */
  close(reason: unknown = invalidOption('the worker pool is closed')): void {
    if (this.closed) return;
    this.closed = { reason };
    this.options.signal?.removeEventListener('abort', this.abort);
    for (const lane of this.lanes) {
      lane?.port.terminate();
      lane?.pending.forEach((call) => call.reject(reason));
    }
  }

  private start(): Lane {
    const lane: Lane = { port: this.options.spawn(), pending: new Map() };
    lane.port.listen(
      (message) => {
        const { call, result, error } = message as Reply;
        const waiting = lane.pending.get(call);
        lane.pending.delete(call);
        lane.port.setBusy?.(lane.pending.size > 0);
        if (error) waiting?.reject(unpackError(error));
        else waiting?.resolve(result as never);
      },
      (cause) => this.close(new Error(`a worker died: ${cause.message}`, { cause })),
    );
    lane.port.setBusy?.(false);
    return lane;
  }
}
