import { readdirSync } from 'node:fs';
import { packFrame } from '@x/core';
import { Rv40Decoder } from '@x/rv40';
import { expectedMd5s, md5, missing, shared } from '@x/testkit';
import { describe, expect, it } from 'vitest';
import { decode, fragmentsOf, read, summary, vector, withFragments } from './support';

const md5s = ({ frames }) => frames.map(({ md5 }) => md5);
const STARTS_GREY = /^3[56]-/;

it.each(readdirSync(vector('')).filter((name) => !name.endsWith('.md5')))('decodes %s on both paths', async (name) => {
  const stream = await read(vector(name));
  for (const simd of [true, false]) {
    const { frames, errors } = decode(stream, { simd });
    expect(errors).toEqual([]);
    expect(md5s({ frames })).toEqual(expectedMd5s(vector(name)));
    expect(frames.filter(({ concealed }) => concealed)).toHaveLength(STARTS_GREY.test(name) ? 1 : 0);
  }
});

describe.skipIf(missing('shared'))('the real file', () => {
  it.each([
    'realmedia/cartoon-rv30-cook.rm',
    'realmedia/extra-fragments-rv30-sipr.rm',
    'realmedia/helix-rv30-cook.rm',
    'realmedia/spygames-rv40-cook.rmvb',
    'realmedia/surestream-rv30.rm',
    'realmedia/tiny-rv40-cook.rm',
    'realmedia/wrong-counts-rv40-cook.rmvb',
    'rv40/50-720p.rmvb',
  ])('%s is exact, in rising time', async (name) => {
    const path = shared('vectors', name);
    const stream = await read(path);
    const { frames } = decode(stream);
    expect(md5s({ frames })).toEqual(expectedMd5s(path));
    expect(frames.filter(({ concealed }, i) => concealed || frames[i].timestamp <= frames[i - 1]?.timestamp)).toEqual(
      [],
    );
    const start = { ...stream, packets: stream.packets.slice(0, 6) };
    expect(decode(start, { simd: false })).toEqual(decode(start));
  });
});

describe('times', () => {
  it('of B frames follow from their picture times where the packets have none that fit', async () => {
    const stream = await read(vector('15-b-direct-weighted.rmvb'));
    const times = (packets) => decode({ ...stream, packets }).frames.map(({ timestamp }) => timestamp);
    let latest = -1;
    const asInRealMedia = stream.packets.map((packet) => {
      latest = packet.timestamp > latest ? packet.timestamp : latest + 1000;
      return { ...packet, timestamp: latest };
    });
    expect(asInRealMedia).not.toEqual(stream.packets);
    expect(times(asInRealMedia)).toEqual(times(stream.packets));
    expect(times(stream.packets.map(({ data }) => ({ data })))).toEqual(times(stream.packets));
  });
});

