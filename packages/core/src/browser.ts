import { convertFrame } from './color/convert';
import { packFrame, type Frame } from './frame';
import { host, type Services } from './pool/host';
import type { WorkerPort } from './pool/pool';
import type { Request } from './pool/protocol';

/** Any frame, for a canvas's `putImageData`. It shares the samples of a packed 8-bit RGBA frame. */
export function toImageData(frame: Frame): ImageData {
  const bytes = packFrame(convertFrame(frame, { format: 'RGBA', bitDepth: 8 }));
  const { buffer, byteOffset, length } = bytes;
  // ImageData refuses shared memory.
  const data =
    buffer instanceof ArrayBuffer ? new Uint8ClampedArray(buffer, byteOffset, length) : new Uint8ClampedArray(bytes);
  return new ImageData(data, frame.width, frame.height);
}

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
