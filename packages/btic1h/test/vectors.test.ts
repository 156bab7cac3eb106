import { Btic1hDecoder, mipmapLevels } from '@x/btic1h';
import { decodeFrames, openDemuxer } from '@x/containers';
import { expectedMd5s, frameMd5, missing, shared } from '@x/testkit';
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';

const folder = `${import.meta.dirname}/vectors`;

async function decodeFile(path, options) {
  const demuxer = await openDemuxer(readFileSync(path));
  const frames = [];
  for await (const frame of decodeFrames(demuxer, new Btic1hDecoder({ ...demuxer.video, ...options })))
    frames.push(frame);
  return frames;
}

async function packetsOf(name) {
  const demuxer = await openDemuxer(readFileSync(`${folder}/${name}`));
  const packets = [];
  for await (const packet of demuxer.packets()) packets.push(packet);
  return { ...demuxer.video, packets };
}

describe.each([true, false])('with simd %s', (simd) => {
  test.each(readdirSync(folder).filter((name) => !name.endsWith('.md5')))('%s', async (name) => {
    expect((await decodeFile(`${folder}/${name}`, { simd })).map(frameMd5)).toEqual(expectedMd5s(`${folder}/${name}`));
  });
});

test.skipIf(missing('shared'))('speed.avi', async () => {
  const path = shared('vectors/btic1h/speed.avi');
  expect((await decodeFile(path, {})).map(frameMd5)).toEqual(expectedMd5s(path));
});

test('a report covers the picture and accounts for the bits', async () => {
  const [key, inter] = await decodeFile(`${folder}/20-translate.avi`, { inspect: true });
  expect([key.report.type, inter.report.type]).toEqual(['I', 'P']);
  const sum = (value) => inter.report.blocks.reduce((total, block) => total + value(block), 0);
  expect(sum(({ width, height }) => width * height)).toBe(inter.width * inter.height);
  expect(inter.report.bytes - sum(({ bits }) => bits) / 8).toBeLessThan(16);
  expect(sum(({ vectors }) => vectors.length)).toBeGreaterThan(0);
});

test("the author's mipmaps decode as stills", async () => {
  const { width, height, packets } = await packetsOf('17-mipmaps.bmp');
  const sizes = mipmapLevels(packets[0].data, width, height).map(
    (level) => new Btic1hDecoder(level).decode(level)[0].width,
  );
  expect(sizes.slice(0, 2)).toEqual([Math.ceil(width / 2), Math.ceil(width / 4)]);
});

test('damage is reported, and decoding resumes at a key frame', async () => {
  const { packets, ...video } = await packetsOf('19-skip.avi');
  const decoder = new Btic1hDecoder(video);
  const expected = frameMd5(decoder.decode(packets[0])[0]);
  const cut = Uint8Array.from(packets[1].data.subarray(0, 40));
  cut.set([0, 0, 40], 1);
  expect(() => decoder.decode({ data: cut })).toThrow(/^frame 1: the data ends, at block \d+/);
  expect(() => decoder.decode(packets[2])).toThrow('frame 2: it depends on');
  expect(frameMd5(decoder.decode(packets[0])[0])).toBe(expected);
  decoder.reset();
  expect(() => decoder.decode(packets[1])).toThrow('it depends on');
});

test.each([
  [0x08, '10-bit'],
  [0x10, '12-bit'],
  [0x18, 'HDR'],
  [0x03, 'colour space 3'],
])('colour header %d is refused by name', (header, name) => {
  const data = Uint8Array.of(0xe3, 0, 0, 10, 0x49, 0x31, 0x80, 0x22, header, 0);
  const refusal = expect.objectContaining({ code: 'unsupported', message: expect.stringContaining(name) });
  expect(() => new Btic1hDecoder({ width: 4, height: 4 }).decode({ data })).toThrow(refusal);
});
