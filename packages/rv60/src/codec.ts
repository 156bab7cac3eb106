import type { VideoCodec } from '@x/core';

/** The descriptor of RealVideo 6, which loads its classes when they are asked for. */
export const rv60: VideoCodec = {
  type: 'video',
  name: 'rv60',
  title: 'RV60',
  formats: ['I420'],
  bitDepths: [8],
  sizeStep: 4,
  lossless: false,
  options: [],
  encodingCost: { fast: 80, balanced: 150, best: 400 },
  decoder: async (setup, pool) =>
    pool
      ? new (await import('./threads')).ThreadedRv60Decoder(setup, pool)
      : new (await import('./decoder')).Rv60Decoder(setup),
  encoder: async (options, pool) =>
    pool
      ? new (await import('./threads')).ThreadedRv60Encoder(options, pool)
      : new (await import('./encoder')).Rv60Encoder(options),
  services: async () => (await import('./threads')).services,
};
