// The entry that Node gets. It adds paths and worker threads.
import { fileSource } from '@x/containers/node';
import { WorkerPool, type WorkerPort } from '@x/core';
import { existsSync } from 'node:fs';
import { convertOn } from './convert';
import type { Input, Media, OpenOptions } from './input/media';
import { openOn } from './input/open';
import type { Converted, ConvertOptions, InMemory, JoinOptions } from './options';
import type { Platform } from './platform';

export * from './common';

const MAX_DEFAULT_THREADS = 8;

// Node takes a while to load its own modules, so each is imported when it is needed.
const NODE: Platform = {
  async openFile(name) {
    const path = name instanceof URL ? (await import('node:url')).fileURLToPath(name) : name;
    return { ...(await fileSource(path, { blocking: true })), path };
  },
  async createPool(threads) {
    const size = threads ?? Math.min((await import('node:os')).availableParallelism(), MAX_DEFAULT_THREADS);
    const script = new URL('./worker.js', import.meta.url);
    // A bundler may have left the script behind.
    if (size === 1 || !existsSync(script)) return undefined;
    const [{ nodeWorker }, { Worker }] = [await import('@x/core/node'), await import('node:worker_threads')];
    // A worker refuses some of the flags that it would inherit, such as --input-type.
    const spawn = (): WorkerPort => nodeWorker(new Worker(script, { execArgv: [] }));
    return new WorkerPool({ size, spawn });
  },
  async deflate(bytes) {
    const { deflateSync, constants } = await import('node:zlib');
    return deflateSync(bytes, { level: 9, strategy: constants.Z_RLE });
  },
};

/** Converts a file, and says what that dropped or changed. Only the codecs and containers that it needs are loaded. */
export function convert(
  file: Input | Media,
  options: ConvertOptions & InMemory,
): Promise<Converted<Uint8Array<ArrayBuffer>>>;
export function convert(file: Input | Media, options: ConvertOptions): Promise<Converted>;
export function convert(file: Input | Media, options: ConvertOptions): Promise<Converted> {
  return convertOn(NODE, file, options);
}

/** Opens a file by its content, for its tracks, frames and sound. */
export function open(file: Input, options?: OpenOptions): Promise<Media> {
  return openOn(NODE, file, options);
}

/** Joins files without encoding their pictures again. It refuses parts that differ in what their packets mean. */
export function join(
  parts: readonly (Input | Media)[],
  options: JoinOptions & InMemory,
): Promise<Converted<Uint8Array<ArrayBuffer>>>;
export function join(parts: readonly (Input | Media)[], options: JoinOptions): Promise<Converted>;
export function join(parts: readonly (Input | Media)[], options: JoinOptions): Promise<Converted> {
  return import('./join/join').then(({ joinOn }) => joinOn(NODE, parts, options));
}
