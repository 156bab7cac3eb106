import { psnr } from '@x/analysis';
import { Btic1hDecoder, Btic1hEncoder, mipmapLevels } from '@x/btic1h';
import { createFrame, resizeFrame } from '@x/core';
import { CONTENTS, frameMd5, md5, paint, Random } from '@x/testkit';
import { expect, test, vi } from 'vitest';
import { Workspace } from '../src/decoding/workspace';
import { readChunks } from '../src/syntax/chunks';
import { ColorState } from '../src/syntax/color-state';
import { StreamReader } from '../src/syntax/stream-reader';
import { clip, encode } from './clips';

const SIZE = { width: 96, height: 64 };
const fading = (x, y, i) => (i % 4 === 2 ? 255 : 9 * (x + y + i) - 100);

function randomCase(seed) {
  const random = new Random(seed);
  const side = () => random.int(1, random.pick([5, 30, 110]));
  const layout = random.pick([{}, {}, { miniMode: true }, { sliceRows: random.int(1, 5) }, { rangeCoding: true }]);
  const options = {
    width: side(),
    height: side(),
    ...random.pick([
      { quality: random.int(0, 100) },
      { quality: 100 },
      { qp: random.int(1, 64) },
      { bitrate: 10 ** random.int(3, 7) },
    ]),
    ...layout,
    colorTransform: layout.miniMode || random.bool(0.7) ? 'YCbCr' : 'GDbDr',
    preset: random.pick(['fast', 'balanced', 'best']),
    keyInterval: random.pick([1, 3, 240]),
    lowDelay: random.bool(0.2),
    mipmaps: random.bool(0.15),
  };
  const alpha = random.pick([undefined, undefined, fading, () => random.int(0, 255)]);
  return { options, frames: clip(options, random.int(1, 5), random.pick([...CONTENTS, 'scene']), alpha) };
}

const seeds = (count) => Array.from({ length: count }, (_, seed) => seed);

test.each(seeds(150))('case %d decodes to the reconstruction', (seed) => {
  const { options, frames } = randomCase(seed);
  const { packets, shown } = encode(options, frames);
  const decoder = new Btic1hDecoder({ ...options, simd: seed % 2 === 0 });
  expect(packets.flatMap((packet) => decoder.decode(packet)).map(frameMd5)).toEqual(shown.map(frameMd5));
  expect(packets.map(({ timestamp }) => timestamp)).toEqual(frames.map(({ timestamp }) => timestamp));
  packets.forEach((packet, i) => {
    if (packet.key)
      expect(frameMd5(new Btic1hDecoder(options).decode({ ...packet, key: false })[0])).toBe(frameMd5(shown[i]));
  });
});

test.each(seeds(40))('case %d is the same on the plain path', (seed) => {
  const { options, frames } = randomCase(seed);
  const [fast, plain] = [true, false].map((simd) =>
    encode({ ...options, simd }, frames).packets.map(({ data }) => md5(data)),
  );
  expect(plain).toEqual(fast);
});

test("colour streams keep to what the author's decoder reads, and mini-mode to its subset", () => {
  const [codes, miniCodes] = [new Set(), new Set()];
  const { readCode } = StreamReader.prototype;
  const { update } = ColorState.prototype;
  const faults = [];
  vi.spyOn(StreamReader.prototype, 'readCode').mockImplementation(function () {
    const code = readCode.call(this);
    if (!this.stream.alpha) (this.stream.mode ? codes : miniCodes).add(code);
    if (!this.stream.alpha && code >= 0x15 && code <= 0x17 && !this.color.wide && this.color.values[3] === 0)
      faults.push(code);
    return code;
  });
  vi.spyOn(ColorState.prototype, 'update').mockImplementation(function (group, absolute) {
    update.call(this, group, absolute);
    if (this.values.some((value, x) => value > 255 || value < (x < 4 ? 0 : -256))) faults.push([...this.values]);
    if (group.length === 4 && !absolute && this.values[3] === 0) faults.push('D is 0');
  });
  const grey = clip(SIZE, 1).map(
    (frame) => (frame.planes[0].data.forEach((_, i, data) => i % 4 < 3 && (data[i] = data[i & ~3])), frame),
  );
  for (const { options, frames } of [...seeds(100).map(randomCase), { options: SIZE, frames: grey }]) {
    const workspace = new Workspace(options, false);
    for (const { data } of encode(options, frames).packets) workspace.parse(readChunks(data), readChunks(data).mode);
  }
  vi.restoreAllMocks();
  expect(faults).toEqual([]);
  expect(
    [0x0f, 0x1c, 0x1d, 0x1e, 0x1f, 0x28, 0x29, 0x2e, 0x2f, 0x38, 0x3a, 0x3c, 0x3e].filter((code) => codes.has(code)),
  ).toEqual([]);
  expect([...codes]).toEqual(expect.arrayContaining([0x09, 0x10, 0x1b, 0x21, 0x22, 0x26, 0x31]));
  expect([0, 0x01, 0x04, 0x05, 0x10, 0x11, 0x15, 0x1a, 0x1b, 0x21, 0x22, 0x2a]).toEqual(
    expect.arrayContaining([...miniCodes]),
  );
});

