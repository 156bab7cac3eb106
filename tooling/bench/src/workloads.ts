// Each codec's work on frames in memory. It uses no Node API, so that it can be bundled for a browser too.
import { convertFrame, type EncoderOptions, type Frame, type Packet } from '@x/core';
import { CODECS, type Codec } from './codecs';

type Options = Pick<EncoderOptions, 'simd' | 'preset'>;

export interface Seconds {
  encoding: number;
  decoding: number | undefined;
}

/** Encodes `source` and decodes the result, and returns the wall-clock time of each. */
export function roundTrip({ format, Encoder, Decoder }: Codec, source: Frame[], options: Options = {}): Seconds {
  const frames = source.map((frame) => convertFrame(frame, { format, simd: options.simd }));
  const start = performance.now();
  const encoder = new Encoder({ ...frames[0], ...options });
  const packets: Packet[] = [...frames.flatMap((frame) => encoder.encode(frame)), ...encoder.flush()];
  const encoded = performance.now();
  const decoder = Decoder && new Decoder({ ...frames[0], simd: options.simd, reuseFrames: true });
  for (const packet of packets) decoder?.decode(packet);
  decoder?.flush();
  return { encoding: (encoded - start) / 1000, decoding: decoder && (performance.now() - encoded) / 1000 };
}

/** The best times of every codec over some rounds. */
export function timeAll(source: Frame[], rounds: number, options: Options = {}): Seconds[] {
  return CODECS.map((codec) => {
    const runs = Array.from({ length: rounds }, () => roundTrip(codec, source, options));
    const least = (job: keyof Seconds): number => Math.min(...runs.map((run) => run[job] ?? Infinity));
    return { encoding: least('encoding'), decoding: codec.Decoder && least('decoding') };
  });
}
