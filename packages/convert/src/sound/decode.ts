import { PcmDecoder, type MediaDemuxer } from '@x/containers/lazy';
import { CodecError, invalidData } from '@x/core';
import type { AsyncAudioDecoder, AudioCodec, AudioDecoder, AudioSamples, Packet } from '@x/core';
import { codecTitle } from '../codecs';
import type { SoundRequest } from '../input/media';
import { checkSelection } from '../input/selection';
import { clip, endOf, silence } from './samples';
import { StampFilter } from './stamps';

export type AnyAudioDecoder = AudioDecoder | AsyncAudioDecoder;

/** In microseconds: from here on a difference between timestamps and samples is a gap, and no longer drift. */
export const GAP = 200_000;
/** More than any decoder's samples lie before the time of the packet that brings them. */
export const DECODER_DELAY = 300_000;

export function pcmCodec(name: string): AudioCodec | undefined {
  if (!['pcm', 'alaw', 'ulaw'].includes(name)) return undefined;
  return { type: 'audio', name, title: codecTitle(name), decoder: (setup) => Promise.resolve(new PcmDecoder(setup)) };
}

/** In microseconds: damage this close to the last belongs to the same stretch. */
const SAME_STRETCH = 500_000;

export type ReportDamage = (time: number, reason: string) => void;

/** Returns a function that tells `onDamage` of the start of each damaged stretch. */
export function damageReporter(onDamage: (error: CodecError) => void): ReportDamage {
  let last = NaN;
  return (time, reason) => {
    const continues = time === last || Math.abs(time - last) < SAME_STRETCH;
    last = time;
    // Before any packet has been read, there is no time.
    const where = Number.isFinite(time) ? ` at ${(Math.max(0, time) / 1e6).toFixed(1)} s` : '';
    if (!continues) onDamage(invalidData(`the sound is damaged${where}: ${reason}`));
  };
}

/** Decodes a packet, or with none flushes. A damaged packet gives nothing. */
export async function decodePacket(
  decoder: AnyAudioDecoder,
  packet: Packet | undefined,
  onDamage: (reason: string) => void,
): Promise<AudioSamples[]> {
  try {
    return await (packet ? decoder.decode(packet) : decoder.flush());
  } catch (error) {
    if (!(error instanceof CodecError)) throw error;
    onDamage(error.reason);
    return [];
  }
}

/** Every decoded sample between two times, with silence where packets are missing or damaged. */
export async function* decodeSound(
  demuxer: MediaDemuxer,
  decoder: AnyAudioDecoder,
  { startTime, endTime = Infinity, onDamage }: SoundRequest,
  signal: AbortSignal | undefined,
): AsyncGenerator<AudioSamples, void> {
  let [damaged, time] = [false, startTime ?? 0];
  let next: number | undefined;
  const tell = damageReporter((error) => {
    if (!onDamage) throw error;
    onDamage(error);
  });
  const report = (reason: string): void => {
    damaged = true;
    tell(time, reason);
  };
  const stamps = new StampFilter(() => report('a timestamp is wrong'));

  async function* packets(): AsyncGenerator<Packet | undefined> {
    for await (const packet of demuxer.audioPackets({ time: startTime, onDamage: ({ reason }) => report(reason) }))
      yield* stamps.push(packet);
    yield* [...stamps.flush(), undefined];
  }

  try {
    checkSelection({ startTime, endTime });
    for await (const packet of packets()) {
      signal?.throwIfAborted();
      time = packet?.timestamp ?? time;
      for (const block of await decodePacket(decoder, packet, report)) {
        if (damaged) next ??= startTime ?? 0;
        const gap = next !== undefined && block.timestamp - next > (damaged ? 5000 : GAP) ? next : block.timestamp;
        yield* silence(block, Math.max(gap, startTime ?? 0), Math.min(block.timestamp, endTime));
        // Samples before time 0 are the encoder's priming.
        yield* clip(block, startTime ?? 0, endTime);
        [next, damaged] = [Math.max(endOf(block), next ?? -Infinity), false];
      }
      if ((next ?? time - DECODER_DELAY) >= endTime) return;
    }
  } finally {
    if ('close' in decoder) decoder.close();
  }
}
