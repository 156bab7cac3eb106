import { readFileSync, writeFileSync } from 'node:fs';
import { CodecError, type Packet } from '@x/core';
import { md5, missing, mutate, Random, scratchFolder, shared } from '@x/testkit';
import { ffmpegDemux } from '@x/testkit/ffmpeg';
import { afterAll, describe, expect, it } from 'vitest';
import { MemorySink, openDemuxer, RealMediaMuxer, streamSource, type Source } from '../src/index';

const VIDEO = { codec: 'rv60', width: 64, height: 48, frameRate: { numerator: 30000, denominator: 1001 } };
const TABLE = [0, 1, 0, 0, 0, 0, 0, 0, 0];
const vector = (name: string) => readFileSync(new URL(`../../rv60/test/vectors/${name}`, import.meta.url));
const body = ({ data }: { data: Uint8Array }) => md5(data.subarray(9 + 8 * data[0]));

/** Twenty frames, every fifth a key frame. */
function makePackets(size: (index: number) => number = (index) => 200 + index): Packet[] {
  const random = new Random(5);
  return Array.from({ length: 20 }, (_, index) => ({
    data: Uint8Array.from([...TABLE, ...random.bytes(size(index))]),
    key: index % 5 === 0,
    timestamp: 40_000 * index,
    duration: 40_000,
  }));
}

async function mux(packets: Packet[], canPatch = true) {
  const sink = new MemorySink();
  const muxer = new RealMediaMuxer(canPatch ? sink : { write: (bytes) => sink.write(bytes) }, VIDEO);
  for (const packet of packets) await muxer.write(packet);
  await muxer.finish();
  return sink.bytes;
}

async function read(input: Uint8Array | Source, start?: number) {
  const demuxer = await openDemuxer(input);
  const packets: Packet[] = [];
  const damage: CodecError[] = [];
  for await (const packet of demuxer.packets({ start, onDamage: (error) => damage.push(error) })) packets.push(packet);
  return { ...demuxer, packets, damage, indexes: packets.map(({ timestamp }) => timestamp / 40_000) };
}

const range = (first: number, end: number) => Array.from({ length: end - first }, (_, i) => first + i);
const offsetOf = (file: Uint8Array, { data }: Packet) => Buffer.from(file).indexOf(data.subarray(9, 40));

describe.skipIf(missing('shared'))('real RealMedia files', () => {
  const real = (name: string) => readFileSync(shared('vectors/realmedia', name));

  it.each([
    ['helix-rv30-cook', { codec: 'rv30', width: 176, height: 144 }, { codec: 'cook', sampleRate: 22050 }],
    ['ffmpeg-rv10-ac3', { codec: 'rv10', width: 352, height: 288 }, { codec: 'ac3' }],
  ])('%s gives the packets that FFmpeg does', async (name, video, audio) => {
    const { packets, tracks, damage } = await read(real(`${name}.rm`));
    const lines = packets.map(
      ({ timestamp, key, data }) => `${timestamp / 1000} ${Number(key)} ${data.length} ${md5(data)}`,
    );
    expect(lines).toEqual(real(`${name}.packets`).toString().trim().split('\n'));
    expect(tracks).toMatchObject([video, audio]);
    expect(damage).toEqual([]);
  });

  it('may have no video', async () => {
    const { video, tracks, metadata } = await read(real('audio-only-cook.rm'));
    expect(video).toBeUndefined();
    expect(tracks).toMatchObject([{ type: 'audio', codec: 'cook', sampleRate: 44100 }, { type: 'other' }]);
    expect(metadata.copyright).toMatch(/RealNetworks/);
  });
});

