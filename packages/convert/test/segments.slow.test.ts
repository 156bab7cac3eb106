import { describeAv1 } from '@x/containers';
import { createFrame, packFrame, WorkerPool } from '@x/core';
import { nodeWorker } from '@x/core/node';
import { frameMd5, md5, paint, scratchFolder } from '@x/testkit';
import { writeFileSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { convert, join, open } from '../dist/node.js';
import { segmentStarts } from '../src/segments/boundaries';
import { segmentRates } from '../src/segments/shares';
import { collect, file } from './support';

const scratch = scratchFolder(afterAll);
const [width, height, count] = [320, 180, 160];
const CUTS = [0, 50, 95];
const OPTIONS = { preset: 'fast', keyInterval: 40, resize: { width: 96 } };

function* scenes() {
  for (let i = 0; i < count; i++) {
    const scene = CUTS.findLastIndex((cut) => cut <= i);
    const frame = paint(createFrame({ width, height, format: 'I420', timestamp: 40_000 * i }), 'scene', i, 1 + scene);
    if (scene === 1) frame.planes[0].data.reverse().forEach((value, at, data) => (data[at] = 255 - value));
    yield frame;
  }
}

const video = {
  type: 'video',
  codec: 'raw',
  width,
  height,
  frameRate: { numerator: 25, denominator: 1 },
  variableRate: false,
};
const { bytes: y4m } = await convert({ video, frames: scenes }, { to: 'y4m' });
// Its B frames and its own key frames lie across the segments' boundaries.
const { bytes: rmhd } = await convert(new Blob([y4m]).stream(), { to: 'rmhd', preset: 'fast', keyInterval: 33 });
writeFileSync(scratch('clip.y4m'), y4m);

/** A stream cannot be divided, so it shows what one encoder makes of the whole. */
const inOnePiece = (bytes, options) => convert(new Blob([bytes]).stream(), { ...options, threads: 1 });
const packetsOf = async ({ bytes }) => collect((await open(bytes)).demuxer.packets());
const sumsOf = async ({ bytes }) => (await collect((await open(bytes)).frames())).map(frameMd5);

/** Converts on three threads, and checks that they encoded segments. */
async function inWorkers(input, options) {
  const opened = vi.spyOn(WorkerPool.prototype, 'open');
  onTestFinished(() => opened.mockRestore());
  const script = new URL('../dist/worker.js', import.meta.url);
  const pool = new WorkerPool({ size: 3, spawn: () => nodeWorker(new Worker(script)) });
  onTestFinished(() => pool.close());
  const result = await convert(input, { ...options, pool });
  expect(new Set(opened.mock.calls.map(([{ name }]) => name))).toEqual(new Set(['convert/segments']));
  return result;
}

test.each([
  ['av1', 'webm'],
  ['rv60', 'avi'],
  ['snow', 'mkv'],
  ['btic1h', 'avi'],
])('%s in .%s is the same on any number of threads, and at most 1% larger than in one piece', async (codec, to) => {
  const options = { ...OPTIONS, codec, to };
  const shared = await inWorkers(scratch('clip.y4m'), options);
  expect(md5(shared.bytes)).toBe(md5((await convert(y4m, { ...options, threads: 1 })).bytes));
  const whole = await inOnePiece(y4m, options);
  const timing = async (result) => (await packetsOf(result)).map(({ timestamp }) => timestamp).sort((a, b) => a - b);
  expect([shared.frames, shared.notes, await timing(shared)]).toEqual([count, whole.notes, await timing(whole)]);
  expect(shared.bytes.length / whole.bytes.length).toBeLessThanOrEqual(1.01);
});

test.each([{}, { startFrame: 7, maxFrames: 150 }, { startTime: 130_000, endTime: 6.2e6 }, { frameRate: 30 }])(
  'with %j every frame is there once, in order',
  async (selection) => {
    const options = { ...OPTIONS, keyInterval: 30, to: 'mkv', lossless: true, ...selection };
    const [shared, whole] = [await inWorkers(rmhd, options), await inOnePiece(rmhd, options)];
    expect(await sumsOf(shared)).toEqual(await sumsOf(whole));
    const end = async (result) =>
      (await packetsOf(result)).map(({ timestamp, duration }) => timestamp + duration).at(-1);
    expect(await end(shared)).toBe(await end(whole));
  },
);

test('damage costs the same frames, and is told alike', async () => {
  const damaged = rmhd.slice(0, 0.98 * rmhd.length).fill(0, rmhd.length >> 1, (rmhd.length >> 1) + 3000);
  const options = { ...OPTIONS, keyInterval: 30, to: 'mkv', lossless: true };
  const [shared, whole] = [await inWorkers(damaged, options), await convert(damaged, { ...options, lowDelay: true })];
  expect(await sumsOf(shared)).toEqual(await sumsOf(whole));
  expect(shared.notes).toEqual(whole.notes);
  expect(shared.notes.length).toBeGreaterThan(0);
});

test('the sound is cut and timed as in one piece', async () => {
  const { bytes: film } = await join(Array(4).fill(file('30-sync-cook.rmvb')), { to: 'rmvb' });
  const options = { ...OPTIONS, to: 'mkv', resize: { width: 32 }, startFrame: 37, maxFrames: 500 };
  const beepsOf = async ({ bytes }) => {
    const packets = await collect((await open(bytes)).demuxer.audioPackets());
    const starts = packets.filter(({ data }, i) => data.length > 20 && packets[i - 1]?.data.length <= 20);
    return [packets.length, ...starts.map(({ timestamp }) => timestamp)];
  };
  const beeps = await beepsOf(await inWorkers(film, options));
  expect(beeps.length).toBeGreaterThan(15);
  expect(beeps).toEqual(await beepsOf(await convert(film, { ...options, lowDelay: true })));
});

describe('under a bit rate', async () => {
  const layout = { width: 128, height: 72, format: 'I420' };
  const hard = Array.from({ length: 40 }, (_, i) => paint(createFrame(layout), 'scene', i));
  const easy = hard.map((frame) =>
    createFrame(
      layout,
      packFrame(frame).map((value) => 96 + (value >> 2)),
    ),
  );
  function* frames() {
    for (let i = 0; i < 960; i++) yield { ...(i < 480 ? easy : hard)[Math.abs((i % 78) - 39)], timestamp: 40_000 * i };
  }
  const { bytes } = await convert({ video: { ...video, ...layout }, frames }, { to: 'y4m' });
  const small = { to: 'mkv', preset: 'fast', resize: { width: 64 } };

  test('hard segments get more of it, the same on any number of threads', async () => {
    const options = { ...small, codec: 'snow', bitrate: 40_000 };
    const shared = await inWorkers(bytes, options);
    expect(md5(shared.bytes)).toBe(md5((await convert(bytes, { ...options, threads: 1 })).bytes));
    const sizes = (await packetsOf(shared)).map(({ data }) => 8 * data.length);
    const [first, second] = [sizes.slice(0, 480), sizes.slice(480)].map((half) => half.reduce((a, b) => a + b));
    expect((first + second) / (960 / 25) / options.bitrate).toBeCloseTo(1, 1);
    expect(second / first).toBeGreaterThan(1.5);
  });

  test("AV1's segments have one sequence header, with the level that the hard ones need", async () => {
    const packets = await packetsOf(await inWorkers(bytes, { ...small, codec: 'av1', bitrate: 1.4e6 }));
    const headers = packets.filter(({ key }) => key).map(({ data }) => [...describeAv1(data).description]);
    expect(headers).toEqual(Array(4).fill(headers[0]));
    // Level 2.0 ends at 1.5 Mbit/s.
    expect(headers[0][1] & 31).toBe(1);
  });
});

test("segments' bit rates average the whole's, and have a cap", () => {
  const [easy, hard] = segmentRates(1000, [Array(100).fill(2), Array(300).fill(3)]);
  expect((100 * easy.bitrate + 300 * hard.bitrate) / 400).toBeCloseTo(1000);
  expect(segmentRates(1000, [Array(900).fill(0), Array(100).fill(20)])[1].bitrate).toBe(1500);
});

test('an abort stops the workers', async () => {
  const controller = new AbortController();
  const onProgress = (share) => share > 0 && controller.abort();
  const options = { to: 'ivf', keyInterval: 40, threads: 2, signal: controller.signal, onProgress };
  await expect(convert(y4m, options)).rejects.toMatchObject({ name: 'AbortError' });
});

test('boundaries fall on cuts and on the key frames that follow from them, but not on a flash', () => {
  const times = Array.from({ length: 200 }, (_, i) => i);
  const changes = times.map((i) => ([10, 45, 120, 121].includes(i) ? 40 : 2));
  expect(segmentStarts(times, changes, 50, 30)).toEqual([0, 45, 95, 145, 195]);
});
