import { openDemuxer, type AudioTrack } from '@x/containers';
import type { AudioCodec, AudioDecoder } from '@x/core';
import { md5, mutate } from '@x/testkit';
import { expectTyped, readVectors, type Attempt } from './target';

/** Two frames of delay, and two that are heard. */
const PACKETS = 4;

interface Seed {
  audio: AudioTrack;
  packets: Uint8Array[];
  /** One for each path. */
  decoders: AudioDecoder[];
}

async function loadSeed(codec: AudioCodec, file: Uint8Array): Promise<Seed[]> {
  const demuxer = await openDemuxer(file);
  const { audio } = demuxer;
  if (audio?.codec !== codec.name) return [];
  const packets: Uint8Array[] = [];
  for await (const { data } of demuxer.audioPackets()) packets.push(data);
  return packets.length < PACKETS ? [] : [{ audio, packets, decoders: await decodersFor(codec, audio) }];
}

function decodersFor(codec: AudioCodec, audio: AudioTrack): Promise<AudioDecoder[]> {
  return Promise.all([true, false].map(async (simd) => (await codec.decoder({ ...audio, simd })) as AudioDecoder));
}

/** A line for each packet: the MD5 of its samples, or its error's code. */
function transcript(decoder: AudioDecoder, packets: Uint8Array[]): string {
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
export async function audioDecoder(codec: AudioCodec): Promise<Attempt> {
  const seeds = (await Promise.all(readVectors().map((file) => loadSeed(codec, file)))).flat();
  return async (random) => {
    const seed = random.pick(seeds);
    const first = random.int(0, seed.packets.length - PACKETS);
    const packets = seed.packets.slice(first, first + PACKETS);
    const victim = random.int(0, PACKETS - 1);
    packets[victim] = mutate(packets[victim], random);
    let { decoders } = seed;
    try {
      const description = seed.audio.description as Uint8Array;
      if (random.bool(0.05))
        decoders = await decodersFor(codec, { ...seed.audio, description: mutate(description, random) });
    } catch (error) {
      return Boolean(expectTyped(error));
    }
    const [fast, plain] = decoders.map((decoder) => transcript(decoder, packets));
    if (fast !== plain) throw new Error(`the two paths differ:\n${fast}\n${plain}`);
    return fast.includes('error');
  };
}
