import { Av1Encoder } from '@x/av1-min';
import { CodecError, createFrame } from '@x/core';
import { frameMd5, md5, Random } from '@x/testkit';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { clip, encode, randomCase } from './support';

const SEQUENCE_HEADER = 0x0a;

describe('Av1Encoder', () => {
  it('returns one temporal unit for each frame, with the sequence header on key frames', () => {
    const frames = clip({ width: 40, height: 24 }, 12);
    const { encoder, packets } = encode(frames, { keyInterval: 5 });
    const header = encoder.description.subarray(4);
    expect(encoder.codecString).toBe('av01.0.00M.08');
    expect([...encoder.description.subarray(0, 5)]).toEqual([0x81, 0, 0x0c, 0, SEQUENCE_HEADER]);
    packets.forEach(({ data, key, timestamp, duration }, i) => {
      expect({ key, timestamp, duration }).toEqual({ key: i % 5 === 0, timestamp: 40000 * i, duration: 40000 });
      expect([...data.subarray(0, 2)]).toEqual([0x12, 0]);
      expect(md5(data.subarray(2, 2 + header.length)) === md5(header)).toBe(key);
    });
    expect(packets).toHaveLength(12);
  });

  it('returns each packet at once in low delay, and starts afresh after a flush', () => {
    const frames = clip({ width: 40, height: 24 }, 3);
    const encoder = new Av1Encoder({ ...frames[0], lowDelay: true });
    expect(frames.map((frame) => encoder.encode(frame).map((packet) => packet.key))).toEqual([
      [true],
      [false],
      [false],
    ]);
    expect(encoder.flush()).toEqual([]);
    expect(encoder.encode(frames[0])[0].key).toBe(true);
  });

  it('starts a key frame at a scene cut', () => {
    const layout = { width: 128, height: 96 };
    const { packets } = encode([...clip(layout, 7, 'scene', 1), ...clip(layout, 5, 'scene', 2)], { preset: 'fast' });
    expect(packets.flatMap((packet, i) => (packet.key ? [i] : []))).toEqual([0, 7]);
  });

  it('keeps a solid colour exactly, in few bytes', () => {
    const frames = clip({ width: 640, height: 360 }, 4, 'flat');
    const { stream, shown } = encode(frames, { lossless: true });
    expect(shown.map(frameMd5)).toEqual(frames.map(frameMd5));
    expect(stream.length).toBeLessThan(250);
  });

  it('spends more bytes on more quality', () => {
    const frames = clip({ width: 96, height: 64 }, 5);
    const sizes = [0, 25, 50, 75, 100].map((quality) => encode(frames, { quality }).stream.length);
    expect(sizes).toEqual([...new Set(sizes)].sort((a, b) => a - b));
  });

  it.each([false, true])('lands within a twentieth of a bit rate over ten seconds, lowDelay %s', (lowDelay) => {
    const { stream } = encode(clip({ width: 96, height: 64 }, 150), {
      bitrate: 30000,
      frameRate: 15,
      preset: 'fast',
      lowDelay,
    });
    expect(Math.abs((8 * stream.length) / 10 / 30000 - 1)).toBeLessThan(0.05);
  });

  it.each([0, 1, 2, 3, 4, 5, 6, 7])('writes the same bytes without SIMD, seed %i', (seed) => {
    const { frames, options, label } = randomCase(new Random(500 + seed), 56, 5);
    expect(md5(encode(frames, { ...options, simd: false }).stream), label).toBe(md5(encode(frames, options).stream));
  });

  it('refuses a frame of another layout', () => {
    const encoder = new Av1Encoder({ width: 16, height: 16 });
    expect(() => encoder.encode(createFrame({ width: 16, height: 8, format: 'I420' }))).toThrow(/expected a 16x16/);
  });

  it('either works or throws a CodecError, whatever the options', () => {
    const odd = fc.constantFrom(NaN, -1, 0, 0.5, 1e12, Infinity, 'x', null);
    const mostly = (good) => fc.oneof({ weight: 9, arbitrary: good }, odd);
    const side = mostly(fc.integer({ min: 1, max: 20 }));
    const colorSpace = fc.record(
      {
        matrix: mostly(fc.constantFrom('rgb', 'bt709')),
        primaries: mostly(fc.constant('bt709')),
        transfer: mostly(fc.constant('iec61966-2-1')),
        fullRange: fc.boolean(),
      },
      { requiredKeys: [] },
    );
    const target = fc.oneof(
      fc.record({ quality: mostly(fc.double({ min: 0, max: 100 })) }),
      fc.record({ qp: mostly(fc.integer({ min: 0, max: 256 })) }),
      fc.record({ bitrate: mostly(fc.constantFrom(1, 1e4, 1e11)) }),
    );
    const common = fc.record(
      {
        width: side,
        height: side,
        colorSpace,
        format: mostly(fc.constantFrom('I420', 'I444', 'I400', 'RGBA')),
        bitDepth: mostly(fc.constantFrom(8, 10)),
        frameRate: mostly(fc.constantFrom(1e-6, 25, 1e6)),
        keyInterval: mostly(fc.integer({ min: 1, max: 4 })),
        preset: mostly(fc.constantFrom('fast', 'balanced', 'best')),
        lowDelay: fc.boolean(),
      },
      { requiredKeys: ['width', 'height'] },
    );
    let worked = 0;
    const property = fc.property(common, target, (options, rate) => {
      let encoder;
      try {
        encoder = new Av1Encoder({ ...options, ...rate });
      } catch (error) {
        return void expect(error).toBeInstanceOf(CodecError);
      }
      const frames = clip({ ...options, format: options.format ?? 'I420', bitDepth: options.bitDepth ?? 8 }, 3);
      expect([...frames.flatMap((frame) => encoder.encode(frame)), ...encoder.flush()]).toHaveLength(3);
      worked++;
    });
    fc.assert(property, { seed: 1, numRuns: 120 });
    expect(worked).toBeGreaterThan(15);
  });
});

it('takes its level from maxBitrate', () => {
  const levelOf = (rates) => new Av1Encoder({ width: 352, height: 288, ...rates }).codecString.slice(7, 9);
  const rates = [{ maxBitrate: 1.5e6 }, { maxBitrate: 1.6e6 }, { bitrate: 1e6, maxBitrate: 8e6 }];
  expect(rates.map(levelOf)).toEqual(['00', '01', '05']);
});
