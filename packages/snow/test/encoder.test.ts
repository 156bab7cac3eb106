import { psnr } from '@x/analysis';
import { createFrame, WorkerPool } from '@x/core';
import { nodeWorker } from '@x/core/node';
import { SnowDecoder, SnowEncoder } from '@x/snow';
import { ThreadedSnowEncoder } from '@x/snow/threads';
import { CONTENTS, frameMd5, paint, Random } from '@x/testkit';
import { ffmpegMd5s } from '@x/testkit/ffmpeg';
import { Worker } from 'node:worker_threads';
import { describe, expect, it } from 'vitest';

function clip(layout, length, content = 'scene', seed = 1) {
  const init = { width: 64, height: 48, format: 'I420', ...layout };
  return Array.from({ length }, (_, i) =>
    paint(createFrame({ ...init, timestamp: 40 * i, duration: 40 }), content, i, seed),
  );
}

function encodeAll(frames, options = {}) {
  const shown = [];
  const encoder = new SnowEncoder({ ...frames[0], ...options, onReconstruction: (frame) => shown.push(frame) });
  const packets = [...frames.flatMap((frame) => encoder.encode(frame)), ...encoder.flush()];
  return { packets, shown, bytes: packets.reduce((sum, { data }) => sum + data.length, 0) };
}

/** Checks that FFmpeg and our decoder both give the reconstruction, and returns our decoder's frames. */
function expectDecodable({ packets, shown }) {
  const { width, height } = shown[0];
  expect(ffmpegMd5s({ decoder: 'snow', width, height, packets })).toEqual(shown.map(frameMd5));
  const decoder = new SnowDecoder({ width, height, inspect: true });
  const decoded = packets.flatMap((packet) => decoder.decode(packet));
  expect(decoded.map(frameMd5)).toEqual(shown.map(frameMd5));
  return decoded;
}

describe('any size, content and setting decodes to the reconstruction', () => {
  it.each(Array.from({ length: Number(process.env.SNOW_SWEEP ?? 60) }, (_, seed) => seed))('seed %i', (seed) => {
    const random = new Random(seed);
    const [format, least] = random.pick([
      ['I420', 4],
      ['I420', 4],
      ['I444', 2],
      ['I410', 8],
      ['I400', 2],
    ]);
    const side = () => random.pick([least, random.int(least, 20), random.int(least, 100), random.int(60, 100)]);
    const frames = clip({ width: side(), height: side(), format }, random.int(1, 7), random.pick(CONTENTS), seed);
    const target = random.pick([
      { lossless: true },
      { qp: random.pick([160, 300, 512]) },
      { bitrate: 10 ** random.int(2, 8) },
    ]);
    const tools = {
      ...{ references: random.int(1, 8), quarterSample: random.bool(), splitBlocks: random.bool() },
      sparseOverlap: seed % 3 === 0,
      ...{ overlapPasses: random.int(0, 2), wavelet: target.lossless ? undefined : random.pick(['9/7', '5/3']) },
    };
    const options = {
      ...{
        preset: random.pick(['fast', 'balanced', 'best']),
        lowDelay: random.bool(0.2),
        keyInterval: random.pick([3, 240]),
      },
      ...(random.bool() ? target : { quality: random.pick([0, 100, random.int(0, 100)]) }),
      ...(random.bool() ? tools : {}),
    };
    const result = encodeAll(frames, options);
    expectDecodable(result);
    if (options.lossless) expect(result.shown.map(frameMd5)).toEqual(frames.map(frameMd5));
    if (seed % 4 === 0) expect(encodeAll(frames, { ...options, simd: false }).packets).toEqual(result.packets);
  });

  it.each([0, 40, 100])('the largest residuals there are, at quality %i', (quality) => {
    const frames = clip({ format: 'I444' }, 8, 'flat');
    const patterns = [(x, y) => x + y, (x) => x, (x, y) => (x >> 1) + (y >> 2), (x, y) => ((x * x + y * y) >> 3) + y];
    frames.forEach(({ planes }, i) => {
      for (const { data } of planes)
        data.forEach((_, at) => (data[at] = 255 * ((patterns[i >> 1](at & 63, at >> 6) + i) & 1)));
    });
    const result = encodeAll(frames, { quality, sceneCuts: false, overlapPasses: 0 });
    expectDecodable(result);
    if (quality === 100) result.shown.forEach((frame, i) => expect(psnr(frame, frames[i]).overall).toBeGreaterThan(40));
  });

  it('a long still, whose packets FFmpeg would refuse unpadded', () => {
    const result = encodeAll(clip({}, 60, 'flat'));
    expect(result.packets[59].data.length).toBeLessThan(8);
    expectDecodable(result);
  });
});

