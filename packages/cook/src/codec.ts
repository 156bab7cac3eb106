import type { AudioCodec } from '@x/core';

/** The descriptor of Cook, which loads its decoder when it is asked for. */
export const cook: AudioCodec = {
  type: 'audio',
  name: 'cook',
  title: 'Cook',
  decoder: async (setup) => new (await import('./decoder')).CookDecoder(setup),
};
