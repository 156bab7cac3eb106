import { AviMuxer, MemorySink, openDemuxer } from '@x/containers';
import { createFrame, type Decoder, type Encoder, type Frame, type VideoCodec } from '@x/core';
import { frameMd5, mutate, paint, Random } from '@x/testkit';
import { expectTyped, LIMITS, readVectors, type Attempt } from './target';

/** Enough for every kind of frame to appear. */
const PACKETS = 4;
const MAX_SEED_PIXELS = 200 * 200;

interface Seed {
  packets: Uint8Array[];
  /** One for each path, kept from input to input so that a stray write would linger. */
  decoders: Decoder[];
  expected: string;
  cost: number;
}

function describe(frame: Frame): string {
  return frame.concealed ? `${frameMd5(frame)} error concealed` : frameMd5(frame);
}

/** A line for each packet: the MD5s of its frames, or its error's code. */
function transcript(decoder: Decoder, packets: Uint8Array[]): string {
  decoder.reset();
  const lines = packets.map((data) => {
    try {
      return decoder.decode({ data }).map(describe).join();
    } catch (error) {
      return `error ${expectTyped(error).code}`;
    }
  });
  return [...lines, decoder.flush().map(describe).join()].join('\n');
}

/** Few of the vectors are small, so our encoder adds some seeds that are. */
async function smallFile(codec: VideoCodec, random: Random): Promise<Uint8Array> {
  const layout = { width: 4 * random.int(4, 10), height: 4 * random.int(3, 7), format: codec.formats[0] };
  const encoder = (await codec.encoder?.({ ...layout, preset: 'best', quality: random.int(30, 75) })) as Encoder;
  const frames = Array.from({ length: PACKETS }, (_, i) =>
    paint(createFrame({ ...layout, timestamp: 40_000 * i }), 'scene', i),
  );
  const sink = new MemorySink();
  const muxer = new AviMuxer(sink, { ...layout, codec: codec.name });
  for (const packet of [...frames.flatMap((frame) => encoder.encode(frame)), ...encoder.flush()])
    await muxer.write(packet);
  await muxer.finish();
  return sink.bytes;
}

async function loadSeed(codec: VideoCodec, file: Uint8Array): Promise<Seed[]> {
  const demuxer = await openDemuxer(file);
  const { video } = demuxer;
  if (video?.codec !== codec.name || video.width * video.height > MAX_SEED_PIXELS) return [];
  const packets: Uint8Array[] = [];
  for await (const { data } of demuxer.packets()) if (packets.push(data) === PACKETS) break;
  const open = async (simd: boolean): Promise<Decoder> =>
    (await codec.decoder?.({ ...video, simd, limits: LIMITS, reuseFrames: true })) as Decoder;
  const decoders = await Promise.all([true, false].map(open));
  const cost = packets.reduce((sum, { length }) => sum + video.width * video.height + 20 * length, 5000);
  return [{ packets, decoders, expected: transcript(decoders[0], packets), cost }];
}

/** Small seeds reach the same code sooner, so they get most of the inputs. */
function pickByCost(seeds: Seed[], random: Random): Seed {
  let rest = random.next() * seeds.reduce((sum, { cost }) => sum + cost ** -2, 0);
  return seeds.find(({ cost }) => (rest -= cost ** -2) < 0) ?? seeds[0];
}

/**
 * Damages one packet and decodes on both paths, which must agree. A write outside a plane would spoil a reference or a
 * table, so the sound stream must also still decode rightly afterwards.
 */
export async function videoDecoder(codec: VideoCodec): Promise<Attempt> {
  const own = (codec.encoder ? [1, 2, 3, 4, 5, 6] : []).map((seed) => smallFile(codec, new Random(seed)));
  const files = [...(await Promise.all(own)), ...readVectors()];
  const seeds = (await Promise.all(files.map((file) => loadSeed(codec, file)))).flat();
  return (random) => {
    const { packets, decoders, expected } = pickByCost(seeds, random);
    const victim = random.int(0, packets.length - 1);
    const damaged = packets.slice(0, victim + random.int(1, 2)).with(victim, mutate(packets[victim], random));
    const [fast, plain] = decoders.map((each) => transcript(each, damaged));
    if (fast !== plain) throw new Error(`the two paths differ:\n${fast}\n${plain}`);
    if (random.bool(0.1) && transcript(decoders[0], packets) !== expected) throw new Error('damage outlived a reset');
    return fast.includes('error');
  };
}
