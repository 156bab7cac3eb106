import type { AudioConfig } from '@x/core';
import { defined } from '../shape';
import type { AudioTrack, OtherTrack } from '../types';
import { pcmFrameBytes } from './pcm';

const MAX_CHANNELS = 64;
const MAX_SAMPLE_RATE = 2 ** 20;

export function isUsable(config: AudioConfig): boolean {
  const { codec, sampleRate, numberOfChannels: channels } = config;
  if (!(sampleRate >= 1 && sampleRate <= MAX_SAMPLE_RATE && channels >= 1 && channels <= MAX_CHANNELS)) return false;
  return codec !== 'pcm' || pcmFrameBytes(config) > 0;
}

/** The track for a configuration. One that makes no sense is only described, since sound must not cost the video. */
export function audioTrack(config: AudioConfig, { readable = true, duration = 0 } = {}): AudioTrack | OtherTrack {
  const { codec, sampleRate, numberOfChannels: channels } = config;
  if (!readable || !isUsable(config)) return { type: 'audio', codec, sampleRate, channels };
  const description = config.description?.length ? config.description : undefined;
  return defined({ type: 'audio', ...config, description, channels, duration: Math.round(duration) || undefined });
}
