// Decides what becomes of the sound: it is copied if the output takes its codec, else encoded as Opus, else left out.
import { takesAudio, type AudioTrack } from '@x/containers/lazy';
import type { AudioConfig } from '@x/core';
import { codecTitle } from '../codecs';
import type { Media } from '../input/media';
import { listed, type Say } from '../notes';
import type { ConvertOptions, JoinOptions } from '../options';
import { extensions, type OutputFormat } from '../output/formats';
import { FrameCopy } from './copy';
import { PcmCopy } from './copy-pcm';
import { pcmCodec, type AnyAudioDecoder } from './decode';
import type { SoundTrack } from './track';

/** Stands for the Opus that we would write, when asking what a container takes. */
const OPUS: AudioConfig = { codec: 'opus', sampleRate: 48_000, numberOfChannels: 2, description: new Uint8Array(19) };

export interface SoundJob {
  format: OutputFormat;
  options: JoinOptions & Pick<ConvertOptions, 'frameRate'>;
  say: Say;
}

const takes = ({ container }: OutputFormat, audio: AudioConfig): boolean => !!container && takesAudio(container, audio);

function leaveOut(audio: AudioTrack, say: Say, why: string): undefined {
  say('sound', `the audio track (${codecTitle(audio.codec)}) is left out, as ${why}`);
}

export function keepsSound(format: OutputFormat, { audio, audioCodec }: Media): boolean {
  return !audio || takes(format, audio) || (!!audioCodec && (format.name === 'wav' || takes(format, OPUS)));
}

/** Names the outputs that would keep a file's sound. */
export function keepers(media: Media): string {
  const names = extensions((each) => keepsSound(each, media) && !['rm', 'rmvb'].includes(each.name));
  return names.length > 0 ? `${listed(names, 'or')} would keep it` : 'no output can keep it';
}

export async function planSound(
  media: Media,
  job: SoundJob,
  onDamage: (time: number, reason: string) => void,
): Promise<SoundTrack | undefined> {
  const { audio, audioCodec } = media;
  const { format, options, say } = job;
  if (!audio || options.audio === false) return undefined;
  if (options.frameRate) return leaveOut(audio, say, '`frameRate` changes the speed');
  if (format.still) return leaveOut(audio, say, `${format.title} holds only a picture`);
  const { audioBitrate: bitrate, simd } = options;
  const title = codecTitle(audio.codec);
  const canEncode = audioCodec && takes(format, OPUS);
  if (takes(format, audio) && !(bitrate && canEncode)) {
    if (bitrate) say('sound', `the ${title} sound is copied, so \`audioBitrate\` has no effect`);
    if (format.name === 'mp4' && audio.codec === 'pcm')
      say('sound', 'the PCM sound is copied, and not every player reads that in MP4; `audioBitrate` makes it Opus');
    return pcmCodec(audio.codec) ? new PcmCopy(audio) : new FrameCopy(audio, format, say);
  }
  if (!canEncode) {
    const undecoded = takes(format, OPUS) ? ' and xcodec does not decode it' : '';
    return leaveOut(audio, say, `${format.title} cannot hold it${undecoded}; ${keepers(media)}`);
  }
  try {
    const makeDecoder = (): Promise<AnyAudioDecoder> => audioCodec.decoder({ ...audio, simd });
    const track = await (await import('./opus')).opusTrack({ input: audio, bitrate, makeDecoder, onDamage });
    const mixed = audio.numberOfChannels > 2 ? `mixed down from ${audio.numberOfChannels} channels to 2 and ` : '';
    say('sound', `the ${title} sound is ${mixed}encoded as Opus`);
    return track;
  } catch (error) {
    // Such as a damaged setup, or a page that forbids WebAssembly. Neither is a reason to lose the picture too.
    return leaveOut(audio, say, `it cannot be converted: ${(error as Error).message}`);
  }
}
