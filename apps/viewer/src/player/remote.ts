import { wrap, type Remote } from 'comlink';

export interface Connection<Api> {
  api: Remote<Api>;
  /** Settles as `call` does, but fails if the worker dies first. */
  guard<T>(call: Promise<T>): Promise<T>;
  /** Ends the worker. Calls in progress never settle. */
  close(): void;
}

export function connect<Api>(worker: Worker): Connection<Api> {
  const waiting = new Set<(error: Error) => void>();
  worker.addEventListener('error', (event) =>
    waiting.forEach((reject) => reject(new Error(event.message || 'a part of the viewer did not load'))),
  );
  return {
    api: wrap<Api>(worker),
    guard: (call) =>
      new Promise((resolve, reject) => {
        waiting.add(reject);
        call.then(resolve, reject).finally(() => waiting.delete(reject));
      }),
    close: () => worker.terminate(),
  };
}