test.each(['fast', 'balanced', 'best'])('with %s, quality buys PSNR for bytes', (preset) => {
  const frames = clip(SIZE, 3);
  const [low, high] = [20, 70].map((quality) => encode({ ...SIZE, preset, quality }, frames));
  expect(high.bytes).toBeGreaterThan(2 * low.bytes);
  expect(psnr(frames[2], low.shown[2]).overall).toBeGreaterThan(25);
  expect(psnr(frames[2], high.shown[2]).overall).toBeGreaterThan(36);
});

test('a still picture costs next to nothing after its first frame, however large', () => {
  const size = { width: 640, height: 480 };
  const [frame] = clip(size, 1);
  expect(encode({ ...size, preset: 'fast' }, [frame, frame, frame]).packets[2].data.length).toBeLessThan(200);
});

test('alpha is close, and exact where a block is all opaque or all transparent', () => {
  const frames = clip(SIZE, 4, 'scene', fading);
  encode(SIZE, frames).shown.forEach((frame, i) => {
    expect(psnr(frames[i], frame).channels[3]).toBeGreaterThan(33);
    expect([frame.planes[0].data[3], frame.planes[0].data.at(-1)]).toEqual([i === 2 ? 255 : 0, 255]);
  });
});

test('mipmaps halve down to the last level above 1x1', () => {
  const frames = clip({ width: 21, height: 10 }, 1);
  const levels = mipmapLevels(encode({ ...frames[0], mipmaps: true, quality: 90 }, frames).packets[0].data, 21, 10);
  expect(levels.map(({ width, height }) => `${width}x${height}`)).toEqual(['11x5', '6x3', '3x2', '2x1']);
  expect(
    psnr(new Btic1hDecoder(levels[0]).decode(levels[0])[0], resizeFrame(frames[0], 11, 5)).overall,
  ).toBeGreaterThan(33);
});

test('key frames come at cuts, at the interval and after a flush', () => {
  const frames = seeds(9).map((i) => paint(createFrame({ ...SIZE, format: 'RGBA' }), 'scene', i, i < 3 ? 1 : 2));
  const encoder = new Btic1hEncoder({ ...SIZE, keyInterval: 4 });
  const packets = [frames, [frames[8]]].flatMap((part) => [
    ...part.flatMap((frame) => encoder.encode(frame)),
    ...encoder.flush(),
  ]);
  expect(packets.map(({ key }) => +key).join('')).toBe('1001000101');
});

test.each([
  ['fast', 150_000],
  ['balanced', 400_000],
])('%s lands within 5%% of %d bits a second', (preset, bitrate) => {
  const { bytes } = encode({ ...SIZE, preset, bitrate, keyInterval: 60 }, clip(SIZE, 250));
  expect(Math.abs((8 * bytes) / 10 / bitrate - 1)).toBeLessThan(0.05);
});

test.each([
  { sliceRows: 64 },
  { sliceRows: 2, rangeCoding: true },
  { miniMode: true, colorTransform: 'GDbDr' },
  { format: 'I420' },
])('%o is refused', (options) =>
  expect(() => new Btic1hEncoder({ ...SIZE, ...options })).toThrow(expect.objectContaining({ code: 'invalid-option' })),
);
