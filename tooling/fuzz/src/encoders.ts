import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Av1Encoder } from '@x/av1-min';
import { Btic1hDecoder, Btic1hEncoder } from '@x/btic1h';
import {
  createFrame,
  type Decoder,
  type Encoder,
  type EncoderOptions,
  type Frame,
  type Packet,
  packedSize,
  type PixelFormat,
} from '@x/core';
import { Rv60Decoder, Rv60Encoder } from '@x/rv60';
import { SnowDecoder, SnowEncoder } from '@x/snow';
import { CONTENTS, findProgram, frameMd5, md5, paint, run, type Random } from '@x/testkit';
import { expectTyped, type Attempt } from './target';

type Judge = (packets: Packet[], options: EncoderOptions, source: Frame[]) => string[];

interface Codec {
  Encoder: new (options: EncoderOptions) => Encoder;
  /** The hashes of the frames that a stream has, which should be `shown`. */
  judge: Judge;
  formats: PixelFormat[];
  bitDepths?: number[];
  sizeStep?: number;
  qpRange: [number, number];
}

const NONSENSE = [-1, 0, 0.5, 1e12, NaN, Infinity, '', '7', 'best', null, true, {}, []];

function randomOptions(
  { formats, bitDepths = [8], sizeStep = 1, qpRange }: Codec,
  random: Random,
): EncoderOptions & { format: PixelFormat } {
  const side = (): number => sizeStep * random.int(1, random.pick([8, 32, 72]) / sizeStep);
  const rates = [
    { quality: random.int(0, 100) },
    { qp: random.int(...qpRange) },
    { bitrate: 10 ** random.int(0, 9) },
    { lossless: true },
  ];
  const options = {
    width: side(),
    height: side(),
    format: random.pick(formats),
    bitDepth: random.pick(bitDepths),
    ...random.pick(rates),
    preset: random.pick(['fast', 'balanced', 'best'] as const),
    frameRate: random.pick([0.01, 25, 1000]),
    keyInterval: random.pick([1, 2, 5, 240]),
    sceneCuts: random.bool(),
    lowDelay: random.bool(),
    simd: random.bool(0.8),
  };
  return random.bool(0.3) ? { ...options, [random.pick(Object.keys(options))]: random.pick(NONSENSE) } : options;
}

/** Options are refused up front with a typed error, or else the stream decodes to the encoder's reconstruction. */
function encoder(codec: Codec): () => Promise<Attempt> {
  const attempt: Attempt = (random) => {
    const options = randomOptions(codec, random);
    const shown: string[] = [];
    let instance: Encoder;
    try {
      instance = new codec.Encoder({ ...options, onReconstruction: (frame) => shown.push(frameMd5(frame)) });
    } catch (error) {
      return Boolean(expectTyped(error));
    }
    const layout = { ...options, format: options.format ?? codec.formats[0], bitDepth: options.bitDepth ?? 8 };
    const [count, content] = [random.int(0, 6), random.pick(CONTENTS)];
    const frames = Array.from({ length: count }, (_, i) =>
      paint(createFrame({ ...layout, timestamp: 40_000 * i }), content, i),
    );
    const packets = [...frames.flatMap((frame) => instance.encode(frame)), ...instance.flush()];
    const decoded = codec.judge(packets, options, frames);
    if (packets.length !== count || shown.length !== count || decoded.join() !== shown.join()) {
      throw new Error(`the stream and the reconstruction differ with ${JSON.stringify(options)}`);
    }
    return false;
  };
  return () => Promise.resolve(attempt);
}

function decodedBy(Class: new (options: EncoderOptions) => Decoder): Judge {
  return (packets, options) => {
    const decoder = new Class(options);
    return [...packets.flatMap((packet) => decoder.decode(packet)), ...decoder.flush()].map(frameMd5);
  };
}

const decodedByDav1d: Judge = (packets, _, source) => {
  if (packets.length === 0) return [];
  const folder = mkdtempSync(join(tmpdir(), 'fuzz-'));
  const [input, output] = ['in.obu', 'out.yuv'].map((name) => join(folder, name));
  try {
    writeFileSync(input, Buffer.concat(packets.map(({ data }) => data)));
    run('dav1d', ['--quiet', '--threads=1', '--demuxer=section5', '-i', input, '-o', output]);
    const bytes = readFileSync(output);
    // Monochrome frames may come with grey chroma.
    const stride = bytes.length / source.length;
    return source.map((frame, i) => md5(bytes.subarray(i * stride, i * stride + packedSize(frame))));
  } finally {
    rmSync(folder, { recursive: true });
  }
};

/** We have no AV1 decoder, so without dav1d the SIMD path and the plain path are held to each other. */
const reconstructedOnOtherPath: Judge = (_, options, source) => {
  const shown: string[] = [];
  const onReconstruction = (frame: Frame): void => void shown.push(frameMd5(frame));
  const other = new Av1Encoder({ ...options, simd: options.simd === false, onReconstruction });
  for (const frame of source) other.encode(frame);
  other.flush();
  return shown;
};

export const ENCODERS = {
  'snow-options': encoder({
    Encoder: SnowEncoder,
    judge: decodedBy(SnowDecoder),
    formats: ['I420', 'I444', 'I410', 'I400'],
    qpRange: [160, 512],
  }),
  'rv60-options': encoder({
    Encoder: Rv60Encoder,
    judge: decodedBy(Rv60Decoder),
    formats: ['I420'],
    sizeStep: 4,
    qpRange: [0, 31],
  }),
  'btic1h-options': encoder({
    Encoder: Btic1hEncoder,
    judge: decodedBy(Btic1hDecoder),
    formats: ['RGBA'],
    qpRange: [1, 64],
  }),
  'av1-options': encoder({
    Encoder: Av1Encoder,
    judge: findProgram('dav1d') ? decodedByDav1d : reconstructedOnOtherPath,
    formats: ['I420', 'I444', 'I400'],
    bitDepths: [8, 10],
    qpRange: [1, 255],
  }),
};