describe.each(['19-filter-slices.rmvb', '44-rv30-slices.rm'])('damage to %s:', async (name) => {
  const stream = await read(vector(name));
  const sound = decode(stream);
  const slicesOf = (packet) => fragmentsOf(packet).filter((fragment) => fragment[0] >> 5 !== 1 || name.endsWith('vb'));
  const victim = stream.packets.findIndex((packet, i) => i > 0 && slicesOf(packet).length >= 3);
  const slices = slicesOf(stream.packets[victim]);
  const damaged = (fragments, index = victim) => ({
    ...stream,
    packets: stream.packets.with(index, withFragments(stream.packets[index], fragments)),
  });

  it.each([
    ['a lost first slice', slices.slice(1)],
    ['a lost slice in the middle', slices.toSpliced(1, 1)],
    ['a lost last slice', slices.slice(0, -1)],
    ['a cut slice', slices.with(1, slices[1].slice(0, 8))],
    ['a first header of another time', slices.with(0, slices[0].with(2, slices[0][2] ^ 1))],
  ])('%s is concealed and reported, and no frame is lost', (_, fragments) => {
    const { frames, errors } = decode(damaged(fragments));
    expect(errors).toEqual([]);
    expect(frames.map(({ timestamp }) => timestamp)).toEqual(sound.frames.map(({ timestamp }) => timestamp));
    expect(frames.flatMap(({ concealed }) => concealed ?? [])).toEqual([
      expect.stringMatching(/^\d+ of \d+ macroblocks/),
    ]);
    expect(decode(damaged(fragments), { simd: false }).frames).toEqual(frames);
  });

  it('a packet without a header is refused by its number, and the rest goes on', () => {
    const { frames, errors } = decode(damaged([Uint8Array.of(255, 255, 255, 255, 255, 255)]));
    expect(errors).toMatchObject([{ code: 'invalid-data', frame: victim }]);
    expect(frames.length).toBeGreaterThan(sound.frames.length - 4);
  });

  it('what is lost of a first frame is grey', () => {
    const first = slicesOf(stream.packets[0]);
    const decoder = new Rv40Decoder(stream.video);
    decoder.decode(withFragments(stream.packets[0], [first[0].slice(0, 7)]));
    const [{ planes, concealed }] = decoder.flush();
    expect(concealed).toBeDefined();
    expect(planes.map(({ data }) => data.at(-1))).toEqual([128, 128, 128]);
  });

  it('none is seen in a big-endian fragment table', () => {
    const packets = stream.packets.map((packet) => withFragments(packet, fragmentsOf(packet), true));
    expect(decode({ ...stream, packets })).toEqual(sound);
  });
});

it.each(['11-p-all.rmvb', '15-b-direct-weighted.rmvb', '42-rv30-b.rm'])('reports blocks that tile %s', async (name) => {
  const stream = await read(vector(name));
  const { frames } = decode(stream, { inspect: true });
  expect(md5s({ frames })).toEqual(expectedMd5s(vector(name)));
  for (const { report } of frames) {
    const sum = (term) => report.blocks.reduce((total, block) => total + term(block), 0);
    expect(sum(({ width, height }) => width * height)).toBe(96 * 80);
    expect(sum(({ bits }) => bits)).toBeLessThan(8 * report.bytes);
    expect(sum(({ bits }) => bits)).toBeGreaterThan(4 * report.bytes);
    for (const { kind, mode, vectors } of report.blocks) {
      const isBoth = report.type === 'B' && /skip|direct|both/.test(mode);
      expect(vectors).toHaveLength(kind === 'intra' ? 0 : isBoth ? 2 : 1);
    }
  }
});

it.each(['15-b-direct-weighted.rmvb', '42-rv30-b.rm'])('keeps nothing of %s after a reset', async (name) => {
  const { video, packets } = await read(vector(name));
  const decoder = new Rv40Decoder(video);
  const frames = (each) =>
    [...packets.flatMap((packet) => each.decode(packet)), ...each.flush()].map((frame) => [
      frame.timestamp,
      md5(packFrame(frame)),
    ]);
  for (const packet of packets) decoder.decode(packet);
  decoder.reset();
  expect(decoder.flush()).toEqual([]);
  expect(frames(decoder)).toEqual(frames(new Rv40Decoder(video)));
});

it('checks its options and limits', async () => {
  const { video, packets } = await read(vector('01-flat.rmvb'));
  const refusal = (code) => expect.objectContaining({ code });
  expect(() => new Rv40Decoder({ codec: 'rv20' })).toThrow(refusal('invalid-option'));
  expect(() => new Rv40Decoder({ codec: 'rv30' })).toThrow(/description/);
  expect(() => new Rv40Decoder({ ...video, limits: { maxPixels: 100 } }).decode(packets[0])).toThrow(
    refusal('limit-exceeded'),
  );
});

it('forgets a change of size at a reset', async () => {
  const { video, packets } = await read(vector('30-size-change.rmvb'));
  const [used, fresh] = [0, 1].map(() => new Rv40Decoder(video));
  for (const packet of packets) if (used.decode(packet).some(({ width }) => width !== video.width)) break;
  used.reset();
  const [after, expected] = [used, fresh].map((each) => [...each.decode(packets[1]), ...each.flush()].map(summary));
  expect(after).toEqual(expected);
  expect(after).toHaveLength(2);
});
