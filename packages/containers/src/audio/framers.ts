import { concatBytes } from '@x/bitio';
import type { AudioConfig } from '@x/core';
import type { Framer } from '../reader';
import { parseAacConfig } from './aac';
import { FrameClock } from './frame-clock';
import { headerReader } from './frame-headers';
import { pcmFrameBytes } from './pcm';
import { flacSamples, OPUS_RATE, opusSamples, vorbisCounter } from './xiph';

/** Returns a function that tells how long each packet of a track lasts, in microseconds, or 0 if it cannot tell. */
export function packetTimer(config: AudioConfig): (data: Uint8Array) => number {
  const { codec, sampleRate, description } = config;
  const at = (rate: number, samples: (data: Uint8Array) => number) => (data: Uint8Array) =>
    (samples(data) * 1e6) / rate;
  const [frameBytes, readHeader] = [pcmFrameBytes(config), headerReader(codec)];
  if (frameBytes) return at(sampleRate, (data) => data.length / frameBytes);
  if (codec === 'aac') return at(parseAacConfig(description).coreRate ?? sampleRate, () => 1024);
  if (codec === 'opus') return at(OPUS_RATE, opusSamples);
  if (codec === 'flac') return at(sampleRate, flacSamples);
  if (codec === 'vorbis' && description) return at(sampleRate, vorbisCounter(description));
  return (data) => {
    const header = readHeader?.(data, 0);
    return header ? (header.samples * 1e6) / header.sampleRate : 0;
  };
}

/** For a container whose chunks are whole frames, or any number of PCM samples. */
export function wholeFrames(config: AudioConfig): Framer {
  const [clock, durationOf, frameBytes] = [new FrameClock(), packetTimer(config), pcmFrameBytes(config)];
  let rest: Uint8Array = new Uint8Array();
  return {
    add(chunk) {
      let { data } = chunk;
      clock.set(chunk);
      if (frameBytes) {
        if (rest.length > 0) data = concatBytes([rest, data]);
        rest = data.subarray(data.length - (data.length % frameBytes));
        data = data.subarray(0, data.length - rest.length);
      }
      return data.length > 0 ? [clock.stamp(data, durationOf(data) || chunk.duration)] : [];
    },
  };
}
