import type { VideoCodec } from '@x/core';

/** The descriptor of AV1, which loads its classes when they are asked for. */
export const av1: VideoCodec = {
  type: 'video',
  name: 'av1',
  title: 'AV1',
  formats: ['I420', 'I444', 'I400'],
  bitDepths: [8, 10],
  sizeStep: 1,
  lossless: true,
  options: ['alpha', 'alphaQuality', 'tune'],
  encodingCost: { fast: 50, balanced: 150, best: 500 },
  encoder: async (options, pool) =>
    pool
      ? new (await import('./threads')).ThreadedAv1Encoder(options, pool)
      : new (await import('./encoder')).Av1Encoder(options),
  services: async () => (await import('./threads')).services,
};
