import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { openDemuxer } from '@x/containers';
import { CookDecoder } from '@x/cook';
import { md5, missing, onPath, shared } from '@x/testkit';
import { describe, expect, it } from 'vitest';
import * as tables from '../src/syntax/tables';

const vector = (name: string) => fileURLToPath(new URL(`vectors/${name}`, import.meta.url));
const json = (path: string | URL) => JSON.parse(readFileSync(path, 'utf8'));
const PROBE_SPACING = 251;

async function read(path: string) {
  const demuxer = await openDemuxer(readFileSync(path));
  const packets = [];
  for await (const packet of demuxer.audioPackets({ onDamage() {} })) packets.push(packet);
  return { audio: demuxer.audio, packets };
}

function decode({ audio, packets }, simd = true) {
  const decoder = onPath(simd, () => new CookDecoder({ ...audio, simd }));
  return packets.flatMap((packet) => decoder.decode(packet));
}

const hashes = (blocks) => blocks.map(({ planes }) => md5(new Uint8Array(planes[0].buffer)));

function expectProbe(blocks, probePath: string, samples: number) {
  const probe = new Float32Array(new Uint8Array(readFileSync(probePath)).buffer);
  const { numberOfFrames, numberOfChannels } = blocks[0];
  expect(blocks.length * numberOfFrames).toBe(samples);
  const errors = probe.map((expected, i) => {
    const at = PROBE_SPACING * Math.floor(i / numberOfChannels);
    return Math.abs(
      blocks[Math.floor(at / numberOfFrames)].planes[i % numberOfChannels][at % numberOfFrames] - expected,
    );
  });
  expect(errors.reduce((worst, error) => Math.max(worst, error))).toBeLessThanOrEqual(2 ** -15);
}

it.each(json(vector('reference.json')))(
  'meets the probe of $file, alike on both paths',
  async ({ file, probe, samples }) => {
    const stream = await read(vector(file));
    const blocks = decode(stream);
    expectProbe(blocks, vector(probe), samples);
    expect(hashes(decode(stream, false))).toEqual(hashes(blocks));
  },
);

it.skipIf(missing('shared'))('meets the probe of every real file', async () => {
  const path = (name: string) => shared('vectors/realaudio', name);
  const entries = json(path('reference.json')).filter(({ probe }) => probe);
  expect(entries.length).toBeGreaterThan(20);
  for (const { file, probe, samples } of entries) expectProbe(decode(await read(path(file))), path(probe), samples);
});

it('gives the first kept sample the time of the first frame, also after a seek', async () => {
  const { audio, packets } = await read(vector('07-joint-512-p3.rm'));
  const decoder = new CookDecoder(audio);
  for (const first of [0, 40]) {
    decoder.reset();
    const blocks = packets.slice(first, first + 3).flatMap((packet) => decoder.decode(packet));
    expect(blocks).toHaveLength(1);
    expect(Math.abs(blocks[0].timestamp - packets[first].timestamp)).toBeLessThanOrEqual(1);
  }
});

it('puts channels in the order of their speakers, whatever that of the elements', async () => {
  const { audio, packets } = await read(vector('10-surround-tones.rm'));
  const description = audio.description.slice();
  // The front pair and the back pair change masks.
  [description[19], description[79]] = [description[79], description[19]];
  const [plain, swapped] = [audio, { ...audio, description }].map((each) => decode({ audio: each, packets })[5].planes);
  expect(swapped).toEqual([4, 5, 2, 3, 0, 1].map((channel) => plain[channel]));
});

describe('damage', () => {
  it('costs the frame, and part of the next', async () => {
    const stream = await read(vector('05-joint-tones.rm'));
    const decoder = new CookDecoder(stream.audio);
    const sound = decode(stream);
    stream.packets.slice(0, 10).forEach((packet) => decoder.decode(packet));
    const cut = { data: stream.packets[10].data.subarray(0, 9) };
    expect(() => decoder.decode(cut)).toThrow(expect.objectContaining({ code: 'invalid-data', frame: 10 }));
    const [, after] = stream.packets.slice(11, 13).flatMap((packet) => decoder.decode(packet));
    expect(after.timestamp).toBe(sound[10].timestamp);
    const errors = after.planes[0].map((sample, i) => Math.abs(sample - sound[10].planes[0][i]));
    expect(Math.max(...errors)).toBeLessThan(0.02);
  });

  it.each([
    ['01000001010000', 1, 'invalid-data'],
    ['0100000100ff000c', 1, 'invalid-data'],
    ['0100000101000033', 1, 'invalid-data'],
    ['010000010100000c', 2, 'invalid-data'],
    ['01000003080000250000000000020007', 2, 'invalid-data'],
    ['01000003080000050000000000060004', 2, 'invalid-data'],
    ['030000010100000c', 1, 'unsupported'],
  ])('in the setup %s with %i channels is refused', (hex, numberOfChannels, code) => {
    const options = { sampleRate: 8000, numberOfChannels, description: Buffer.from(hex, 'hex') };
    expect(() => new CookDecoder(options)).toThrow(expect.objectContaining({ code }));
  });
});

it('has the constants of docs/tables.json', () => {
  const lengths = (book: string) => [...book].map((letter) => letter.charCodeAt(0) - 97);
  const byBits = (lists) => Object.fromEntries(lists.map((list, i) => [i + 2, list]));
  expect(json(new URL('../docs/tables.json', import.meta.url))).toMatchObject({
    panGroupByBand: tables.PAN_GROUPS,
    panCodeLengthsByBits: byBits(tables.PAN_BOOKS.map(lengths)),
    panWeightsByBits: byBits(tables.PAN_WEIGHTS),
    scaleCodeLengths: tables.SCALE_BOOKS.map(lengths),
    bitCostByClass: tables.BIT_COSTS,
    tupleSizeByClass: tables.TUPLE_SIZES,
    tupleCodeLengthsByClass: tables.TUPLE_BOOKS.map(lengths),
    magnitudeByClassAndLevel: tables.MAGNITUDES.slice(0, 7).map((list) => list.with(0, 0)),
    noiseByClass: tables.MAGNITUDES.map(([noise]) => noise),
    noiseSeeds: tables.NOISE_SEEDS,
  });
});
