import { parentPort, type Worker } from 'node:worker_threads';
import { invalidOption } from './errors';
import { host, type Services } from './pool/host';
import type { WorkerPort } from './pool/pool';

/** Fits a Node worker thread to a `WorkerPool`. */
export function nodeWorker(worker: Worker): WorkerPort {
  return {
    post: (message, move) => worker.postMessage(message, move),
    listen(onMessage, onDeath) {
      worker.on('message', onMessage).on('error', onDeath).on('messageerror', onDeath);
      worker.on('exit', (status) => onDeath(new Error(`it exited with status ${status}`)));
    },
    setBusy: (busy) => (busy ? worker.ref() : worker.unref()),
    terminate: () => void worker.terminate(),
  };
}

/** Call this in a worker thread's script to answer a `WorkerPool`. */
export function serve(services: Services): void {
  const port = parentPort;
  if (!port) throw invalidOption('serve() must run in a worker thread');
  port.on(
    'message',
    host(services, (reply, move) => port.postMessage(reply, move)),
  );
}
