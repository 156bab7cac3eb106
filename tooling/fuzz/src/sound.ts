import { openDemuxer, type AudioTrack } from '@x/containers';
import { CookDecoder } from '@x/cook';
import { md5, mutate } from '@x/testkit';
import { expectTyped, readSeeds, type Attempt } from './target';

/** Two frames of delay, and two that are heard. */
const PACKETS = 4;

async function loadSeed(
  file: Uint8Array,
): Promise<{ audio: AudioTrack; packets: Uint8Array[]; decoders: CookDecoder[] }> {
  const demuxer = await openDemuxer(file);
  const audio = demuxer.audio as AudioTrack;
  const packets: Uint8Array[] = [];
  for await (const { data } of demuxer.audioPackets()) packets.push(data);
  return { audio, packets, decoders: decodersFor(audio) };
}

function decodersFor(audio: AudioTrack): CookDecoder[] {
  return [true, false].map((simd) => new CookDecoder({ ...audio, simd }));
}

/** A line for each packet: the MD5 of its samples, or its error's code. */
function transcript(decoder: CookDecoder, packets: Uint8Array[]): string {
  decoder.reset();
  const lines = packets.map((data) => {
    let planes: Float32Array[];
    try {
      planes = decoder.decode({ data }).flatMap((samples) => samples.planes);
    } catch (error) {
      return `error ${expectTyped(error).code}`;
    }
    if (!planes.every((plane) => plane.every((sample) => Math.abs(sample) <= 1)))
      throw new Error('a sample is out of range');
    return planes.length ? md5(new Uint8Array(planes[0].buffer)) : '';
  });
  return lines.join('\n');
}

/** Damages a frame, or now and then the setup, and decodes on both paths, which must agree. */
export async function cook(): Promise<Attempt> {
  const seeds = await Promise.all(readSeeds('packages/cook/test/vectors', /\.rm$/).map(loadSeed));
  return (random) => {
    const seed = random.pick(seeds);
    const first = random.int(0, seed.packets.length - PACKETS);
    const packets = seed.packets.slice(first, first + PACKETS);
    const victim = random.int(0, PACKETS - 1);
    packets[victim] = mutate(packets[victim], random);
    let { decoders } = seed;
    try {
      const description = seed.audio.description as Uint8Array;
      if (random.bool(0.05)) decoders = decodersFor({ ...seed.audio, description: mutate(description, random) });
    } catch (error) {
      return Boolean(expectTyped(error));
    }
    const [fast, plain] = decoders.map((decoder) => transcript(decoder, packets));
    if (fast !== plain) throw new Error(`the two paths differ:\n${fast}\n${plain}`);
    return fast.includes('error');
  };
}
