import type { VideoTrack } from '@x/containers';
import type {
  AsyncDecoder,
  AsyncEncoder,
  Decoder,
  Encoder,
  EncoderOptions,
  PixelFormat,
  Service,
  WorkerPool,
} from '@x/core';
import type { CodecName, ReadFlags } from './flags';

type DecoderSetup = VideoTrack & Pick<EncoderOptions, 'simd' | 'limits'> & { reuseFrames: boolean };

/** What the command line knows of a codec. With a pool, it may use worker threads. */
export interface Codec {
  title: string;
  /** The pixel formats that its encoder takes, the usual one first. */
  formats: PixelFormat[];
  maxBitDepth: number;
  /** Its sizes are multiples of this. */
  sizeStep: number;
  /** The options of its own, for `--set`. */
  settings: string[];
  decoder?(options: DecoderSetup, pool?: WorkerPool): Promise<Decoder | AsyncDecoder>;
  encoder(options: EncoderOptions, pool?: WorkerPool): Promise<Encoder | AsyncEncoder>;
  services(): Promise<Service[]>;
}

export const CODECS: Record<CodecName, Codec> = {
  snow: {
    title: 'Snow',
    formats: ['I420', 'I444', 'I410', 'I400'],
    maxBitDepth: 8,
    sizeStep: 1,
    settings: [
      'wavelet',
      'references',
      'quarterSample',
      'blockMatching',
      'overlapPasses',
      'sparseOverlap',
      'splitBlocks',
      'quantiserPasses',
    ],
    decoder: async (options) => new (await import('@x/snow/decoder')).SnowDecoder(options),
    encoder: async (options, pool) =>
      pool
        ? new (await import('@x/snow/threads')).ThreadedSnowEncoder(options, pool)
        : new (await import('@x/snow/encoder')).SnowEncoder(options),
    services: async () => (await import('@x/snow/threads')).services,
  },
  rv60: {
    title: 'RV60',
    formats: ['I420'],
    maxBitDepth: 8,
    sizeStep: 4,
    settings: [],
    decoder: async (options, pool) =>
      pool
        ? new (await import('@x/rv60/threads')).ThreadedRv60Decoder(options, pool)
        : new (await import('@x/rv60/decoder')).Rv60Decoder(options),
    encoder: async (options, pool) =>
      pool
        ? new (await import('@x/rv60/threads')).ThreadedRv60Encoder(options, pool)
        : new (await import('@x/rv60/encoder')).Rv60Encoder(options),
    services: async () => (await import('@x/rv60/threads')).services,
  },
  btic1h: {
    title: 'BTIC1H',
    formats: ['RGBA'],
    settings: ['colorTransform', 'alpha', 'sliceRows', 'rangeCoding', 'mipmaps', 'miniMode'],
    maxBitDepth: 8,
    sizeStep: 1,
    decoder: async (options, pool) =>
      pool
        ? new (await import('@x/btic1h/threads')).ThreadedBtic1hDecoder(options, pool)
        : new (await import('@x/btic1h/decoder')).Btic1hDecoder(options),
    encoder: async (options, pool) =>
      pool
        ? new (await import('@x/btic1h/threads')).ThreadedBtic1hEncoder(options, pool)
        : new (await import('@x/btic1h/encoder')).Btic1hEncoder(options),
    services: async () => (await import('@x/btic1h/threads')).services,
  },
  av1: {
    title: 'AV1',
    formats: ['I420', 'I444', 'I400'],
    maxBitDepth: 10,
    settings: ['alpha', 'alphaQuality'],
    sizeStep: 1,
    encoder: async (options, pool) =>
      pool
        ? new (await import('@x/av1-min/threads')).ThreadedAv1Encoder(options, pool)
        : new (await import('@x/av1-min/encoder')).Av1Encoder(options),
    services: async () => (await import('@x/av1-min/threads')).services,
  },
};

export function findCodec(name: string): Codec | undefined {
  return Object.hasOwn(CODECS, name) ? CODECS[name as CodecName] : undefined;
}

/** The options that every codec takes from the common flags. */
export function commonOptions({
  simd,
  maxSide,
  maxPixels,
  maxPacketBytes,
}: ReadFlags): Pick<EncoderOptions, 'simd' | 'limits'> {
  return { simd, limits: { maxSide, maxPixels, maxPacketBytes } };
}
