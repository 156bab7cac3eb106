import { CodecError, createFrame } from '@x/core';
import { SnowDecoder } from '@x/snow/decoder';
import { SnowEncoder } from '@x/snow/encoder';
import { expectedMd5s, frameMd5, missing, mutate, Random, run, scratchFolder } from '@x/testkit';
import { ffmpegDemux, ffmpegMd5s } from '@x/testkit/ffmpeg';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';

const folder = join(import.meta.dirname, 'vectors');
const names = readdirSync(folder).filter((name) => /\.(avi|mkv|nut|mov)$/.test(name));
const pathOf = (number) =>
  join(
    folder,
    names.find((name) => name.startsWith(number)),
  );
const vector = (number) => ffmpegDemux(pathOf(number));

function decodeAll(stream, options = {}) {
  const decoder = new SnowDecoder({ ...stream, ...options });
  return stream.packets.flatMap((packet) => decoder.decode(packet));
}

function failure(action) {
  try {
    action();
  } catch (error) {
    expect(error).toBeInstanceOf(CodecError);
    return error;
  }
}

describe.each([true, false])('vectors, simd %s', (simd) => {
  // The large ones take the plain path in large-vectors.slow.test.ts.
  it.each(names.filter((name) => simd || !/cif-60|720p/.test(name)))('%s', (name) => {
    expect(decodeAll(vector(name), { simd }).map(frameMd5)).toEqual(expectedMd5s(pathOf(name)));
  });
});

describe.skipIf(missing('ffmpeg'))("what FFmpeg's encoder writes", () => {
  const scratch = scratchFolder(afterAll);
  it.each(Array.from({ length: Number(process.env.SNOW_SWEEP ?? 16) }, (_, seed) => seed))('seed %i', (seed) => {
    const random = new Random(seed);
    const size = `${random.int(16, 200)}:${random.int(16, 150)}`;
    const lossless = random.bool(0.2);
    const source = `testsrc2=s=160x120,rotate=${random.int(0, 20) / 10}*t,scale=${size},noise=alls=${random.int(4, 40)}:allf=t`;
    const path = scratch(`${seed}.avi`);
    run('ffmpeg', [
      ...['-v', 'error', '-f', 'lavfi', '-i', source, '-frames:v', 8, '-c:v', 'snow'],
      ...['-pix_fmt', random.pick(['yuv420p', 'yuv444p', 'yuv410p', 'gray'])],
      ...['-pred', lossless || random.bool() ? 'dwt53' : 'dwt97', '-q:v', lossless ? 0 : random.int(1, 12)],
      ...['-flags', random.pick(['-qpel', '+qpel', '+mv4', '+qpel+mv4']), '-refs', random.int(1, 8)],
      ...['-g', random.pick([3, 100]), '-sc_threshold', random.pick([0, 2e9]), path],
    ]);
    const stream = ffmpegDemux(path);
    // FFmpeg refuses its own shortest packets unless they are padded.
    const packets = stream.packets.map(({ data }) => ({ data: Buffer.concat([data, Buffer.alloc(2)]) }));
    const expected = ffmpegMd5s({ ...stream, packets });
    expect(expected).toHaveLength(8);
    for (const simd of [true, false]) expect(decodeAll(stream, { simd }).map(frameMd5)).toEqual(expected);
  });
});

