import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createFrame, packedSize } from '@x/core';
import type { Decoder, Encoder, EncoderOptions, Frame, Packet, PixelFormat, VideoCodec } from '@x/core';
import { CONTENTS, findProgram, frameMd5, md5, paint, run, type Random } from '@x/testkit';
import { expectTyped, type Attempt } from './target';

/** The hashes of the frames that a stream has, which should be those that its encoder showed. */
type Judge = (packets: Packet[], options: EncoderOptions, source: Frame[]) => string[] | Promise<string[]>;

const NONSENSE = [-1, 0, 0.5, 1e12, NaN, Infinity, '', '7', 'best', null, true, {}, []];

function randomOptions(
  { formats, bitDepths, sizeStep }: VideoCodec,
  qpRange: [number, number],
  random: Random,
): EncoderOptions & { format: PixelFormat } {
  const side = (): number => sizeStep * random.int(1, random.pick([8, 32, 72]) / sizeStep);
  const rates = [
    { quality: random.int(0, 100) },
    { qp: random.int(...qpRange) },
    { bitrate: 10 ** random.int(0, 9) },
    { maxBitrate: 10 ** random.int(0, 9) },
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

/** Without a pool, a descriptor gives the plain class. */
async function openEncoder(codec: VideoCodec, options: EncoderOptions): Promise<Encoder> {
  return (await codec.encoder?.(options)) as Encoder;
}

/** An encoder names the range when it refuses a value. */
async function qpRangeOf(codec: VideoCodec): Promise<[number, number]> {
  const refusal = await openEncoder(codec, { width: 16, height: 16, qp: -1 }).then(() => 'none', String);
  const range = /must be from (\d+) to (\d+)/.exec(refusal);
  if (!range) throw new Error(`${codec.title} does not state the range of qp; its error: ${refusal}`);
  return [Number(range[1]), Number(range[2])];
}

/** Options are refused up front with a typed error, or else the stream decodes to the encoder's reconstruction. */
export async function videoEncoder(codec: VideoCodec): Promise<Attempt> {
  const qpRange = await qpRangeOf(codec);
  const judge = judgeOf(codec);
  return async (random) => {
    const options = randomOptions(codec, qpRange, random);
    const shown: string[] = [];
    let instance: Encoder;
    try {
      instance = await openEncoder(codec, { ...options, onReconstruction: (frame) => shown.push(frameMd5(frame)) });
    } catch (error) {
      return Boolean(expectTyped(error));
    }
    const layout = { ...options, format: options.format ?? codec.formats[0], bitDepth: options.bitDepth ?? 8 };
    const [count, content] = [random.int(0, 6), random.pick(CONTENTS)];
    const frames = Array.from({ length: count }, (_, i) =>
      paint(createFrame({ ...layout, timestamp: 40_000 * i }), content, i),
    );
    const packets = [...frames.flatMap((frame) => instance.encode(frame)), ...instance.flush()];
    const decoded = await judge(packets, options, frames);
    if (packets.length !== count || shown.length !== count || decoded.join() !== shown.join()) {
      throw new Error(`the stream and the reconstruction differ with ${JSON.stringify(options)}`);
    }
    return false;
  };
}

function judgeOf(codec: VideoCodec): Judge {
  if (codec.decoder) return decodedBy(codec);
  return codec.name === 'av1' && findProgram('dav1d') ? decodedByDav1d : reconstructedOnOtherPath(codec);
}

function decodedBy(codec: VideoCodec): Judge {
  return async (packets, options) => {
    const decoder = (await codec.decoder?.({ ...options, codec: codec.name })) as Decoder;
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

/** With no decoder at hand, the SIMD path and the plain path are held to each other, in their packets too. */
function reconstructedOnOtherPath(codec: VideoCodec): Judge {
  return async (packets, options, source) => {
    const shown: string[] = [];
    const onReconstruction = (frame: Frame): void => void shown.push(frameMd5(frame));
    const other = await openEncoder(codec, { ...options, simd: options.simd === false, onReconstruction });
    const others = [...source.flatMap((frame) => other.encode(frame)), ...other.flush()];
    const [ours, theirs] = [packets, others].map((each) => each.map(({ data }) => md5(data)).join());
    if (ours !== theirs) throw new Error(`the two paths write different packets with ${JSON.stringify(options)}`);
    return shown;
  };
}
