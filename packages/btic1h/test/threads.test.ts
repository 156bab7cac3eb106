import { ThreadedBtic1hDecoder, ThreadedBtic1hEncoder } from '@x/btic1h/threads';
import { WorkerPool } from '@x/core';
import { nodeWorker } from '@x/core/node';
import { frameMd5, md5 } from '@x/testkit';
import { Worker } from 'node:worker_threads';
import { expect, onTestFinished, test, vi } from 'vitest';
import { clip, encode } from './clips';

const SIZE = { width: 322, height: 210 };
const frames = clip(SIZE, 10, 'scene', (x, _, i) => (i % 3 ? x : 255));

function poolOf(size) {
  const spawn = vi.fn(() => nodeWorker(new Worker(new URL('worker.js', import.meta.url))));
  const pool = new WorkerPool({ size, spawn });
  onTestFinished(() => pool.close());
  return { pool, spawn };
}

test.each([
  [2, {}],
  [3, { bitrate: 900_000, keyInterval: 4, sliceRows: 7 }],
  [7, { preset: 'fast', lowDelay: true }],
])('%d workers encode as one thread does, with %o', async (size, options) => {
  const { pool, spawn } = poolOf(size);
  const encoder = new ThreadedBtic1hEncoder({ ...SIZE, ...options }, pool);
  const packets = [];
  for (const frame of frames) packets.push(...(await encoder.encode(frame)));
  if (!options.lowDelay) packets.push(...(await encoder.flush()));
  expect(packets.map(({ data }) => md5(data))).toEqual(
    encode({ ...SIZE, ...options }, frames).packets.map(({ data }) => md5(data)),
  );
  expect(spawn).toHaveBeenCalledTimes(size);
});

test.each([{}, { sharedMemory: true }, { sharedMemory: true, simd: false }])(
  'workers decode as one thread does, damage included, with %o',
  async (options) => {
    const { packets, shown } = encode({ ...SIZE, quality: 85, keyInterval: 4 }, frames);
    packets[6].data.fill(255, 100, 9000);
    const { pool, spawn } = poolOf(3);
    const decoder = new ThreadedBtic1hDecoder({ ...SIZE, ...options, reuseFrames: true }, pool);
    const results = [];
    const buffers = new Set();
    const note = (call) =>
      call.then(
        (each) => each.map((frame) => (buffers.add(frame.planes[0].data.buffer), frameMd5(frame))),
        (error) => [error.frame],
      );
    // The caller parses the first packets itself.
    for (const packet of [...packets, ...packets, ...packets]) results.push(...(await note(decoder.decode(packet))));
    for (let rest; (rest = await note(decoder.flush())).length > 0;) results.push(...rest);
    expect(results).toEqual(
      [...shown, ...shown, ...shown].map((frame, i) => ([6, 7].includes(i % 10) ? i : frameMd5(frame))),
    );
    expect([...buffers].map((buffer) => buffer instanceof SharedArrayBuffer)).toEqual([options.sharedMemory === true]);
    expect(spawn).toHaveBeenCalledTimes(2);
  },
);

test('one flush returns every remaining frame, and stops short only before damage', async () => {
  const { packets, shown } = encode({ ...SIZE, keyInterval: 4 }, frames);
  const decoder = new ThreadedBtic1hDecoder(SIZE, poolOf(2).pool);
  for (const packet of packets) expect(await decoder.decode(packet)).toEqual([]);
  expect((await decoder.flush()).map(frameMd5)).toEqual(shown.map(frameMd5));
  for (const packet of [...packets.slice(0, 3), { data: Uint8Array.of(1, 2, 3) }]) await decoder.decode(packet);
  expect(await decoder.flush()).toHaveLength(3);
  await expect(decoder.flush()).rejects.toMatchObject({ frame: 13 });
});
