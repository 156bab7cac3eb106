import { Worker } from 'node:worker_threads';
import { expect, onTestFinished, test, vi } from 'vitest';
import { CodecError, moved, WorkerPool } from '../src';
import { nodeWorker } from '../src/node';

const counter = { name: 'counter' };

function start(signal?) {
  const spawn = vi.fn(() => nodeWorker(new Worker(new URL('pool-worker.js', import.meta.url))));
  const pool = new WorkerPool({ size: 2, spawn, signal });
  onTestFinished(() => pool.close());
  return { pool, spawn };
}

test('workers start when needed, and objects keep their state and their order of calls', async () => {
  const { pool, spawn } = start();
  expect(spawn).not.toHaveBeenCalled();
  const [a, b, c] = [10, 20, 30].map((count) => pool.open(counter, count));
  expect(await Promise.all([a.call('add', 1), b.call('add', 1), a.call('add', 2)])).toEqual([11, 21, 13]);
  expect(await a.call('thread')).not.toBe(await b.call('thread'));
  expect(await a.call('thread')).toBe(await c.call('thread'));
  expect(spawn).toHaveBeenCalledTimes(2);
});

test('a worker that was started early is the first one used', async () => {
  const { pool, spawn } = start();
  pool.prestart();
  expect(spawn).toHaveBeenCalledTimes(1);
  expect(await pool.open(counter, 1).call('add', 1)).toBe(2);
  expect(spawn).toHaveBeenCalledTimes(1);
});

test('marked buffers are moved', async () => {
  const bytes = Uint8Array.of(1, 2);
  const answer = start()
    .pool.open(counter, 0)
    .call('reverse', moved(bytes, [bytes]));
  expect(bytes.length).toBe(0);
  expect([...(await answer)]).toEqual([2, 1]);
});

test('errors keep their type and leave the worker usable', async () => {
  const { pool } = start();
  const remote = pool.open(counter, 0);
  const error = await remote.call('refuse').catch((error) => error);
  expect(error).toBeInstanceOf(CodecError);
  expect(error).toMatchObject({ code: 'invalid-data', frame: 3, message: 'frame 3: no good' });
  expect(await remote.call('add', 1)).toBe(1);
  await expect(pool.open({ name: 'other' }, 0).call('add')).rejects.toThrow('does not serve other');
});

test('a worker that dies fails every call', async () => {
  const { pool } = start();
  const busy = pool.open(counter, 0).call('spin');
  await expect(pool.open(counter, 0).call('die')).rejects.toThrow('a worker died');
  await expect(busy).rejects.toThrow('status 7');
});

test('an abort stops workers that are busy', async () => {
  const controller = new AbortController();
  const remote = start(controller.signal).pool.open(counter, 0);
  await remote.call('add', 0);
  const busy = remote.call('spin');
  controller.abort(new Error('enough'));
  await expect(busy).rejects.toThrow('enough');
  await expect(remote.call('add', 0)).rejects.toThrow('enough');
});
