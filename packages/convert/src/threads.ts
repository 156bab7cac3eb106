import type { WorkerPool } from '@x/core';
import type { OpenOptions } from './input/media';
import type { Platform } from './platform';

/** Below these counts of pixels, over all frames, a job is done before workers would be warm. */
const WORTH_THREADS = { decoding: 2 ** 26, encoding: 2 ** 20 };

/** The workers of one call: the caller's pool, or else one that is made when a job is large enough. */
export class Threads {
  private own: Promise<WorkerPool | undefined> | undefined;

  constructor(
    private readonly platform: Platform,
    private readonly options: Pick<OpenOptions, 'pool' | 'threads'>,
  ) {}

  async poolFor(job: keyof typeof WORTH_THREADS, pixels: number): Promise<WorkerPool | undefined> {
    const { pool, threads } = this.options;
    if (pixels < WORTH_THREADS[job] || threads === 1) return undefined;
    return pool ?? (this.own ??= this.platform.createPool?.(threads));
  }

  async close(): Promise<void> {
    (await this.own)?.close();
  }
}
