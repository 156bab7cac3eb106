import type { Sink, VideoTrack } from '@x/containers/lazy';
import { invalidData, type AudioConfig, type CodecError, type Frame } from '@x/core';
import { checkpoints } from './abort';
import { DamageLog } from './damage';
import type { Media } from './input/media';
import { expectedFrames } from './input/selection';
import type { Job } from './job';
import { carriedFields, noteOmissions } from './output/fields';
import { keepsTimes } from './output/formats';
import { gridRate, onGrid } from './output/grid';
import { stillWriter } from './output/stills';
import { VideoWriter, type OnShown } from './output/video';
import type { FrameWriter } from './output/writer';
import { retagged } from './picture/colors';
import { planConversion } from './plan';
import { SoundFeed } from './sound/feed';
import { leaveOut } from './sound/plan';
import { Clock, DEFAULT_FRAME_RATE, measureSpacing, toRational } from './timing';

/** In microseconds: how far behind its pictures sound may lie in a file. RealMedia's does by up to about 2.3 s. */
const SOUND_LAG = 6e6;

/** The job's output, and the sink for its `reconstruction`. */
export interface Sinks {
  main: Sink;
  reconstruction?: Sink;
}

function frameWriter(job: Job, sink: Sink, audio?: AudioConfig, onShown?: OnShown): FrameWriter {
  if (job.format.still) return stillWriter(job, sink, onShown);
  const writer = new VideoWriter(job, sink, audio, onShown);
  return job.format.name === 'avi' ? onGrid(writer, job, job.source.frameRate ?? DEFAULT_FRAME_RATE) : writer;
}

/** The job's writer, which also writes the encoder's reconstruction if that is asked for. */
function openWriter(job: Job, sinks: Sinks, audio: AudioConfig | undefined): FrameWriter {
  const { reconstruction, resize } = job.options;
  if (!reconstruction || !sinks.reconstruction) return frameWriter(job, sinks.main, audio);
  const say: Job['say'] = (code, message) => job.say(code, `\`reconstruction\`: ${message}`);
  const source = resize ? { ...job.source, pixelAspect: undefined } : job.source;
  const second = frameWriter({ ...job, ...planConversion(reconstruction), source, say }, sinks.reconstruction);
  const shown: Frame[] = [];
  const first = frameWriter(job, sinks.main, audio, (frame) => shown.push(frame));
  const drain = async (): Promise<void> => {
    for (const frame of shown.splice(0)) await second.write(frame);
  };
  return {
    write: (frame) => first.write(frame).then(drain),
    writeAudio: first.writeAudio?.bind(first),
    finish: (end) =>
      first
        .finish(end)
        .then(drain)
        .then(() => second.finish(end)),
    close: () => first.close?.(),
  };
}

async function describeSource(media: Media, video: VideoTrack, job: Job): Promise<Job['source']> {
  const { format, options, say } = job;
  const { iccProfile } = media;
  if (iccProfile && format.name !== 'avif' && format.name !== 'png')
    say('color', `the ICC colour profile is dropped, as ${format.title} output has none; colours may shift`);
  const frameRate = options.frameRate === undefined ? video.frameRate : toRational(options.frameRate);
  const spacing =
    options.frameRate === undefined && keepsTimes(format) ? await measureSpacing(media) : { variableRate: false };
  const timing = format.timed
    ? { frameRate, variableRate: spacing.variableRate }
    : { frameRate: spacing.variableRate ? gridRate(frameRate ?? DEFAULT_FRAME_RATE, spacing) : frameRate };
  return { ...carriedFields(video, job, say), ...timing, frameCount: expectedFrames(video, options), iccProfile };
}

function openSound(media: Media, job: Job): Promise<SoundFeed | undefined> | undefined {
  const { frameRate, audio } = job.options;
  if (frameRate === undefined) return SoundFeed.create(media, job);
  return media.audio && audio !== false ? leaveOut(media.audio, job.say, '`frameRate` changes the speed') : undefined;
}

function nothingWritten({ options: { startFrame, startTime, endTime } }: Job, damage: DamageLog): CodecError {
  const timed = startTime || endTime ? 'there is no frame in that stretch of time' : undefined;
  const absent = startFrame ? `there is no frame ${startFrame}` : timed;
  return invalidData(`${(!damage.any && absent) || 'no frame could be read'}, so nothing was written`);
}

/** Writes the selected frames and their sound, and returns how many frames they were. */
export async function transcode(media: Media, job: Job, sinks: Sinks): Promise<number> {
  const { format, options, say } = job;
  const { startFrame, startTime, endTime = Infinity, signal, onProgress } = options;
  const video = media.video as VideoTrack;
  noteOmissions(media, [video, media.audio], say);
  job.source = await describeSource(media, video, job);
  const single = format.still && !options.sequence;
  const maxFrames = options.maxFrames ?? Infinity;
  const total = single ? 1 : (job.source.frameCount ?? Infinity);
  const sound = await openSound(media, job);
  const writer = openWriter(job, sinks, sound?.track.config);
  const rate = options.frameRate === undefined ? video.frameRate : job.source.frameRate;
  const clock = new Clock(rate ?? DEFAULT_FRAME_RATE, options.frameRate !== undefined);
  const checkpoint = checkpoints(signal);
  const damage = new DamageLog();
  let count = 0;
  /** Where the first frame that is not wanted begins, in the input. */
  let cut: number | undefined;
  const isFull = (): boolean => cut !== undefined || count === maxFrames || (!!single && count === 1);
  const onDamage = (error: CodecError): void => void (isFull() || damage.add(error));
  // Decoding in the workers would wait behind the encoder's long jobs.
  const request = { startFrame, startTime, onDamage, upright: true, reuseFrames: true, threaded: !job.codec };
  try {
    for await (const frame of media.frames({ ...request, ...sound?.listeners })) {
      await checkpoint();
      if (cut === undefined && (isFull() || frame.timestamp >= endTime)) {
        if (single && count < maxFrames && frame.timestamp < endTime)
          say(
            'frames',
            `${format.title} holds one picture, so only the first frame is written; \`sequence\` writes them all`,
          );
        clock.endAt((cut = frame.timestamp));
      }
      if (cut !== undefined) {
        if (count === 0 || !sound || sound.covers(cut) || frame.timestamp > cut + SOUND_LAG) break;
        continue;
      }
      if (count === 0) onProgress?.(0, 0);
      await writer.write(clock.retime(retagged(frame, options.colorSpace)));
      if (count === 0)
        sound?.begin(async (packet) => writer.writeAudio?.(packet), frame.timestamp, 0, !startFrame && !startTime);
      await sound?.advance(maxFrames === Infinity ? Math.max(frame.timestamp, endTime) : frame.timestamp);
      count++;
      onProgress?.(Math.min(1, count / total), count);
      // Only a file with times needs the next frame, to know how long this one lasts.
      if (count === maxFrames && !keepsTimes(format)) break;
    }
    for (const line of damage.lines()) say('damage', line);
    if (count === 0) throw nothingWritten(job, damage);
    if ((clock.uneven || clock.lastIsUneven) && !keepsTimes(format) && !single && !damage.any)
      say('timing', `the frame rate varies, which ${format.title} cannot record; each frame is written once`);
    await sound?.cut(cut ?? endTime);
    await sound?.finish();
    await writer.finish(clock.end);
    return count;
  } finally {
    writer.close?.();
    sound?.track.close?.();
  }
}
