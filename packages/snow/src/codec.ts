import type { VideoCodec } from '@x/core';

/** The descriptor of Snow, which loads its classes when they are asked for. */
export const snow: VideoCodec = {
  type: 'video',
  name: 'snow',
  title: 'Snow',
  formats: ['I420', 'I444', 'I410', 'I400'],
  bitDepths: [8],
  sizeStep: 1,
  lossless: true,
  options: [
    'wavelet',
    'references',
    'quarterSample',
    'blockMatching',
    'overlapPasses',
    'sparseOverlap',
    'splitBlocks',
    'quantiserPasses',
  ],
  encodingCost: { fast: 40, balanced: 60, best: 250 },
  decoder: async (setup) => new (await import('./decoder')).SnowDecoder(setup),
  encoder: async (options, pool) =>
    pool
      ? new (await import('./threads')).ThreadedSnowEncoder(options, pool)
      : new (await import('./encoder')).SnowEncoder(options),
  services: async () => (await import('./threads')).services,
};
