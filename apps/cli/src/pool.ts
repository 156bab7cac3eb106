import { WorkerPool, type WorkerPort } from '@x/core';
import { availableParallelism } from 'node:os';
import type { ReadFlags } from './flags';

const MAX_DEFAULT_THREADS = 8;
/** Below these counts of pixels, over all frames, a job is done before workers would be warm. */
const WORTH_THREADS = { decoding: 2 ** 26, encoding: 2 ** 20 };

let pool: WorkerPool | undefined;

type Job = keyof typeof WORTH_THREADS;

/** How many threads a job of so many pixels gets. */
export function threadsFor(job: Job, pixels: number, { threads }: ReadFlags): number {
  return pixels < WORTH_THREADS[job] ? 1 : (threads ?? Math.min(availableParallelism(), MAX_DEFAULT_THREADS));
}

/** The process's one pool, unless the job gets one thread. Idle workers do not hold up the exit. */
export async function poolFor(job: Job, pixels: number, flags: ReadFlags): Promise<WorkerPool | undefined> {
  const size = threadsFor(job, pixels, flags);
  if (size === 1) return undefined;
  const { nodeWorker } = await import('@x/core/node');
  const { Worker } = await import('node:worker_threads');
  const spawn = (): WorkerPort => nodeWorker(new Worker(new URL('./worker.js', import.meta.url)));
  return (pool ??= new WorkerPool({ size, spawn }));
}
