import type { AudioConfig, Limits } from '@x/core';
import { aacConfig } from '../audio/aac';
import { sampleFormatOf } from '../audio/pcm';
import { audioTrack } from '../audio/track';
import { parseWaveFormat } from '../audio/wave-format';
import { latin1 } from '../bytes';
import { codecName } from '../codec-tags';
import { unlessDamaged } from '../damage';
import { codecSetup, parseBitmapInfo } from '../raw/dib';
import { uncompressed, uncompressedBitmap, type Uncompressed } from '../raw/uncompressed';
import { parseRealAudio, realAudio1, type RealAudio } from '../realaudio/header';
import { parseRealVideo } from '../realmedia/video-header';
import { defined } from '../shape';
import { nearestFrameRate } from '../time';
import type { Track, VideoTrack } from '../types';
import { AUDIO, Id, VFW_CODEC_ID, VIDEO, type Element } from './ebml';
import { parseEncodings, type Encoding } from './encodings';
import { parsePicture } from './picture';

/** Old files name AAC's object type in the codec ID, from 1 on. */
const AAC_PROFILES = ['MAIN', 'LC', 'SSR', 'LTP'];

export interface MatroskaTrack extends Encoding {
  track: Track;
  number: number | undefined;
  /** What to take off its blocks' times, in microseconds. */
  delay: number;
  realAudio?: RealAudio;
}

function parseAudio(entry: Element, codecId: string, setup: Uint8Array): AudioConfig {
  if (codecId === 'A_MS/ACM') return parseWaveFormat(setup).config;
  const audio = entry.child(Id.Audio);
  const [sampleRate, numberOfChannels] = [audio.float(Id.SamplingFrequency) ?? 8000, audio.uint(Id.Channels) ?? 1];
  const codec = codecId.startsWith('A_AAC') ? 'aac' : codecName(codecId);
  const config: AudioConfig = { codec, sampleRate, numberOfChannels, description: setup };
  if (codec === 'aac' && setup.length === 0) {
    config.description = aacConfig(AAC_PROFILES.indexOf(codecId.split('/')[2]) + 1 || 2, sampleRate, numberOfChannels);
  }
  if (codec === 'pcm') {
    const bits = audio.uint(Id.BitDepth) ?? 16;
    config.sampleFormat = sampleFormatOf(
      codecId.includes('FLOAT') ? 'f' : bits > 8 ? 's' : 'u',
      bits,
      codecId.endsWith('BIG'),
    );
  }
  return config;
}

function parseVideo(entry: Element, codecId: string, setup: Uint8Array, limits?: Limits): [VideoTrack, Uncompressed?] {
  const video = entry.child(Id.Video);
  const picture = parsePicture(video);
  let [codec, raw]: [string, Uncompressed?] = [codecName(codecId)];
  let description = setup.length > 0 ? setup : undefined;
  if (codecId === VFW_CODEC_ID) {
    const info = parseBitmapInfo(setup);
    raw = unlessDamaged(() => uncompressedBitmap({ ...info, width: picture.width, height: picture.height }, limits));
    [codec, description] = [codecName(info.fourcc ?? 'rawvideo'), raw ? undefined : codecSetup(setup)];
  } else if (codecId === 'V_UNCOMPRESSED') {
    raw = uncompressed(latin1(video.child(Id.UncompressedFourCc).body.subarray(0, 4)), picture, limits);
  } else if (codecId === 'V_QUICKTIME') {
    [codec, description] = [codecName(latin1(setup.subarray(4, 8))), undefined];
    raw = uncompressed(latin1(setup.subarray(4, 8)), picture, limits);
  } else if (codecId.startsWith('V_REAL/')) description = unlessDamaged(() => parseRealVideo(setup).description);
  const nanoseconds = entry.uint(Id.DefaultDuration);
  const frameRate = nanoseconds ? nearestFrameRate(1e9 / nanoseconds) : undefined;
  return [{ ...picture, type: 'video', codec, ...defined({ description }), frameRate, ...raw?.track }, raw];
}

export async function parseTrack(entry: Element, limits?: Limits): Promise<MatroskaTrack> {
  const [codecId, type] = [entry.text(Id.CodecId), entry.uint(Id.TrackType)];
  const described = {
    track: { type: type === AUDIO ? 'audio' : 'other', codec: codecName(codecId) } as Track,
    number: entry.uint(Id.TrackNumber),
    delay: 0,
  };
  if (type !== AUDIO && type !== VIDEO) return described;
  const [encoding, setup] = await parseEncodings(entry, limits);
  // Opus keeps its delay in its own header too, and decoders take it from there.
  const common = {
    ...described,
    ...encoding,
    delay: codecId === 'A_OPUS' ? 0 : (entry.uint(Id.CodecDelay) ?? 0) / 1000,
  };
  if (type === VIDEO) {
    const [track, raw] = parseVideo(entry, codecId, setup, limits);
    const { unpack = (data) => data } = encoding;
    return raw ? { ...common, track, unpack: async (data) => raw.unpack(await unpack(data)) } : { ...common, track };
  }
  if (codecId.startsWith('A_REAL/') && !encoding.refusal) {
    const realAudio = codecId === 'A_REAL/14_4' ? realAudio1() : parseRealAudio(setup);
    return { ...common, track: realAudio.track, realAudio };
  }
  const config = unlessDamaged(() => parseAudio(entry, codecId, setup));
  return config ? { ...common, track: audioTrack(config, { readable: !encoding.refusal }) } : described;
}
