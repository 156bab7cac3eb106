/** Starts the worker, in the words that bundlers recognise. In dist/, this code lies beside worker.js. */
export function spawnWorker(): Worker {
  return new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
}