describe('writing RealMedia', () => {
  const scratch = scratchFolder(afterAll);

  it.each([true, false])('keeps frames of any size, for us and for FFmpeg (patching: %s)', async (canPatch) => {
    const packets = makePackets((index) => [1, 16383, 16384, 65512, 65513, 200_000][index] ?? 50);
    const file = await mux(packets, canPatch);
    const back = await read(file);
    expect(back.video).toMatchObject(canPatch ? { ...VIDEO, duration: 800_000 } : VIDEO);
    expect(back.damage).toEqual([]);
    const summary = (packet: Packet) => [body(packet), packet.key, packet.timestamp];
    expect(back.packets.map(summary)).toEqual(packets.map(summary));
    writeFileSync(scratch('out.rmhd'), file);
    const theirs = ffmpegDemux(scratch('out.rmhd')).packets;
    expect(theirs.map((packet) => [body(packet), packet.key, 1000 * packet.pts])).toEqual(packets.map(summary));
  });

  it('refuses other codecs, and frames beyond 127 fragments', async () => {
    expect(() => new RealMediaMuxer(new MemorySink(), { ...VIDEO, codec: 'snow' })).toThrow(
      'snow cannot be written to RealMedia',
    );
    const huge = { data: new Uint8Array(9e6), key: false, timestamp: 0, duration: 0 };
    await expect(new RealMediaMuxer(new MemorySink(), VIDEO).write(huge)).rejects.toMatchObject({
      code: 'unsupported',
    });
  });

  it('goes on past 4 GiB in version 2, and seeks there', async () => {
    // Only the headers and the end are kept; the rest reads as zeros.
    const kept: { offset: number; bytes: Uint8Array }[] = [];
    let size = 0;
    const muxer = new RealMediaMuxer(
      {
        async write(bytes) {
          if (size >= 2 ** 32) kept.push({ offset: size, bytes });
          size += bytes.length;
        },
        patch: async (offset, bytes) => void kept.push({ offset, bytes }),
      },
      VIDEO,
    );
    const filler = { data: new Uint8Array(8e6), key: false, timestamp: 0, duration: 0 };
    while (size < 2 ** 32) await muxer.write(filler);
    for (const packet of makePackets()) await muxer.write(packet);
    await muxer.finish();
    const source: Source = {
      size,
      async read(from, length) {
        const out = new Uint8Array(Math.max(0, Math.min(length, size - from)));
        for (const { offset, bytes } of kept) {
          if (offset >= from + out.length || offset + bytes.length <= from) continue;
          out.set(bytes.subarray(Math.max(0, from - offset), from + out.length - offset), Math.max(0, offset - from));
        }
        return out;
      },
    };
    expect(await read(source, 450_000)).toMatchObject({ indexes: range(10, 20), damage: [] });
  });
});

describe('reading RealMedia', () => {
  it('seeks with an index, without one, and past a wrong one', async () => {
    const indexed = await mux(makePackets());
    const wrong = indexed.slice().fill(1, -40);
    for (const file of [indexed, await mux(makePackets(), false), wrong]) {
      for (const [time, first] of [
        [199_999, 0],
        [200_000, 5],
        [450_000, 10],
        [9e9, 15],
      ]) {
        expect((await read(file, time)).indexes).toEqual(range(first, 20));
      }
    }
  });

  it('reads a pipe', async () => {
    const file = vector('43-rm-audio.rmhd');
    async function* pieces() {
      for (let at = 0; at < file.length; at += 999) yield file.subarray(at, at + 999);
    }
    expect((await read(streamSource(pieces()))).packets).toEqual((await read(file)).packets);
  });

  it('gives every whole frame before a cut, and says that it is cut', async () => {
    const packets = makePackets();
    const file = await mux(packets);
    const ends = packets.map((packet) => offsetOf(file, packet) + packet.data.length - 9);
    for (let length = ends[5] - 3; length < ends[6] + 30; length++) {
      const { indexes, damage } = await read(file.subarray(0, length));
      expect(indexes).toEqual(range(0, ends.filter((end) => end <= length).length));
      expect(damage.length).toBeGreaterThan(0);
    }
  });

  it.each([
    ['a lost header', -19, [255, 255, 255, 255]],
    ['a length that jumps over packets', -17, [9, 0]],
    ['a length past the end', -17, [255, 0]],
    ['another stream number', -15, [0, 9]],
    ['a wrong frame size', -5, [0x41, 0]],
  ])('loses only the frames up to the next key frame for %s', async (_, place, bytes) => {
    const packets = makePackets();
    const file = await mux(packets);
    file.set(bytes, offsetOf(file, packets[7]) + place);
    const { indexes, packets: back, damage } = await read(file);
    expect(indexes.filter((index) => index !== 7)).toEqual([...range(0, 7), ...range(10, 20)]);
    expect(back.map(body)).toEqual(indexes.map((index) => body(packets[index])));
    expect(damage.length).toBeGreaterThan(0);
  });

  it('throws damage if nobody listens', async () => {
    const demuxer = await openDemuxer((await mux(makePackets())).subarray(0, 300));
    await expect(demuxer.packets().next()).rejects.toMatchObject({ code: 'invalid-data' });
  });

  it('gives only typed errors for mutated files', async () => {
    const names = ['40-rm-fragments', '42-rm-shared-packets', '43-rm-audio', '44-rm-version2', '45-rm-multirate'];
    const files = [...names.map((name) => vector(`${name}.rmhd`)), await mux(makePackets())];
    const random = new Random(7);
    for (let run = 0; run < 1500; run++) {
      const file = mutate(random.pick(files), random);
      await read(file, random.pick([0, 250_000])).catch((error) => expect(error).toBeInstanceOf(CodecError));
    }
  });
});
