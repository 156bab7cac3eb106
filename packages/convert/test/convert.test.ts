import { bytesSource, MemorySink } from '@x/containers/lazy';
import { createFrame, packFrame, WorkerPool } from '@x/core';
import { frameMd5, md5, missing, run, scratchFolder } from '@x/testkit';
import { writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { afterAll, describe, expect, test, vi } from 'vitest';
import * as portable from '../dist/index.js';
import { codecs, convert, join, open, suggestOutput } from '../dist/node.js';
import { clip, collect, file, said } from './support';

const scratch = scratchFolder(afterAll);
const source = clip({ count: 12 });
const { bytes: avi } = await convert(source, { to: 'avi', lossless: true, keyInterval: 4 });
const sums = source.all.map(frameMd5);
const sumsOf = async (input, request) => (await collect((await open(input)).frames(request))).map(frameMd5);
writeFileSync(scratch('clip.avi'), avi);

test.each([
  ['bytes', () => avi],
  ['an ArrayBuffer', () => avi.slice().buffer],
  ['a Blob', () => new Blob([avi])],
  ['a stream', () => new Blob([avi]).stream()],
  ['a Source', () => bytesSource(avi)],
  ['a path', () => scratch('clip.avi')],
  ['a file URL', () => pathToFileURL(scratch('clip.avi'))],
  ['a data URL', () => `data:;base64,${Buffer.from(avi).toString('base64')}`],
  ['an open file', () => open(avi)],
])('it converts %s', async (_, input) => {
  const { bytes, frames, notes } = await convert(await input(), { to: 'y4m' });
  expect([await sumsOf(bytes), frames, notes]).toEqual([sums, 12, []]);
});

test.each([
  [undefined, /`to` must name/],
  [{ to: 'gif' }, /must end in one of/],
  [{ to: 'webm', codec: 'snow' }, /use .avi .mkv .mov/],
  [{ to: 'webm', resize: 640 }, /`resize` must be an object/],
  [{ to: 'webm', sink: 'out.webm' }, /`sink` must be/],
  [{ to: 'webm', startFrame: 1, startTime: 1 }, /exclude each other/],
  [{ to: 'webm', startTime: 2, endTime: 1 }, /must be after/],
  [{ to: 'wav', quality: 1 }, /no use for WAV/],
  [{ to: 'y4m', quality: 1 }, /needs an encoder/],
  [{ to: 'rmhd', resize: { width: 30 }, crop: true, pad: true }, /exclude each other/],
])('the options %j are refused, in the words of the library', async (options, text) => {
  const error = await convert(avi, options).catch((each) => each);
  expect(error).toMatchObject({ code: 'invalid-option', message: expect.stringMatching(text) });
  expect(error.message).not.toContain('--');
});

test('what is no file is refused, saying what would be', async () => {
  await expect(convert(42, { to: 'webm' })).rejects.toThrow(/must be bytes, a Blob/);
  await expect(open(undefined)).rejects.toThrow(/must be bytes, a Blob/);
});

test.each(['I444', 'I422', 'I411', 'I400', 'RGBA'])('%s input needs no option for any video format', async (format) => {
  for (const to of ['webm', 'rmhd', 'avi', 'y4m'])
    expect((await convert(clip({ count: 1, format }), { to })).bytes.length).toBeGreaterThan(100);
});

test('a sink or a stream gets the same file, and progress rises to 1', async () => {
  const { bytes } = await convert(avi, { to: 'y4m' });
  const [sink, chunks, shares] = [new MemorySink(), [], []];
  const close = vi.fn();
  const streamed = await convert(avi, { to: 'y4m', sink, onProgress: (share) => shares.push(share) });
  await convert(avi, { to: 'y4m', sink: new WritableStream({ write: (chunk) => void chunks.push(chunk), close }) });
  expect([streamed.bytes, md5(sink.bytes), md5(Buffer.concat(chunks))]).toEqual([undefined, md5(bytes), md5(bytes)]);
  expect(close).toHaveBeenCalledOnce();
  expect([shares[0], shares[6], shares.at(-1)]).toEqual([0, 0.5, 1]);
});

test.each([{}, { format: 'I444' }])('a sink may keep the bytes of raw frames, with %j', async (options) => {
  writeFileSync(scratch('raw.y4m'), (await convert(clip({ count: 3, width: 256, height: 128 }), { to: 'y4m' })).bytes);
  const chunks = [];
  const sink = { write: async (chunk) => void chunks.push(chunk) };
  await convert(scratch('raw.y4m'), { to: 'y4m', sink, ...options });
  expect(new Set(await sumsOf(Buffer.concat(chunks))).size).toBe(3);
});

test('an abort stops a job that never waits, and one whose input stalls', async () => {
  const [frame] = source.all;
  function* endless() {
    for (;;) yield frame;
  }
  const sink = { write: async () => undefined };
  const busy = convert({ ...source, frames: endless }, { to: 'yuv', sink, signal: AbortSignal.timeout(20) });
  await expect(busy).rejects.toMatchObject({ name: 'TimeoutError' });
  const stalled = convert(new ReadableStream(), { to: 'yuv', signal: AbortSignal.timeout(20) });
  await expect(stalled).rejects.toMatchObject({ name: 'TimeoutError' });
});

test('threads give the same file; only Node has them without a pool, and not for a short job', async () => {
  const large = clip({ count: 10, width: 448, height: 256 });
  const { bytes } = await convert(large, { to: 'y4m' });
  const ofUnknownLength = () => new Blob([bytes]).stream();
  const options = { to: 'rmhd', preset: 'fast' };
  const open = vi.spyOn(WorkerPool.prototype, 'open');
  const alone = await portable.convert(ofUnknownLength(), { ...options, threads: 2 });
  await convert(large, { ...options, threads: 2 });
  expect(open).not.toHaveBeenCalled();
  expect(said(alone)).toContain('needs a `pool`');
  expect(md5((await convert(ofUnknownLength(), { ...options, threads: 2 })).bytes)).toBe(md5(alone.bytes));
  expect(open).toHaveBeenCalled();
});

test.each([
  [{ startFrame: 5, maxFrames: 3 }, 5, 8],
  [{ startTime: 200_000, endTime: 320_000 }, 5, 8],
  [{ startTime: 210_000 }, 6, 12],
  [{ endTime: 90_000, maxFrames: 9 }, 0, 3],
])('%j selects the same frames in open and convert', async (selection, first, end) => {
  expect(await sumsOf(avi, selection)).toEqual(sums.slice(first, end));
  expect(await sumsOf((await convert(avi, { to: 'mkv', lossless: true, ...selection })).bytes)).toEqual(
    sums.slice(first, end),
  );
});

test('an open file can be read again from any time, also by two readers at once', async () => {
  const media = await open(avi);
  const [a, b] = [media.frames({ startTime: 280_000 }), media.frames()];
  const next = async (frames) => frameMd5((await frames.next()).value);
  expect([await next(a), await next(b), await next(a), await next(b)]).toEqual([sums[7], sums[0], sums[8], sums[1]]);
  await a.return();
  expect(await next(media.frames({ startFrame: 2 }))).toBe(sums[2]);
});

test.each([
  [{ width: 32, height: 32 }, {}, 'y4m', [32, 24]],
  [{ height: 96 }, {}, 'y4m', [128, 96]],
  [{ width: 50 }, {}, 'rmhd', [48, 36]],
  [{ height: 24 }, { pixelAspect: { numerator: 2, denominator: 1 } }, 'y4m', [64, 24]],
  [{ width: 24 }, { rotation: 90 }, 'y4m', [24, 32]],
])('resizing to %j a track with %j gives %s of %j', async (resize, track, to, [width, height]) => {
  const { video } = await open((await convert(clip({ count: 1, ...track }), { to, resize })).bytes);
  expect([video.width, video.height, video.pixelAspect?.numerator ?? 1]).toEqual([width, height, 1]);
});

test.each([
  [{ rotation: 90 }, '415263'],
  [{ rotation: 180 }, '654321'],
  [{ rotation: 270 }, '362514'],
  [{ flip: true }, '321654'],
  [{ rotation: 90, flip: true }, '142536'],
  [{ rotation: 90, crop: { left: 1, top: 0, right: 0, bottom: 0 } }, '5263'],
])('%j turns 123/456 into %s', async (track, expected) => {
  const frame = createFrame({ width: 3, height: 2, format: 'I400' }, Uint8Array.of(1, 2, 3, 4, 5, 6));
  const { bytes } = await convert({ video: { ...frame, ...track }, frames: () => [frame] }, { to: 'yuv' });
  expect(bytes.join('')).toBe(expected);
});

test('a decoder that is passed in is used, and a codec without one is named', async () => {
  const { bytes } = await convert(source, { to: 'ivf', preset: 'fast' });
  await expect(convert(bytes, { to: 'y4m' })).rejects.toMatchObject({ code: 'unsupported', message: /AV1/ });
  const decode = ({ timestamp }) => [source.all[timestamp / 40_000]];
  const av1 = { type: 'video', name: 'av1', decoder: async () => ({ decode, flush: () => [], reset() {} }) };
  expect(await sumsOf((await convert(bytes, { to: 'y4m', codecs: [av1] })).bytes)).toEqual(sums);
});

test('damage costs its frames, and is a note', async () => {
  const result = await convert(avi.subarray(0, avi.length / 2), { to: 'y4m' });
  expect(await sumsOf(result.bytes)).toEqual(sums.slice(0, result.frames));
  expect(result.notes).toEqual([
    { code: 'damage', message: expect.stringContaining(`frame ${result.frames} is lost`) },
  ]);
});

test.skipIf(missing('ffmpeg')).each([8, 16])(
  'both ways to deflate give a %i-bit PNG that FFmpeg reads',
  async (bitDepth) => {
    const picture = clip({ count: 1, width: 37, format: 'RGBA', bitDepth });
    for (const each of [convert, portable.convert]) {
      const { bytes } = await each(picture, { to: 'png' });
      const read = run(
        'ffmpeg',
        ['-i', '-', '-pix_fmt', bitDepth > 8 ? 'rgba64le' : 'rgba', '-f', 'rawvideo', '-'],
        bytes,
      );
      expect(md5(read)).toBe(md5(packFrame(picture.all[0])));
    }
  },
);

test('the suggested output keeps the sound', async () => {
  const aac = await open(file('31-sync-aac.rmhd'));
  const suggestions = [await open(avi), aac, await open(clip({ count: 1 }))].map((each) => suggestOutput(each, 'av1'));
  expect([...suggestions, suggestOutput(aac, 'snow')]).toEqual(['webm', 'mp4', 'avif', 'mkv']);
  await aac.close();
});

test('join names the part that cannot be read', async () => {
  await expect(join([avi, Uint8Array.of(1, 2, 3)], { to: 'avi' })).rejects.toThrow(/^part 2: /);
});

describe.each(codecs.filter((codec) => codec.encoder))('the descriptor of $title', (codec) => {
  const size = { width: 8 * codec.sizeStep, height: 9 * codec.sizeStep };

  test('says what its encoder takes', async () => {
    const takes = (options) => codec.encoder({ ...size, ...options }).then(Boolean, () => false);
    for (const format of ['I420', 'I422', 'I444', 'I411', 'I410', 'I400', 'RGBA'])
      expect(await takes({ format }), format).toBe(codec.formats.includes(format));
    for (const bitDepth of [8, 10, 12]) expect(await takes({ bitDepth })).toBe(codec.bitDepths.includes(bitDepth));
    expect(await takes({ lossless: true })).toBe(codec.lossless);
  });

  test.each([false, true])('gives an encoder that forces key frames, with a pool: %s', async (threaded) => {
    const { all } = clip({ count: 14, format: codec.formats[0] });
    // So small a job starts no worker.
    const pool = threaded ? new WorkerPool({ size: 2, spawn: vi.fn() }) : undefined;
    const encoder = await codec.encoder({ ...all[0], preset: 'fast', keyInterval: 8, sceneCuts: false }, pool);
    const packets = [];
    for (const [i, frame] of all.entries())
      packets.push(...(await encoder.encode(frame, { keyFrame: i === 3 || i === 4 })));
    packets.push(...(await encoder.flush()));
    expect(packets.flatMap(({ key, timestamp }) => (key ? timestamp / 40_000 : []))).toEqual([0, 3, 4, 12]);
  });
});

test.each([
  [{ to: 'avif', bitrate: 20_000 }, ['`bitrate` has no effect on a still picture']],
  [{ to: 'avif', codecOptions: { tune: 'psnr', alphaQuality: 90 } }, []],
  [
    { to: 'avif', animate: true, bitrate: 20_000, codecOptions: { tune: 'psnr', alphaQuality: 90 } },
    ['`codecOptions.tune` has no effect on an animation'],
  ],
  [{ to: 'ivf', codecOptions: { alphaQuality: 90 } }, ['`codecOptions.alphaQuality` has no effect on video']],
])('of %j, it names what has no effect', async (options, expected) => {
  const { notes } = await convert(avi, { ...options, maxFrames: 1 });
  expect(notes.filter(({ code }) => code === 'option').map(({ message }) => message)).toEqual(expected);
});

test('a reconstruction that would go nowhere is refused', async () => {
  await expect(convert(avi, { to: 'avi', reconstruction: { to: 'y4m' } })).rejects.toThrow(/needs a `sink`/);
});
