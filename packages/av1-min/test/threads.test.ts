import { Worker } from 'node:worker_threads';
import { encodeAvif } from '@x/av1-min/avif';
import { ThreadedAv1Encoder } from '@x/av1-min/threads';
import { createFrame, WorkerPool } from '@x/core';
import { nodeWorker } from '@x/core/node';
import { frameMd5, md5, paint } from '@x/testkit';
import { describe, expect, it, onTestFinished } from 'vitest';
import { clip, encode } from './support';

function makePool(size) {
  const workers = [];
  const spawn = () => nodeWorker(workers[workers.push(new Worker(new URL('./worker.js', import.meta.url))) - 1]);
  const pool = new WorkerPool({ size, spawn });
  onTestFinished(() => pool.close());
  return { pool, workers };
}

async function encodeOn(pool, frames, options) {
  const shown = [];
  const encoder = new ThreadedAv1Encoder(
    { ...frames[0], ...options, onReconstruction: (frame) => shown.push(frame) },
    pool,
  );
  const packets = [];
  for (const frame of frames) packets.push(...(await encoder.encode(frame)));
  packets.push(...(await encoder.flush()));
  encoder.close();
  return { packets, shown };
}

const summary = ({ packets, shown }) => [
  packets.map((packet) => ({ ...packet, data: md5(packet.data) })),
  shown.map(frameMd5),
];

describe('threads', () => {
  it.each([
    [2, { width: 200, height: 130 }, 22, { quality: 40 }],
    // Frames this small are coded on the calling thread at first, and then on the workers.
    [3, { width: 96, height: 64 }, 110, { bitrate: 60000, preset: 'fast', keyInterval: 70 }],
  ])('give the same video on %i workers', async (size, layout, count, options) => {
    const { pool, workers } = makePool(size);
    const frames = clip(layout, count);
    expect(summary(await encodeOn(pool, frames, options))).toEqual(summary(encode(frames, options)));
    expect(workers).toHaveLength(size);
  });

  it('give the same picture', async () => {
    const { pool, workers } = makePool(2);
    const image = paint(createFrame({ width: 4200, height: 130, format: 'I420' }));
    const options = { quality: 30, preset: 'fast' };
    expect(md5(await encodeAvif(image, { ...options, pool }))).toBe(md5(await encodeAvif(image, options)));
    expect(workers).toHaveLength(2);
  });

  it('are not started for small jobs', async () => {
    const { pool, workers } = makePool(2);
    const frames = clip({ width: 32, height: 32 }, 3);
    expect((await encodeOn(pool, frames, {})).packets).toHaveLength(3);
    await encodeAvif(frames[0], { pool });
    expect(workers).toHaveLength(0);
  });

  it('are not started by an encoder that is closed', async () => {
    const { pool, workers } = makePool(2);
    const [frame] = clip({ width: 1024, height: 512 }, 1, 'flat');
    const encoder = new ThreadedAv1Encoder(frame, pool);
    encoder.close();
    await expect(encoder.encode(frame)).rejects.toThrow(/closed/);
    await expect(encoder.flush()).rejects.toThrow(/closed/);
    expect(workers).toHaveLength(0);
  });

  it('fail instead of hanging when a worker dies', async () => {
    const { pool, workers } = makePool(2);
    const [frame] = clip({ width: 1024, height: 512 }, 1, 'flat');
    const encoder = new ThreadedAv1Encoder(frame, pool);
    await encoder.encode(frame);
    await workers[0].terminate();
    await expect(encoder.flush()).rejects.toThrow(/worker died/);
  });
});
