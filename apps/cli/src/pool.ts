import { WorkerPool, type WorkerPort } from '@x/core';
import { availableParallelism } from 'node:os';
import type { ReadFlags } from './flags';

const MAX_DEFAULT_THREADS = 8;
/** Below these counts of pixels, over all frames, a job is done before workers would be warm. */
const WORTH_THREADS = { decoding: 2 ** 26, encoding: 2 ** 20 };

let pool: WorkerPool | undefined;

/** The process's one pool, unless the job is small or one thread was asked for. Idle workers do not hold up the exit. */
export async function poolFor(
  job: keyof typeof WORTH_THREADS,
  pixels: number,
  { threads }: ReadFlags,
): Promise<WorkerPool | undefined> {
  const size = threads ?? Math.min(availableParallelism(), MAX_DEFAULT_THREADS);
  if (size === 1 || pixels < WORTH_THREADS[job]) return undefined;
  const { nodeWorker } = await import('@x/core/node');
  const { Worker } = await import('node:worker_threads');
  const spawn = (): WorkerPort => nodeWorker(new Worker(new URL('./worker.js', import.meta.url)));
  return (pool ??= new WorkerPool({ size, spawn }));
}
