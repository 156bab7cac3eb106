import type { Source } from '@x/containers/lazy';
import type { WorkerPool } from '@x/core';

/** What only some runtimes can do. Node's entry supplies all of it, and the portable entry none. */
export interface Platform {
  /** Opens a path or a `file:` URL. */
  openFile?(path: string | URL): Promise<Source & { path: string; close(): Promise<void> }>;
  /** Makes a pool of `size` workers, by default one a core, unless there would be only one. */
  createPool?(size: number | undefined): Promise<WorkerPool | undefined>;
  /** A zlib stream of filtered picture rows, made sooner than by `CompressionStream`. */
  deflate?(bytes: Uint8Array): Promise<Uint8Array>;
}
