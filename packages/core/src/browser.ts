import { host, type Services } from './pool/host';
import type { WorkerPort } from './pool/pool';
import type { Request } from './pool/protocol';

/** Fits a web worker to a `WorkerPool`. */
export function webWorker(worker: Worker): WorkerPort {
  return {
    post: (message, move) => worker.postMessage(message, move),
    listen(onMessage, onDeath) {
      worker.onmessage = (event) => onMessage(event.data);
      worker.onerror = (event) => onDeath(new Error(event.message || 'its script did not load'));
      worker.onmessageerror = () => onDeath(new Error('a message could not be read'));
    },
    terminate: () => worker.terminate(),
  };
}

/** Call this in a web worker's script to answer a `WorkerPool`. */
export function serve(services: Services): void {
  const handle = host(services, (reply, transfer) => self.postMessage(reply, { transfer }));
  self.addEventListener('message', (event: MessageEvent<Request>) => handle(event.data));
}
