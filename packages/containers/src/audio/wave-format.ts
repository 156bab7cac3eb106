// WAVEFORMATEX, as AVI, WAV and Matroska's ACM tracks carry it (docs/realaudio.md, 7.1).
import type { AudioConfig } from '@x/core';
import { littleReader, littleWriter } from '../bytes';
import { codecName } from '../codec-tags';
import { pcmFrameBytes, sampleBits, sampleFormatOf } from './pcm';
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

const TAGS: Record<string, number | undefined> = { alaw: 6, ulaw: 7, mp2: 0x50, mp3: 0x55, ac3: 0x2000 };
/** The usual speakers for 1 to 8 channels. */
const SPEAKER_MASKS = [0x4, 0x3, 0x7, 0x33, 0x37, 0x3f, 0x70f, 0x63f];
/** What follows the tag in the GUID of an extensible format. */
const GUID_TAIL = '\0\0\0\0\x10\0\x80\0\0\xaa\0\x38\x9b\x71';

/** Coded sound must give its `blockAlign` and `bytesPerSecond`, which PCM's format implies. */
export function waveFormatBytes(
  config: AudioConfig,
  blockAlign = pcmFrameBytes(config),
  bytesPerSecond = blockAlign * config.sampleRate,
): Uint8Array {
  const { codec, sampleRate, numberOfChannels: channels, sampleFormat } = config;
  const [tag, bits] = [
    TAGS[codec] ?? (sampleFormat?.startsWith('f') ? WaveTag.Float : WaveTag.Pcm),
    sampleBits(config),
  ];
  const isExtensible = codec === 'pcm' && (channels > 2 || bits > 16);
  const writer = littleWriter()
    .u16(isExtensible ? WaveTag.Extensible : tag)
    .u16(channels)
    .u32(sampleRate);
  writer.u32(Math.round(bytesPerSecond)).u16(blockAlign).u16(bits);
  if (isExtensible)
    writer
      .u16(22)
      .u16(bits)
      .u32(SPEAKER_MASKS[channels - 1] ?? 0)
      .u16(tag)
      .latin1(GUID_TAIL);
  // Windows wants MPEGLAYER3WAVEFORMAT: its ID, no padding flag, a block size, one frame a block, and the usual delay.
  else if (codec === 'mp3') writer.u16(12).u16(1).u32(2).u16(blockAlign).u16(1).u16(1393);
  else if (codec !== 'pcm') writer.u16(0);
  return writer.finish();
}
