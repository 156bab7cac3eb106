import type { Converted } from '@x/convert';
import { WorkerPool, type Remote, type WorkerPort } from '@x/core';
import { nodeWorker } from '@x/core/node';
import { Worker } from 'node:worker_threads';
import { Failure } from '../failure';
import { pictureService, type Recipe } from './convert-one';

/** V8 would let the young generation grow to several times this over a long batch. */
const WORKER_OPTIONS = { execArgv: [], resourceLimits: { maxYoungGenerationSizeMb: 6 } };

/** A worker that converts one picture after another. If it dies of one, the next gets a new worker. */
export class Lane {
  private pool: WorkerPool | undefined;
  private remote: Remote<ReturnType<typeof pictureService.create>> | undefined;

  /** The worker starts at once. */
  constructor(private readonly recipe: Recipe) {
    this.open();
  }

  async convert(path: string): Promise<Converted> {
    try {
      return await this.open().call('convert', path);
    } catch (error) {
      // Only a worker's death has a cause. What a live one reports names its file already.
      if (!(error as Error).cause) throw new Failure((error as Error).message);
      this.close();
      throw error;
    }
  }

  private open(): NonNullable<Lane['remote']> {
    const spawn = (): WorkerPort =>
      nodeWorker(new Worker(new URL('./batch-worker.js', import.meta.url), WORKER_OPTIONS));
    return (this.remote ??= (this.pool = new WorkerPool({ size: 1, spawn })).open(pictureService, this.recipe));
  }

  close(): void {
    this.pool?.close();
    this.pool = this.remote = undefined;
  }
}
