import { readdirSync } from 'node:fs';
import { CodecError } from '@x/core';
import { Rv60Decoder } from '@x/rv60/decoder';
import { expectedMd5s, frameMd5, mutate, Random } from '@x/testkit';
import { describe, expect, it } from 'vitest';
import { decodeAll, readVector, salvage, VECTORS } from './support';

const names = readdirSync(VECTORS).filter((name) => /\.(rmhd|avi)$/.test(name));
/** In decoding order I0 P3 B1 B2 I6 B4 B5 P10 B7 B8 B9. */
const OPEN_GOP = '30-b-both.rmhd';
const times = (count: number) => Array.from({ length: count }, (_, i) => 40_000 * i);

describe.each([true, false])('with simd %s', (simd) => {
  // The large ones take the plain path in large-vectors.slow.test.ts.
  it.each(names.filter((name) => simd || !/720p|1080p/.test(name)))('decodes %s as FFmpeg does', async (name) => {
    const frames = decodeAll(new Rv60Decoder({ simd }), await readVector(name));
    expect(frames.map(frameMd5)).toEqual(expectedMd5s(VECTORS + name));
  });
});

describe('times', () => {
  it.each([OPEN_GOP, '46-avi.avi'])('are in display order for %s', async (name) => {
    expect(decodeAll(new Rv60Decoder(), await readVector(name)).map((frame) => frame.timestamp)).toEqual(times(11));
  });

  it('of B frames come from their headers where the container has none', async () => {
    const packets = await readVector(OPEN_GOP);
    for (const at of [2, 3, 5, 6, 8, 9, 10]) packets[at].timestamp = packets[at - 1].timestamp + 1000;
    expect(decodeAll(new Rv60Decoder(), packets).map((frame) => frame.timestamp)).toEqual(times(11));
  });
});

describe('frames', () => {
  it('are views that hold until the next call with reuseFrames', async () => {
    const decoder = new Rv60Decoder({ reuseFrames: true });
    const hashes = (await readVector(OPEN_GOP)).flatMap((packet) => decoder.decode(packet).map(frameMd5));
    const [last] = decoder.flush();
    expect([...hashes, frameMd5(last)]).toEqual(expectedMd5s(VECTORS + OPEN_GOP));
    expect(last.planes[0].stride).toBeGreaterThan(last.width);
  });

  it('repeat for an empty packet', async () => {
    const [first, ...rest] = await readVector('22-p-fractions.rmhd');
    const empty = { data: new Uint8Array(), timestamp: 20_000 };
    const frames = decodeAll(new Rv60Decoder(), [empty, first, empty, ...rest]);
    const expected = expectedMd5s(VECTORS + '22-p-fractions.rmhd');
    expect(frames.map(frameMd5)).toEqual([expected[0], ...expected]);
    expect(frames[1].timestamp).toBe(20_000);
  });

  it('carry reports whose blocks tile the picture and account for its bits', async () => {
    const packets = await readVector(OPEN_GOP);
    const frames = decodeAll(new Rv60Decoder({ inspect: true }), packets);
    expect(frames.map(({ report }) => report!.type).join('')).toBe('IBBPBBIBBBP');
    for (const { report, width, height } of frames) {
      const covered = new Uint8Array(width * height);
      for (const block of report!.blocks) {
        for (let i = 0; i < block.width * block.height; i++) {
          covered[(block.y + Math.floor(i / block.width)) * width + block.x + (i % block.width)]++;
        }
        expect(block.vectors.length).toBe(block.kind === 'intra' ? 0 : block.mode.endsWith('both') ? 2 : 1);
      }
      expect(covered.every((count) => count === 1)).toBe(true);
      const overhead = report!.bytes - report!.blocks.reduce((sum, { bits }) => sum + bits, 0) / 8;
      expect(overhead).toBeGreaterThan(20);
      expect(overhead).toBeLessThan(30);
    }
    const plain = decodeAll(new Rv60Decoder({ inspect: true, simd: false }), packets);
    expect(plain.map(({ report }) => report)).toEqual(frames.map(({ report }) => report));
  });
});

describe('damage', () => {
  async function cutPacket(index: number) {
    const packets = await readVector(OPEN_GOP);
    packets[index].data = packets[index].data.subarray(0, -200);
    const { frames, errors } = salvage(new Rv60Decoder(), packets);
    const expected = expectedMd5s(VECTORS + OPEN_GOP);
    return { shown: frames.map((frame) => expected.indexOf(frameMd5(frame))), errors };
  }

  it('to a B frame costs that frame alone', async () => {
    const { shown, errors } = await cutPacket(2);
    expect(shown).toEqual([0, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
    expect(errors).toMatchObject([{ code: 'invalid-data', frame: 2 }]);
  });

  it('to an anchor costs the frames up to the next key frame', async () => {
    const { shown, errors } = await cutPacket(1);
    expect(shown.slice(0, 2)).toEqual([0, 6]);
    expect(shown.length).toBe(6);
    expect(errors).toMatchObject([1, 2, 3, 5, 6].map((frame) => ({ code: 'invalid-data', frame })));
  });

  it('is refused over a limit', async () => {
    const [packet] = await readVector(OPEN_GOP);
    for (const limits of [{ maxSide: 100 }, { maxPixels: 1000 }, { maxPacketBytes: 100 }]) {
      expect(() => new Rv60Decoder({ limits }).decode(packet)).toThrow(/raise limits\.max/);
    }
  });

  it('gives only typed errors, the same on both paths, and leaves the decoder sound', async () => {
    const sources = [
      '31-far-vectors.rmhd',
      '32-edges.rmhd',
      '33-tiny.rmhd',
      '38-extreme-levels.rmhd',
      '15-qp-offsets.rmhd',
    ];
    const streams = await Promise.all(sources.map(async (name) => (await readVector(name)).slice(0, 3)));
    const decoders = [true, false].map((simd) => new Rv60Decoder({ simd }));
    const random = new Random(60);
    for (const [index, stream] of streams.entries()) {
      for (let run = 0; run < 60; run++) {
        const packets = stream.map(({ data }) => ({ data: random.bool() ? mutate(data, random) : data }));
        const [fast, plain] = decoders.map((decoder) => salvage(decoder, packets));
        expect(fast.errors.filter((error) => !(error instanceof CodecError))).toEqual([]);
        expect(plain.errors).toEqual(fast.errors);
        expect(plain.frames.map(frameMd5)).toEqual(fast.frames.map(frameMd5));
      }
      for (const decoder of decoders) {
        const frames = decodeAll(decoder, await readVector(sources[index]));
        expect(frames.map(frameMd5)).toEqual(expectedMd5s(VECTORS + sources[index]));
      }
    }
  });
});
