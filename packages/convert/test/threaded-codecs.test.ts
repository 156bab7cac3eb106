// What every threaded class promises, whatever its scheduler.
import { Worker } from 'node:worker_threads';
import { codecs } from '@x/convert';
import { createFrame, WorkerPool } from '@x/core';
import { nodeWorker } from '@x/core/node';
import { frameMd5, md5, paint } from '@x/testkit';
import { describe, expect, it, onTestFinished } from 'vitest';

/** Large enough for every class to use its workers. */
const SIZE = { width: 896, height: 512 };
const COUNT = 4;

function makePool() {
  const workers = [];
  const script = new URL('../dist/worker.js', import.meta.url);
  const pool = new WorkerPool({ size: 2, spawn: () => nodeWorker(workers[workers.push(new Worker(script)) - 1]) });
  onTestFinished(() => pool.close());
  return { pool, workers };
}

/** Feeds a codec, and calls `interrupt` before the last input. */
async function feed(codec, method, inputs, interrupt = () => undefined) {
  const outputs = [];
  for (const input of inputs) {
    if (input === inputs.at(-1)) interrupt();
    outputs.push(...(await codec[method](input)));
  }
  return [...outputs, ...(await codec.flush())];
}

describe.each(codecs.filter(({ encoder, services }) => encoder && services))('$title', (codec) => {
  const options = { ...SIZE, format: codec.formats[0], preset: 'fast' };
  const frames = Array.from({ length: COUNT }, (_, i) =>
    paint(createFrame({ ...options, timestamp: 40_000 * i }), 'scene', i),
  );
  const setup = { ...SIZE, codec: codec.name };
  let encoded;
  const packets = () => (encoded ??= codec.encoder(options).then((encoder) => feed(encoder, 'encode', frames)));
  const directions = [
    {
      method: 'encode',
      open: (pool) => codec.encoder(options, pool),
      inputs: () => frames,
      hash: ({ data }) => md5(data),
    },
    { method: 'decode', open: (pool) => codec.decoder(setup, pool), inputs: packets, hash: frameMd5 },
  ].slice(0, codec.decoder ? 2 : 1);

  describe.each(directions)('$method', ({ method, open, inputs, hash }) => {
    let plain;
    const run = async (instance, interrupt) => (await feed(instance, method, await inputs(), interrupt)).map(hash);
    const expected = () => (plain ??= open().then(run));

    it('gives what the plain class gives', async () => {
      const { pool, workers } = makePool();
      const instance = await open(pool);
      expect(await run(instance)).toEqual(await expected());
      expect(await expected()).toHaveLength(COUNT);
      if (method === 'encode') expect(workers.length).toBeGreaterThan(0);
      instance.close?.();
      instance.close?.();
    });

    it('takes calls in turn, even if they are not awaited', async () => {
      const instance = await open(makePool().pool);
      const calls = [...(await inputs()).map((input) => instance[method](input)), instance.flush()];
      expect((await Promise.all(calls)).flat().map(hash)).toEqual(await expected());
    });

    it.each(['instance', 'pool'])('after its %s is closed, is right or fails as invalid-option', async (which) => {
      const { pool } = makePool();
      const instance = await open(pool);
      const outcome = await run(instance, () => ({ instance, pool })[which].close?.()).catch(({ code }) => code);
      expect([await expected(), 'invalid-option']).toContainEqual(outcome);
    });

    if (method !== 'encode') return;

    it.each([
      ['it is closed', (instance) => instance.close(), 'the encoder is closed'],
      ['a worker dies', (_, [worker]) => worker.terminate(), 'a worker died'],
    ])('fails for good once %s', async (_, end, message) => {
      const { pool, workers } = makePool();
      const instance = await open(pool);
      for (const frame of frames.slice(0, 2)) await instance.encode(frame);
      await end(instance, workers);
      await expect(feed(instance, method, frames.slice(2))).rejects.toThrow(message);
      await expect(instance.flush()).rejects.toThrow(message);
    });
  });
});