describe('decisions', () => {
  it('gives more quality for more bytes, and fewer bytes for more effort', () => {
    const frames = clip({ width: 128, height: 96 }, 8);
    const [low, high] = [30, 80].map((quality) => encodeAll(frames, { quality }));
    expect(high.bytes).toBeGreaterThan(2 * low.bytes);
    expect(psnr(high.shown[4], frames[4]).overall).toBeGreaterThan(psnr(low.shown[4], frames[4]).overall + 5);
    expect(encodeAll(frames, { qp: 280, preset: 'best' }).bytes).toBeLessThan(
      encodeAll(frames, { qp: 280, preset: 'fast' }).bytes,
    );
  });

  it('uses older references, intra blocks and split blocks where they pay', () => {
    const [a, b] = [1, 2].map((seed) => clip({}, 1, 'scene', seed)[0]);
    const blocks = (frames, options) =>
      expectDecodable(encodeAll(frames, { sceneCuts: false, ...options })).at(-1).report.blocks;
    expect(blocks([a, b, a], { references: 2 }).every(({ vectors }) => vectors[0].reference === 1)).toBe(true);
    expect(blocks([...clip({}, 1, 'noise'), ...clip({}, 1, 'flat')]).every(({ kind }) => kind === 'intra')).toBe(true);
    const [before, after] = [0, 1].map(() => clip({ format: 'I400' }, 1)[0]);
    after.planes[0].data.forEach((_, at, data) => (data[at] = before.planes[0].data[at + (at & 8 ? -2 : 2)]));
    expect(blocks([before, after], { preset: 'best', quality: 90 }).some(({ width }) => width === 8)).toBe(true);
  });

  it('starts key frames at cuts, at the interval and after a flush, and each can be decoded from', () => {
    const frames = [...clip({}, 5), ...clip({}, 9, 'scene', 2)];
    const { packets, shown } = encodeAll(frames, { keyInterval: 6 });
    expect(packets.flatMap(({ key }, i) => (key ? i : []))).toEqual([0, 5, 11]);
    expect(packets.map(({ timestamp }) => timestamp)).toEqual(frames.map(({ timestamp }) => timestamp));
    expectDecodable({ packets: packets.slice(5), shown: shown.slice(5) });
    const encoder = new SnowEncoder({ ...frames[0], lowDelay: true });
    const calls = [encoder.encode(frames[0]), encoder.encode(frames[1]), encoder.flush(), encoder.encode(frames[2])];
    expect(calls.map((call) => call.map(({ key }) => key))).toEqual([[true], [false], [], [true]]);
  });

  it.each([false, true])('meets a bit rate within 5%% over ten seconds, low delay %s', (lowDelay) => {
    const frames = [...clip({}, 150), ...clip({}, 100, 'scene', 2)];
    for (const bitrate of [15e3, 1e5])
      expect((0.8 * encodeAll(frames, { bitrate, lowDelay }).bytes) / bitrate).toBeCloseTo(1, 1);
  });

  it('refuses what it cannot do', () => {
    const make = (options) => () => new SnowEncoder({ width: 64, height: 48, ...options });
    expect(make({ width: 3 })).toThrow('at least 4x4 samples in I420');
    expect(make({ lossless: true, wavelet: '9/7' })).toThrow('needs the 5/3');
    expect(make({ references: 9 })).toThrow('references must be from 1 to 8');
    expect(() => make({})().encode(clip({ format: 'I444' }, 1)[0])).toThrow('expected a 64x48 8-bit I420 frame');
  });
});

describe('threads', () => {
  async function encodeThreaded(frames, options, size) {
    let workers = 0;
    const spawn = () => (workers++, nodeWorker(new Worker(new URL('worker.js', import.meta.url))));
    const pool = new WorkerPool({ size, spawn });
    const [packets, shown] = [[], []];
    const encoder = new ThreadedSnowEncoder(
      { ...frames[0], ...options, onReconstruction: (frame) => shown.push(frame) },
      pool,
    );
    for (const frame of frames) packets.push(...(await encoder.encode(frame)));
    packets.push(...(await encoder.flush()));
    encoder.close();
    pool.close();
    return { packets, shown, workers };
  }

  it.each([
    [1, { width: 260, height: 260 }, { bitrate: 2e5, keyInterval: 7 }],
    [2, { width: 256, height: 256, format: 'I400' }, { bitrate: 2e5, lowDelay: true, references: 2 }],
    [4, { width: 70, height: 1030 }, { splitBlocks: true }],
  ])('%i give the same output', async (size, layout, options) => {
    const frames = clip(layout, 10);
    const expected = encodeAll(frames, options);
    expectDecodable(expected);
    const { packets, shown, workers } = await encodeThreaded(frames, options, size);
    expect(packets).toEqual(expected.packets);
    expect(shown.map(frameMd5)).toEqual(expected.shown.map(frameMd5));
    expect(workers).toBe(Math.max(size - 1, 1));
  });

  it('small jobs start none', async () => {
    for (const frames of [clip({}, 20), clip({ width: 320, height: 256 }, 2)]) {
      expect(await encodeThreaded(frames, {}, 2)).toMatchObject({ packets: encodeAll(frames).packets, workers: 0 });
    }
  });
});
