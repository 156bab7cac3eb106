import type { VideoCodec } from '@x/core';

/** The descriptor of RealVideo 4, which loads its classes when they are asked for. */
export const rv40: VideoCodec = {
  type: 'video',
  name: 'rv40',
  title: 'RV40',
  formats: ['I420'],
  bitDepths: [8],
  sizeStep: 4,
  lossless: false,
  options: [],
  decoder: async (setup, pool) =>
    pool
      ? new (await import('./threads')).ThreadedRv40Decoder(setup, pool)
      : new (await import('./decoder')).Rv40Decoder(setup),
  services: async () => (await import('./threads')).services,
};

/** The descriptor of RealVideo 3. It has the same classes, and its workers serve those of {@link rv40}. */
export const rv30: VideoCodec = { ...rv40, name: 'rv30', title: 'RV30' };
