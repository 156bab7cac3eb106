// Each codec's work on frames in memory. It uses no Node API, so that it can be bundled for a browser too.
import { Av1Encoder } from '@x/av1-min';
import { Btic1hDecoder, Btic1hEncoder } from '@x/btic1h';
import { convertFrame, type Decoder, type Encoder, type EncoderOptions, type Frame, type Packet } from '@x/core';
import { Rv60Decoder, Rv60Encoder } from '@x/rv60';
import { SnowDecoder, SnowEncoder } from '@x/snow';

type DecoderClass = new (options: { width: number; height: number; simd?: boolean; reuseFrames?: boolean }) => Decoder;

export interface Workload {
  title: string;
  format: 'I420' | 'RGBA';
  Encoder: new (options: EncoderOptions) => Encoder;
  Decoder?: DecoderClass;
}

type Options = Pick<EncoderOptions, 'simd' | 'preset'>;

export const WORKLOADS: Workload[] = [
  { title: 'Snow', format: 'I420', Encoder: SnowEncoder, Decoder: SnowDecoder },
  { title: 'RV60', format: 'I420', Encoder: Rv60Encoder, Decoder: Rv60Decoder },
  { title: 'BTIC1H', format: 'RGBA', Encoder: Btic1hEncoder, Decoder: Btic1hDecoder },
  { title: 'AV1', format: 'I420', Encoder: Av1Encoder },
];

export interface Seconds {
  encoding: number;
  decoding: number | undefined;
}

/** Encodes `source` and decodes the result, and returns the wall-clock time of each. */
export function roundTrip({ format, Encoder, Decoder }: Workload, source: Frame[], options: Options = {}): Seconds {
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
  return WORKLOADS.map((workload) => {
    const runs = Array.from({ length: rounds }, () => roundTrip(workload, source, options));
    const least = (job: keyof Seconds): number => Math.min(...runs.map((run) => run[job] ?? Infinity));
    return { encoding: least('encoding'), decoding: workload.Decoder && least('decoding') };
  });
}
