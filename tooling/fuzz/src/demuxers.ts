import { AviMuxer, MemorySink, openDemuxer, streamSource, type Source } from '@x/containers';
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

async function read(input: Source | Uint8Array, start: number): Promise<boolean> {
  let damaged = false;
  try {
    const demuxer = await openDemuxer(input, { limits: LIMITS });
    const packets = demuxer.packets({ start, onDamage: (error) => (damaged = Boolean(expectTyped(error))) });
    while (!(await packets.next()).done);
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
        random.bool(0.3) ? random.int(1, 400_000) : 0,
      );
    };
  };
}

const own = (extension: string): Buffer[] => readSeeds('tooling/fuzz/seeds', new RegExp(`\\.${extension}$`));

export const DEMUXERS = {
  avi: demuxer(async () => [...own('avi'), await openDmlSeed()]),
  realmedia: demuxer(() => readSeeds('packages/rv60/test/vectors', /^(33|4[0-5]).*\.rmhd$/)),
  matroska: demuxer(() => own('mkv')),
  mov: demuxer(() => own('mov')),
  nut: demuxer(() => own('nut')),
  y4m: demuxer(() => own('y4m')),
  ivf: demuxer(() => own('ivf')),
  obu: demuxer(() => own('obu')),
  bmp: demuxer(() => own('bmp')),
};
