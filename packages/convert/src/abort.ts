/** In milliseconds. */
const LONGEST_TURN = 40;

/** Settles as `work` does, but rejects as soon as the signal aborts. */
export function abortable<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason as Error);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

/** Browsers delay timers, by up to a second in a hidden tab, but not messages. */
function nextTask(): Promise<unknown> {
  if (typeof setImmediate === 'function') return new Promise(setImmediate);
  if (typeof MessageChannel !== 'function') return new Promise((resolve) => setTimeout(resolve));
  const { port1, port2 } = new MessageChannel();
  port2.postMessage(0);
  return new Promise((resolve) => (port1.onmessage = resolve)).finally(() => port1.close());
}

/**
 * Returns a function for a long loop to await. It throws after an abort, and lets the event loop turn now and then, since
 * work on bytes in memory never waits, and neither an abort nor Ctrl-C could arrive.
 */
export function checkpoints(signal: AbortSignal | undefined): () => Promise<void> {
  let turned = Date.now();
  return async () => {
    if (Date.now() - turned > LONGEST_TURN) {
      await nextTask();
      turned = Date.now();
    }
    signal?.throwIfAborted();
  };
}
