// AAC's AudioSpecificConfig (docs/realaudio.md, 4.1).

export const AAC_RATES = [96000, 88200, 64000, 48000, 44100, 32000, 24000, 22050, 16000, 12000, 11025, 8000, 7350];

function configBytes(objectType: number, rateIndex: number, channels: number): Uint8Array {
  return Uint8Array.of((objectType << 3) | (rateIndex >> 1), (rateIndex << 7) | (channels << 3));
}

/** For a track that states its profile, rate and channels instead. */
export function aacConfig(objectType: number, sampleRate: number, channels: number): Uint8Array | undefined {
  const index = AAC_RATES.indexOf(sampleRate);
  return index < 0 ? undefined : configBytes(objectType, index, Math.min(channels, 7));
}

export function aacConfigFromAdts(header: Uint8Array): Uint8Array {
  return configBytes((header[2] >> 6) + 1, (header[2] >> 2) & 15, ((header[2] & 1) << 2) | (header[3] >> 6));
}

/** The core's rate, at which a frame has 1024 samples, and the channels, where the configuration names them. */
export function parseAacConfig(config: Uint8Array = new Uint8Array()): { coreRate?: number; channels?: number } {
  if (config.length < 2 || config[0] >> 3 === 31) return {};
  const coreRate = AAC_RATES.at(((config[0] & 7) << 1) | (config[1] >> 7));
  return coreRate ? { coreRate, channels: [undefined, 1, 2, 3, 4, 5, 6, 8][(config[1] >> 3) & 15] } : {};
}
