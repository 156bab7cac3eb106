// WAVEFORMATEX, as AVI, WAV and Matroska's ACM tracks carry it (docs/realaudio.md, 7.1).
import type { AudioConfig } from '@x/core';
import { littleReader } from '../bytes';
import { codecName } from '../codec-tags';
import { sampleFormatOf } from './pcm';
import { flacDescription } from './xiph';

export const WaveTag = { Pcm: 1, Float: 3, Adts: 0x1600, Extensible: 0xfffe } as const;

/** The codecs whose extra bytes are the setup that other containers hold too. */
const WITH_SETUP = ['aac', 'vorbis', 'opus', 'flac'];

export function setupOf(codec: string, extra: Uint8Array): Uint8Array | undefined {
  if (!WITH_SETUP.includes(codec) || extra.length === 0) return undefined;
  return codec === 'flac' ? flacDescription(extra) : extra;
}

export function parseWaveFormat(bytes: Uint8Array): { config: AudioConfig; blockAlign: number } {
  const reader = littleReader(bytes, 'the wave format');
  let tag = reader.u16();
  const [numberOfChannels, sampleRate] = [reader.u16(), reader.u32()];
  const blockAlign = reader.remaining >= 6 ? reader.skip(4).u16() : 0;
  const bits = reader.remaining >= 2 ? reader.u16() : 8;
  let extra = reader.bytes(reader.remaining >= 2 ? Math.min(reader.u16(), reader.remaining) : 0);
  if (tag === WaveTag.Extensible && extra.length >= 22) [tag, extra] = [extra[6] + 256 * extra[7], extra.subarray(22)];
  const codec = codecName(`0x${tag.toString(16)}`);
  const kind = tag === WaveTag.Float ? 'f' : bits > 8 ? 's' : 'u';
  const sampleFormat = codec === 'pcm' ? sampleFormatOf(kind, 8 * Math.ceil(bits / 8)) : undefined;
  const description = tag === WaveTag.Adts ? undefined : setupOf(codec, extra);
  return { config: { codec, sampleRate, numberOfChannels, sampleFormat, description }, blockAlign };
}
