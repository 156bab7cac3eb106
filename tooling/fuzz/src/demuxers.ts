import { AviMuxer, MemorySink, openDemuxer, PcmDecoder, streamSource, type Source } from '@x/containers';
import type { Packet } from '@x/core';
import { mutate, Random } from '@x/testkit';
import { Readable } from 'node:stream';
import { expectTyped, LIMITS, readSeeds, type Attempt } from './target';

async function openDmlSeed(): Promise<Uint8Array> {
  const sink = new MemorySink();
  const muxer = Object.assign(new AviMuxer(sink, { codec: 'btic1h', width: 8, height: 8 }), { segmentBytes: 200 });
  for (let i = 0; i < 8; i++)
    await muxer.write({ data: new Random(i).bytes(31), key: i % 3 === 0, timestamp: 40_000 * i, duration: 0 });
  await muxer.finish();
  return sink.bytes;
}

/** Reads the video with its sound, or the sound alone, and returns whether it met a fault. */
async function read(input: Source | Uint8Array, time: number, soundAlone = false): Promise<boolean> {
  let damaged = false;
  const onDamage = (error: unknown): void => void (damaged = Boolean(expectTyped(error)));
  try {
    const demuxer = await openDemuxer(input, { limits: LIMITS });
    const { audio } = demuxer;
    const pcm = audio && ['pcm', 'alaw', 'ulaw'].includes(audio.codec) ? new PcmDecoder(audio) : undefined;
    const onAudio = (packet: Packet): void => {
      if (!Number.isFinite(packet.timestamp + packet.duration)) throw new Error('a packet of sound has no time');
      pcm?.decode(packet);
    };
    if (soundAlone) for await (const packet of demuxer.audioPackets({ time, onDamage })) onAudio(packet);
    else {
      const packets = demuxer.packets({ time, onDamage, onAudio, onAudioDamage: onDamage });
      while (!(await packets.next()).done);
    }
    return damaged;
  } catch (error) {
    return Boolean(expectTyped(error));
  }
}

/** Reads mutated files whole, from a later time, or through a pipe. */
function demuxer(load: () => Uint8Array[] | Promise<Uint8Array[]>): () => Promise<Attempt> {
  return async () => {
    const seeds = await load();
    for (const seed of seeds) if (await read(seed, 0)) throw new Error('a seed does not read cleanly');
    return (random) => {
      const file = mutate(random.pick(seeds), random);
      return read(
        random.bool(0.1) ? streamSource(Readable.from([file])) : file,
        random.bool(0.3) ? random.int(1, 900_000) : 0,
        random.bool(0.15),
      );
    };
  };
}

const own = (extension: string): Buffer[] => readSeeds('tooling/fuzz/seeds', new RegExp(`\\.${extension}$`));

export const DEMUXERS = {
  avi: demuxer(async () => [...own('avi'), await openDmlSeed()]),
  realmedia: demuxer(() => [
    ...readSeeds('packages/rv60/test/vectors', /^(33|4[0-5]).*\.rmhd$/),
    ...own('(rm|rmvb|ra)'),
  ]),
  matroska: demuxer(() => own('mk[va]')),
  mov: demuxer(() => own('(mov|mp4)')),
  nut: demuxer(() => own('nut')),
  y4m: demuxer(() => own('y4m')),
  ivf: demuxer(() => own('ivf')),
  obu: demuxer(() => own('obu')),
  bmp: demuxer(() => own('bmp')),
};