describe('damage', () => {
  it('names the frame of every cut packet', () => {
    const stream = vector('27');
    for (const frame of [0, 3]) {
      const { data } = stream.packets[frame];
      for (let length = 1; length < data.length - 1; length++) {
        const packets = [...stream.packets.slice(0, frame), { data: data.subarray(0, length) }];
        expect(failure(() => decodeAll({ ...stream, packets }))).toMatchObject({ code: 'invalid-data', frame });
      }
    }
  });

  it('refuses what depends on a damaged frame, and resumes at the next key frame', () => {
    const stream = vector('11');
    const decoder = new SnowDecoder(stream);
    const results = stream.packets.map(({ data }, i) => {
      let hash;
      const error = failure(
        () => (hash = frameMd5(decoder.decode({ data: i === 4 ? data.subarray(0, 40) : data })[0])),
      );
      return error?.frame ?? hash;
    });
    expect(results).toEqual(expectedMd5s(pathOf('11')).map((hash, i) => (i >= 4 && i < 12 ? i : hash)));
  });

  it('treats mutated packets alike on both paths, and notices nearly all', () => {
    const streams = ['08', '25', '26', '27', '28', '45', '47', '48', '50', '51'].map(vector);
    const runs = Number(process.env.SNOW_MUTATIONS ?? 300);
    let noticed = 0;
    for (let seed = 0; seed < runs; seed++) {
      const random = new Random(seed);
      const stream = random.pick(streams);
      const packets = stream.packets.slice(0, random.int(1, 4));
      packets.push({ data: mutate(packets.pop().data, random) });
      const [fast, plain] = [true, false].map((simd) => {
        let hashes;
        return failure(() => (hashes = decodeAll({ ...stream, packets }, { simd }).map(frameMd5)))?.message ?? hashes;
      });
      expect(fast).toEqual(plain);
      if (typeof fast === 'string') noticed++;
    }
    expect(noticed / runs).toBeGreaterThan(0.9);
  });

  it('decodes a flat picture that is wider than a list has columns', () => {
    const flat = createFrame({ width: 64, height: 8, format: 'I400' });
    flat.planes[0].data.fill(128);
    const [packet] = new SnowEncoder({ ...flat, lossless: true, lowDelay: true }).encode(flat);
    const [{ planes }] = new SnowDecoder({ width: 131080, height: 8, limits: { maxSide: 2e5 } }).decode(packet);
    expect(new Set(planes[0].data)).toEqual(new Set([128]));
  });

  it('refuses a missing, excessive or too small size', () => {
    expect(failure(() => new SnowDecoder({})).code).toBe('invalid-option');
    expect(failure(() => new SnowDecoder({ width: 20000, height: 16 })).code).toBe('limit-exceeded');
    expect(failure(() => decodeAll(vector('11'), { width: 16 })).message).toMatch(/^frame 0: 5 wavelet levels/);
  });
});

describe('frames', () => {
  it('repeats the picture for an empty packet, and forgets it on reset', () => {
    const stream = vector('10');
    const decoder = new SnowDecoder(stream);
    const empty = { data: new Uint8Array(), timestamp: 7 };
    const frames = [empty, stream.packets[0], empty, stream.packets[1]].flatMap((packet) => decoder.decode(packet));
    const [first, second] = expectedMd5s(pathOf('10'));
    expect(frames.map(frameMd5)).toEqual([first, first, second]);
    expect(frames[1].timestamp).toBe(7);
    decoder.reset();
    expect(failure(() => decoder.decode(stream.packets[2])).frame).toBe(0);
  });

  it('lends views of its own memory when asked to', () => {
    const stream = vector('25');
    const decoder = new SnowDecoder({ ...stream, reuseFrames: true });
    expect(stream.packets.map((packet) => frameMd5(decoder.decode(packet)[0]))).toEqual(expectedMd5s(pathOf('25')));
  });

  it('reports blocks that tile the picture, and where the bits went', () => {
    expect(decodeAll(vector('10'), { inspect: true })[1].report.blocks[1].vectors).toEqual([
      { x: 1.5, y: 1, reference: 0 },
    ]);
    const { report } = decodeAll(vector('13'), { inspect: true })[2];
    const total = (list, measure) => list.reduce((sum, item) => sum + measure(item), 0);
    expect(total(report.blocks, (block) => block.width * block.height)).toBe(176 * 144);
    expect(total(report.bands, ({ picture }) => picture.data.length)).toBe(176 * 144 * 1.5);
    expect(8 * report.bytes - total([...report.blocks, ...report.bands], (part) => part.bits)).toBeCloseTo(10, -1.5);
  });
});
