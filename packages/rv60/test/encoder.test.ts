import { writeFileSync } from 'node:fs';
import { QualityMeter } from '@x/analysis';
import { MemorySink, RealMediaMuxer } from '@x/containers';
import type { EncoderOptions, Frame, Packet } from '@x/core';
import { Rv60Decoder, Rv60Encoder } from '@x/rv60';
import { CONTENTS, frameMd5, md5, Random, scratchFolder } from '@x/testkit';
import { ffmpegMd5s } from '@x/testkit/ffmpeg';
import { afterAll, describe, expect, it } from 'vitest';
import { decodeAll, encodeAll, makeClip } from './support';

const scratch = scratchFolder(afterAll);
const bytesOf = (packets: Packet[]) => packets.reduce((sum, { data }) => sum + data.length, 0);

function lumaPsnr(frames: Frame[], shown: Frame[]) {
  const meter = new QualityMeter();
  frames.forEach((frame, i) => meter.add(frame, shown[i]));
  return meter.psnr().channels[0];
}

function randomCase(seed: number, largest: number) {
  const random = new Random(seed);
  const [width, height] = [0, 1].map(() => 4 * random.int(1, random.pick([5, largest / 4, largest / 4])));
  const target = random.pick([
    { quality: random.pick([0, 100, random.int(0, 100)]) },
    { qp: random.int(0, 31) },
    { bitrate: random.pick([1, 1e5, 1e9]) },
  ]);
  const options: Partial<EncoderOptions> = {
    ...target,
    preset: random.pick(['fast', 'balanced', 'best'] as const),
    lowDelay: random.bool(0.2),
    keyInterval: random.pick([1, 6, 240, 240]),
  };
  return {
    frames: makeClip(width, height, random.pick([1, 3, 10]), random.pick([...CONTENTS, 'scene']), seed),
    options,
  };
}

describe('the reconstruction', () => {
  it.each(Array.from({ length: Number(process.env.SWEEP ?? 50) }, (_, seed) => seed))(
    'is what FFmpeg and we decode, seed %i',
    (seed) => {
      const { frames, options } = randomCase(seed, 160);
      const { packets, shown } = encodeAll(frames, options);
      const expected = shown.map(frameMd5);
      expect(expected.length).toBe(frames.length);
      expect(ffmpegMd5s({ ...frames[0], decoder: 'rv60', packets })).toEqual(expected);
      const decoded = decodeAll(new Rv60Decoder(), packets);
      expect(decoded.map(frameMd5)).toEqual(expected);
      expect(decoded.map(({ timestamp }) => timestamp)).toEqual(frames.map(({ timestamp }) => timestamp));
    },
  );

  it('is what FFmpeg reads from a RealMedia file', async () => {
    const frames = makeClip(352, 288, 2, 'noise');
    const { packets, shown } = encodeAll(frames, { quality: 90, preset: 'fast' });
    const sink = new MemorySink();
    const muxer = new RealMediaMuxer(sink, { codec: 'rv60', width: 352, height: 288 });
    for (const packet of packets) await muxer.write(packet);
    await muxer.finish();
    writeFileSync(scratch('noise.rmhd'), sink.bytes);
    expect(packets[0].data.length).toBeGreaterThan(0xffff);
    expect(ffmpegMd5s(scratch('noise.rmhd'))).toEqual(shown.map(frameMd5));
  });
});

it.each([100, 101, 102, 103, 104, 105, 106, 107, 108, 109])('gives the same packets without SIMD, seed %i', (seed) => {
  const { frames, options } = randomCase(seed, 80);
  const [fast, plain] = [true, false].map((simd) =>
    encodeAll(frames, { ...options, simd }).packets.map(({ data }) => md5(data)),
  );
  expect(plain).toEqual(fast);
});

describe('the options', () => {
  const frames = makeClip(176, 144, 10);

  it('trade size for quality', () => {
    const results = [20, 50, 80].map((quality) => encodeAll(frames, { quality }));
    const [sizes, psnrs] = [
      results.map(({ packets }) => bytesOf(packets)),
      results.map(({ shown }) => lumaPsnr(frames, shown)),
    ];
    for (const i of [1, 2]) {
      expect(sizes[i]).toBeGreaterThan(1.5 * sizes[i - 1]);
      expect(psnrs[i]).toBeGreaterThan(psnrs[i - 1] + 3);
    }
  });

  it('reach every coding tool with the best preset', () => {
    const mixed = [
      ...frames.slice(0, 5),
      ...makeClip(176, 144, 2, 'harsh'),
      ...frames.slice(5),
      ...makeClip(176, 144, 4, 'harsh'),
      ...frames,
    ];
    const { packets } = encodeAll(mixed, { preset: 'best', quality: 70, sceneCuts: false });
    const blocks = decodeAll(new Rv60Decoder({ inspect: true }), packets).flatMap(({ report }) => report!.blocks);
    const seen = [...new Set(blocks.flatMap(({ mode, width, height }) => [mode, `${width}x${height}`]))];
    const modes = [
      'planar',
      'DC',
      'direction 26',
      'skip both',
      'merge forward',
      'explicit second',
      'explicit backward',
      'explicit both',
    ];
    expect(seen).toEqual(expect.arrayContaining([...modes, '64x64', '4x4', '16x8', '8x16', '16x4']));
  });

  it.each([false, true])('meet a bit rate over ten seconds (lowDelay: %s)', (lowDelay) => {
    const { packets } = encodeAll(makeClip(96, 64, 250), { bitrate: 40_000, preset: 'fast', lowDelay });
    expect(Math.abs((8 * bytesOf(packets)) / 10 / 40_000 - 1)).toBeLessThan(0.05);
  });

  it('place key frames at the interval and at cuts, and decoding can start at each', () => {
    const cut = makeClip(176, 144, 16, 'scene', 9).slice(10);
    const { packets, shown } = encodeAll([...frames, ...cut], { keyInterval: 7 });
    expect(packets.flatMap(({ key, timestamp }) => (key ? timestamp / 40_000 : []))).toEqual([0, 7, 10]);
    expect(decodeAll(new Rv60Decoder(), packets.slice(7)).map(frameMd5)).toEqual(shown.slice(7).map(frameMd5));
  });

  it('give each packet at once with lowDelay, and a key frame after a flush', () => {
    const encoder = new Rv60Encoder({ ...frames[0], lowDelay: true });
    expect(frames.slice(0, 3).map((frame) => encoder.encode(frame).map(({ key }) => key))).toEqual([
      [true],
      [false],
      [false],
    ]);
    expect(encoder.flush()).toEqual([]);
    expect(encoder.encode(frames[3])).toMatchObject([{ key: true }]);
  });

  it.each([
    [{ width: 350, height: 287 }, 'invalid-option', /pad it to 352x288 \(--pad\) or crop it to 348x284 \(--crop\)/],
    [{ width: 8196, height: 4 }, 'unsupported', /8192x8188/],
    [{ width: 4, height: 4, lossless: true }, 'unsupported', /lossless/],
    [{ width: 4, height: 4, qp: 32 }, 'invalid-option', /0 to 31/],
    [{ width: 4, height: 4, format: 'I444' }, 'invalid-option', /I420/],
  ] as const)('are refused: %j', (options, code, message) => {
    expect(() => new Rv60Encoder(options)).toThrow(
      expect.objectContaining({ code, message: expect.stringMatching(message) }),
    );
  });
});
