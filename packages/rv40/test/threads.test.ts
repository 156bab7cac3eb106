import { Worker } from 'node:worker_threads';
import { WorkerPool } from '@x/core';
import { nodeWorker } from '@x/core/node';
import { ThreadedRv40Decoder } from '@x/rv40/threads';
import { expectedMd5s, frameMd5, missing, shared } from '@x/testkit';
import { describe, expect, it, onTestFinished } from 'vitest';
import { Sequence } from '../src/decoding/sequence';
import { Wavefront } from '../src/threads/wavefront';
import { decode, fragmentsOf, read, summary, vector, withFragments } from './support';

function makePool(size: number) {
  const workers = [];
  const spawn = () => nodeWorker(workers[workers.push(new Worker(new URL('worker.js', import.meta.url))) - 1]);
  const pool = new WorkerPool({ size, spawn });
  onTestFinished(() => pool.close());
  return { pool, workers };
}

async function decodeThreaded({ video, packets }, size: number, options = {}) {
  const { pool, workers } = makePool(size);
  const decoder = new ThreadedRv40Decoder({ ...video, ...options }, pool);
  const [frames, errors] = [[], []];
  for (const packet of packets) {
    frames.push(...(await decoder.decode(packet).catch((error) => (errors.push(error), []))).map(summary));
  }
  frames.push(...(await decoder.flush()).map(summary));
  decoder.close();
  return { result: { frames, errors }, workers: workers.length };
}

it('decodes small pictures in the calling thread', async () => {
  const stream = await read(vector('30-size-change.rmvb'));
  expect(await decodeThreaded(stream, 2, { inspect: true })).toEqual({
    result: decode(stream, { inspect: true }),
    workers: 0,
  });
});

it.each(['15-b-direct-weighted.rmvb', '22-far-vectors.rmvb', '35-starts-with-p.rmvb', '46-rv30-far-vectors.rm'])(
  'workers keep step through %s',
  async (name) => {
    const { video, packets } = await read(vector(name));
    const isRv30 = video.codec === 'rv30';
    const wavefront = Wavefront.open(video, isRv30, true, makePool(3).pool);
    const sequence = new Sequence(video, isRv30, () => wavefront);
    const hold = (showings) => showings.map((showing) => (showing.slot.users++, showing));
    const due = [...packets.flatMap((packet) => hold(sequence.decode(packet))), ...sequence.flush()];
    await Promise.all(due.map(({ result }) => result));
    expect(due.map(({ view }) => frameMd5(view))).toEqual(expectedMd5s(vector(name)));
  },
);

describe.skipIf(missing('shared'))('on a real film', async () => {
  it.each([
    [2, { sharedMemory: true, reuseFrames: true }],
    [4, {}],
  ])('%i workers give the same frames and errors through damage and changes of size', async (size, options) => {
    const film = await read(shared('vectors/realmedia/wrong-counts-rv40-cook.rmvb'));
    const packets = film.packets.slice(150, 230);
    packets[20] = withFragments(packets[20], [fragmentsOf(packets[20])[0].slice(0, 30)]);
    packets[30] = { data: new Uint8Array(3) };
    packets.push(...(await read(vector('30-size-change.rmvb'))).packets, ...film.packets.slice(0, 5));
    const stream = { video: film.video, packets };
    const expected = decode(stream);
    expect(expected.errors).toHaveLength(1);
    expect(await decodeThreaded(stream, size, options)).toEqual({ result: expected, workers: size });
  });
});
