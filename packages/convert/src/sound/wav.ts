import { WavMuxer, type Sink } from '@x/containers/lazy';
import { invalidData, invalidOption, unsupported } from '@x/core';
import { checkpoints } from '../abort';
import { codecTitle } from '../codecs';
import { DamageLog } from '../damage';
import type { Media, Selection } from '../input/media';
import type { Job } from '../job';
import { frameMicroseconds } from '../timing';
import { keepers } from './plan';

/** A selection in times alone. Frames are counted at the video's nominal rate. */
function timesOf({ video }: Media, selection: Selection): { startTime?: number; endTime: number } {
  const { startFrame, startTime, maxFrames = Infinity, endTime = Infinity } = selection;
  if (startFrame === undefined && maxFrames === Infinity) return { startTime, endTime };
  if (!video?.frameRate) throw invalidOption('there are no frames to count; use `startTime` and `endTime`');
  const step = frameMicroseconds(video.frameRate);
  const start = startTime ?? (startFrame ?? 0) * step;
  return { startTime: start, endTime: Math.min(endTime, start + maxFrames * step) };
}

/** Writes the sound alone, at its own rate and channels. */
export async function writeWav(media: Media, { options, say }: Job, sink: Sink): Promise<void> {
  const { audio, audioCodec } = media;
  if (audio && !audioCodec)
    throw unsupported(`its sound is ${codecTitle(audio.codec)}, which xcodec does not decode; ${keepers(media)}`);
  const damage = new DamageLog();
  const checkpoint = checkpoints(options.signal);
  const times = timesOf(media, options);
  const { startTime = 0, endTime } = times;
  const length = Math.min(endTime, audio?.duration || Infinity) - startTime;
  let muxer: WavMuxer | undefined;
  if (/24|32|64/.test(audio?.sampleFormat ?? '')) say('bit-depth', 'the sound is reduced to 16 bits');
  for await (const samples of media.sound({ ...times, onDamage: damage.add })) {
    await (muxer ??= new WavMuxer(sink, samples)).write(samples);
    options.onProgress?.(Math.max(0, Math.min(1, (samples.timestamp - startTime) / length)), 0);
    await checkpoint();
  }
  for (const line of damage.lines()) say('damage', line);
  if (!muxer)
    throw invalidData(
      `${startTime ? 'there is no sound from that time on' : 'no sound could be read'}, so nothing was written`,
    );
  await muxer.finish();
}
