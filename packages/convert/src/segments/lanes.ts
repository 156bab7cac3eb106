import type { Remote, WorkerPool } from '@x/core';
import type { Platform } from '../platform';
import { segmentService, SegmentWorker, type SegmentSetup } from './worker';

export type Lane = Remote<SegmentWorker>;

/** Besides one for each lane, so many results may wait for an earlier one. It bounds the packets in memory. */
const SLACK = 3;

/** A lane in each worker, up to `most`, or without a pool one on this thread. */
export function openLanes(platform: Platform, setup: SegmentSetup, pool: WorkerPool | undefined, most: number): Lane[] {
  if (pool)
    return Array.from({ length: Math.min(pool.size, most) }, (_, i) => pool.open(segmentService(platform), setup, i));
  const worker = new SegmentWorker(platform, setup) as unknown as Record<string, (...args: unknown[]) => never>;
  return [{ call: (method, ...args) => Promise.resolve().then(() => worker[method](...args)), close: () => undefined }];
}

export async function closeLanes(lanes: Lane[]): Promise<void> {
  await Promise.allSettled(lanes.map((lane) => lane.call('close')));
  for (const lane of lanes) lane.close();
}

/** Runs each task on the next lane that is free, and yields the results in the tasks' order. */
export async function* inOrder<Task, Result>(
  tasks: Task[],
  lanes: Lane[],
  run: (lane: Lane, task: Task) => Promise<Result>,
): AsyncGenerator<Result, void> {
  const free = [...lanes];
  const results: Promise<Result>[] = [];
  let next = 0;

  function startMore(): void {
    while (next < tasks.length && free.length > 0 && results.length < lanes.length + SLACK) {
      const [lane] = free.splice(0, 1);
      const result = run(lane, tasks[next++]);
      results.push(result);
      // A failure waits for its turn, and nothing more is started meanwhile.
      result.then(
        () => (free.push(lane), startMore()),
        () => (next = tasks.length),
      );
    }
  }

  try {
    for (startMore(); results.length > 0; startMore()) {
      yield await results[0];
      void results.shift();
    }
  } finally {
    next = tasks.length;
  }
}
