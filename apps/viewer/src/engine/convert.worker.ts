import { WorkerPool } from '@x/core';
import { webWorker } from '@x/core/browser';
import { expose } from 'comlink';
import type { Origin } from './clip';
import { convert, type Converted, type ConvertSettings } from './convert';
import { openMedia } from './open';

const MAX_THREADS = 8;

const api = {
  /** To cancel, end this worker; those of its pool end with it. */
  async convert(origin: Origin, settings: ConvertSettings, onProgress: (share: number) => void): Promise<Converted> {
    const pool = new WorkerPool({
      size: Math.min(MAX_THREADS, navigator.hardwareConcurrency || 1),
      spawn: () => webWorker(new Worker(new URL('./pool.worker.ts', import.meta.url), { type: 'module' })),
    });
    return convert(await openMedia(origin), { ...settings, pool, onProgress: (share) => onProgress(share) });
  },
};

export type ConvertApi = typeof api;
expose(api);
