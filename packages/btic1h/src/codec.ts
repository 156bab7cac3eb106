import type { VideoCodec } from '@x/core';

/** The descriptor of BTIC1H, which loads its classes when they are asked for. */
export const btic1h: VideoCodec = {
  type: 'video',
  name: 'btic1h',
  title: 'BTIC1H',
  formats: ['RGBA'],
  bitDepths: [8],
  sizeStep: 1,
  lossless: false,
  options: ['colorTransform', 'alpha', 'sliceRows', 'rangeCoding', 'mipmaps', 'miniMode'],
  encodingCost: { fast: 25, balanced: 100, best: 100 },
  unthreadedPresets: ['fast'],
  decoder: async (setup, pool) =>
    pool
      ? new (await import('./threads')).ThreadedBtic1hDecoder(setup, pool)
      : new (await import('./decoder')).Btic1hDecoder(setup),
  encoder: async (options, pool) =>
    pool
      ? new (await import('./threads')).ThreadedBtic1hEncoder(options, pool)
      : new (await import('./encoder')).Btic1hEncoder(options),
  services: async () => (await import('./threads')).services,
};
