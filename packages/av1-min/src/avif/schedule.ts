import { copyPlane, createFrame, packedSize, type WorkerPool } from '@x/core';
import { moved } from '@x/core/kit';
import {
  TileEncoder,
  tileService,
  type CodedTile,
  type ModuleLoader,
  type TileEncoderOptions,
  type TileJob,
} from './tile-encoder';

/** The longest that the calling thread works without a pause, in milliseconds. */
const SLICE = 50;

/** How the tiles of a picture are run and watched. */
export interface Supervision {
  signal?: AbortSignal | undefined;
  onProgress?: ((done: number) => void) | undefined;
  pool?: WorkerPool | undefined;
}

const superblocksOf = ({ frame }: TileJob): number => ((frame.width + 63) >> 6) * ((frame.height + 63) >> 6);

/** The last encoder is kept for the next picture, which then finds its tables built. */
let idle: { kind: string; encoder: TileEncoder } | undefined;

/** Lets other tasks run. A message would be quicker than a timer, but could keep timers from firing. */
const pause = (): Promise<void> => new Promise((resolve) => setTimeout(resolve));

/** Runs steps to their end, with a pause after each slice of time. */
export async function inSlices<Result>(steps: Generator<void, Result>, signal?: AbortSignal): Promise<Result> {
  for (let deadline = Date.now() + SLICE; ;) {
    const step = steps.next();
    if (step.done) return step.value;
    if (Date.now() < deadline) continue;
    await pause();
    signal?.throwIfAborted();
    deadline = Date.now() + SLICE;
  }
}

async function runHere(
  load: ModuleLoader,
  jobs: TileJob[],
  options: TileEncoderOptions,
  advance: (superblocks: number) => void,
): Promise<CodedTile[]> {
  const kind = JSON.stringify(options);
  const kept = idle?.kind === kind ? idle.encoder : undefined;
  idle = undefined;
  const encoder = kept ?? (await TileEncoder.open(load, options));
  const tiles = [];
  let deadline = Date.now() + SLICE;
  let done = 0;
  for (const job of jobs) {
    const steps = encoder.steps(job);
    let step;
    while (!(step = steps.next()).done) {
      done += step.value;
      if (Date.now() < deadline) continue;
      await pause();
      advance(done);
      done = 0;
      deadline = Date.now() + SLICE;
    }
    tiles.push(step.value);
  }
  idle = { kind, encoder };
  advance(done);
  return tiles;
}

async function runOnPool(
  load: ModuleLoader,
  jobs: TileJob[],
  options: TileEncoderOptions,
  pool: WorkerPool,
  advance: (superblocks: number) => void,
): Promise<CodedTile[]> {
  const tiles: CodedTile[] = [];
  let next = 0;
  const work = async (lane: number): Promise<void> => {
    const remote = pool.open(tileService(load), options, lane);
    // One buffer goes back and forth, since a worker is slow to collect those that it is left with.
    let buffer: Uint8Array = new Uint8Array(Math.max(...jobs.map(({ frame }) => packedSize(frame))));
    try {
      while (next < jobs.length) {
        const index = next++;
        const part = jobs[index].frame;
        const frame = createFrame(part, buffer);
        part.planes.forEach((plane, i) => copyPlane(plane, frame.planes[i], part.format === 'RGBA' ? 4 : 1));
        [tiles[index], buffer] = await remote.call('encode', moved({ ...jobs[index], frame }, [buffer]));
        advance(superblocksOf(jobs[index]));
      }
    } finally {
      next = jobs.length;
      remote.close();
    }
  };
  await Promise.all(Array.from({ length: Math.min(pool.size, jobs.length) }, (_, lane) => work(lane)));
  return tiles;
}

/** Codes the tiles: on the pool if there is enough to share, and otherwise here, in slices. */
export async function runTiles(
  load: ModuleLoader,
  jobs: TileJob[],
  options: TileEncoderOptions,
  { signal, onProgress, pool }: Supervision,
): Promise<CodedTile[]> {
  const total = jobs.reduce((sum, job) => sum + superblocksOf(job), 0);
  let done = 0;
  const advance = (superblocks: number): void => {
    signal?.throwIfAborted();
    onProgress?.((done += superblocks) / total);
  };
  advance(0);
  if (!pool || pool.size < 2 || jobs.length < 2 || total < 128) return runHere(load, jobs, options, advance);
  // A worker is heard from only between tiles, and an abort should not wait for that.
  let abort = (): void => undefined;
  const aborted = new Promise<never>((_, reject) => (abort = () => reject(signal?.reason as Error)));
  signal?.addEventListener('abort', abort);
  return Promise.race([runOnPool(load, jobs, options, pool, advance), aborted]).finally(() =>
    signal?.removeEventListener('abort', abort),
  );
}
