import { Worker } from 'node:worker_threads';
import { createFrame, WorkerPool, type EncoderOptions, type Frame, type PacketInput } from '@x/core';
import { nodeWorker } from '@x/core/node';
import { Rv60Decoder } from '@x/rv60';
import { ThreadedRv60Decoder, ThreadedRv60Encoder } from '@x/rv60/threads';
import { frameMd5, md5 } from '@x/testkit';
import { describe, expect, it, onTestFinished } from 'vitest';
import { encodeAll, makeClip, readVector, salvage } from './support';

function makePool(size: number, signal?: AbortSignal) {
  const workers: Worker[] = [];
  const spawn = () => nodeWorker(workers[workers.push(new Worker(new URL('worker.js', import.meta.url))) - 1]);
  const pool = new WorkerPool({ size, spawn, signal });
  onTestFinished(() => pool.close());
  return { pool, workers };
}

describe('the threaded decoder', () => {
  async function decode(packets: PacketInput[], pool: WorkerPool, options = {}) {
    const decoder = new ThreadedRv60Decoder({ inspect: true, ...options }, pool);
    const frames: Frame[] = [];
    const errors: unknown[] = [];
    for (const packet of packets)
      frames.push(...(await decoder.decode(packet).catch((error) => (errors.push(error), []))));
    frames.push(...(await decoder.flush()));
    decoder.close();
    return { frames, errors };
  }

  it.each([false, true])(
    'gives the same frames and errors through damage, repeats and changes of size (shared memory: %s)',
    async (sharedMemory) => {
      const [large, sizes, open] = await Promise.all(
        ['48-720p.rmhd', '39-size-change.rmhd', '30-b-both.rmhd'].map(readVector),
      );
      const cut = (index: number) => open.with(index, { ...open[index], data: open[index].data.subarray(0, -200) });
      const packets = [...large.slice(0, 4), { data: new Uint8Array() }, ...sizes, ...cut(1), ...cut(2), ...open];
      const { pool, workers } = makePool(2);
      const [threaded, inline] = [
        await decode(packets, pool, { sharedMemory }),
        salvage(new Rv60Decoder({ inspect: true }), packets),
      ];
      const summary = (frame: Frame) => [frameMd5(frame), frame.timestamp, frame.report?.blocks.length];
      expect(threaded.frames.map(summary)).toEqual(inline.frames.map(summary));
      expect(threaded.errors).toEqual(inline.errors);
      expect([workers.length, inline.errors.length]).toEqual([sharedMemory ? 2 : 1, 6]);
    },
  );

  it('reuses a few buffers if it may, and leaves each frame intact until the next call', async () => {
    const large = await readVector('48-720p.rmhd');
    const packets = [...large.slice(0, 12), ...(await readVector('30-b-both.rmhd')), ...large.slice(0, 2)];
    const decoder = new ThreadedRv60Decoder({ reuseFrames: true }, makePool(2).pool);
    const seen: Frame[] = [];
    const hashes: string[] = [];
    for (const packet of [...packets, undefined]) {
      const frames = await (packet ? decoder.decode(packet) : decoder.flush());
      seen.push(...frames);
      hashes.push(...frames.map(frameMd5));
    }
    expect(hashes).toEqual(salvage(new Rv60Decoder(), packets).frames.map(frameMd5));
    // Its buffer has been to the worker again.
    expect(seen[0].planes[0].data.length).toBe(0);
  });

  it.each([2, 4])('shares the pictures of a long stream among %i workers', async (size) => {
    const large = await readVector('48-720p.rmhd');
    const cut = { ...large[5], data: large[5].data.subarray(0, -200) };
    const cutKey = { ...large[0], data: large[0].data.subarray(0, -200) };
    const packets = [cutKey, ...large, { data: new Uint8Array() }, ...large.slice(0, 5), cut, ...large];
    const decoder = new ThreadedRv60Decoder({ reuseFrames: true, sharedMemory: true }, makePool(size).pool);
    const hashes: string[] = [];
    for (const packet of [...packets, undefined]) {
      const frames = await (packet ? decoder.decode(packet).catch(() => []) : decoder.flush());
      for (const frame of frames) expect(frame.planes[0].data.buffer).toBeInstanceOf(SharedArrayBuffer);
      hashes.push(...frames.map(frameMd5));
    }
    expect(hashes).toEqual(salvage(new Rv60Decoder(), packets).frames.map(frameMd5));
  });

  it.each([false, true])('fails rather than hangs when a worker dies (shared memory: %s)', async (sharedMemory) => {
    const { pool, workers } = makePool(2);
    const decoder = new ThreadedRv60Decoder({ sharedMemory }, pool);
    const [first, second] = await readVector('48-720p.rmhd');
    await decoder.decode(first);
    await workers[0].terminate();
    await decoder.decode(second);
    await expect(decoder.flush()).rejects.toThrow(/died/);
  });

  it('starts no workers for small pictures', async () => {
    const { pool, workers } = makePool(2);
    expect((await decode(await readVector('30-b-both.rmhd'), pool)).frames.length).toBe(11);
    expect(workers).toEqual([]);
  });
});

describe('the threaded encoder', () => {
  /** A tall clip that scrolls up ever faster, so that vectors want rows of the anchor that may not be done yet. */
  const [poster] = makeClip(64, 2400, 1);
  const frames = Array.from({ length: 36 }, (_, index) => {
    const frame = createFrame({ width: 64, height: 500, format: 'I420', timestamp: 40_000 * index });
    frame.planes.forEach(({ data, width }, i) => {
      const start = ((2 * Math.floor(0.75 * index ** 2)) >> (i ? 1 : 0)) * width;
      data.set(poster.planes[i].data.subarray(start, start + data.length));
    });
    return frame;
  });

  async function encode(clip: Frame[], options: Partial<EncoderOptions>, pool: WorkerPool) {
    const shown: Frame[] = [];
    const encoder = new ThreadedRv60Encoder(
      { ...clip[0], ...options, onReconstruction: (frame) => shown.push(frame) },
      pool,
    );
    const packets = [];
    for (const frame of clip) packets.push(...(await encoder.encode(frame)));
    packets.push(...(await encoder.flush()));
    encoder.close();
    return { packets, shown };
  }

  it.each([
    [2, { quality: 50 }],
    [4, { bitrate: 150_000, keyInterval: 20, preset: 'fast' }],
  ] as const)('gives the same packets on %i workers with %j', async (size, options) => {
    const { pool, workers } = makePool(size);
    const results = [await encode(frames, options, pool), encodeAll(frames, options)];
    const [threaded, inline] = results.map(({ packets, shown }) => [
      packets.map((packet) => ({ ...packet, data: md5(packet.data) })),
      shown.map(frameMd5),
    ]);
    expect(threaded).toEqual(inline);
    expect(workers.length).toBe(size);
  });

  it('starts no workers for a small job', async () => {
    const { pool, workers } = makePool(2);
    expect((await encode(frames.slice(0, 3), {}, pool)).packets.length).toBe(3);
    expect(workers).toEqual([]);
  });

  it.each(['abort', 'death'])('fails rather than hangs on %s', async (how) => {
    const controller = new AbortController();
    const { pool, workers } = makePool(2, controller.signal);
    const encoder = new ThreadedRv60Encoder(frames[0], pool);
    for (const frame of frames.slice(0, 20)) await encoder.encode(frame);
    const flushed = encoder.flush();
    if (how === 'abort') controller.abort();
    else void workers[0].terminate();
    await expect(flushed).rejects.toThrow(how === 'abort' ? /abort/ : /died/);
  });
});
