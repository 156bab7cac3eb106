import type { VideoTrack } from '@x/containers/lazy';
import { invalidData, type CodecError, type Frame } from '@x/core';
import { checkpoints } from './abort';
import { DamageLog } from './damage';
import type { Media, SourceFrame } from './input/media';
import { expectedFrames } from './input/selection';
import type { Job } from './job';
import { carriedFields, noteOmissions } from './output/fields';
import { keepsTimes } from './output/formats';
import { gridRate } from './output/grid';
import { openWriter, type Sinks } from './output/open-writer';
import type { FrameWriter } from './output/writer';
import { retagged } from './picture/colors';
import { keptInfo, noteMergedInfo } from './picture/info';
import type { SegmentedJob } from './segments/segments';
import { suitsSegments } from './segments/suits';
import type { SoundFeed } from './sound/feed';
import { Clock, DEFAULT_FRAME_RATE, measureSpacing, toRational } from './timing';

/** In microseconds: how far behind its pictures sound may lie in a file. RealMedia's does by up to about 2.3 s. */
const SOUND_LAG = 6e6;

async function describeSource(media: Media, video: VideoTrack, job: Job): Promise<Job['source']> {
  const { format, options, say } = job;
  const { loops } = media;
  if (loops !== undefined && loops > 1 && !format.still && format.name !== 'avif')
    say('timing', `the animation plays once, as ${format.title} cannot record that it repeats`);
  // Pictures that are written one by one answer for themselves.
  const { iccProfile, exif, xmp } = format.still ? media : keptInfo(media, job);
  const frameRate = options.frameRate === undefined ? video.frameRate : toRational(options.frameRate);
  const spacing =
    options.frameRate === undefined && keepsTimes(format) ? await measureSpacing(media) : { variableRate: false };
  const timing = format.timed
    ? { frameRate, variableRate: spacing.variableRate }
    : { frameRate: spacing.variableRate ? gridRate(frameRate ?? DEFAULT_FRAME_RATE, spacing) : frameRate };
  const frameCount = expectedFrames(video, options);
  return { ...carriedFields(video, job, say), ...timing, frameCount, loops, iccProfile, exif, xmp };
}

function nothingWritten({ options: { startFrame, startTime, endTime } }: Job, damage: DamageLog): CodecError {
  const timed = startTime || endTime ? 'there is no frame in that stretch of time' : undefined;
  const absent = startFrame ? `there is no frame ${startFrame}` : timed;
  return invalidData(`${(!damage.any && absent) || 'no frame could be read'}, so nothing was written`);
}

/** Says what was lost of the frames and their timing, and fails if there were none. */
function conclude(job: Job, clock: Clock, damage: DamageLog, count: number): void {
  const { format, options, say } = job;
  for (const line of damage.lines()) say('damage', line);
  if (count === 0) throw nothingWritten(job, damage);
  const isOnePicture = format.still && !options.sequence;
  if (!keepsTimes(format) && (clock.uneven || clock.lastIsUneven) && !isOnePicture && !damage.any)
    say('timing', `the frame rate varies, which ${format.title} cannot record; each frame is written once`);
  if ((format.container === 'ivf' || format.container === 'realmedia') && clock.lastIsUneven)
    say('timing', `${format.title} does not tell players how long the last frame lasts`);
}

async function inSegments(work: Omit<SegmentedJob, 'damage'>): Promise<number | undefined> {
  const { media, job, clock } = work;
  if (!media.origin || !media.seekable || !suitsSegments(media, job)) return undefined;
  const damage = new DamageLog();
  const count = await (await import('./segments/segments')).convertInSegments({ ...work, damage }, media.origin);
  if (count !== undefined) conclude(job, clock, damage, count);
  return count;
}

/** One reading of the input, which hands the selected frames and their sound to a writer. */
class Pass {
  count = 0;
  private readonly damage = new DamageLog();
  /** The output holds one picture. */
  private readonly single: boolean;
  /** Where the first frame that is not wanted begins, in the input. */
  private cut: number | undefined;

  constructor(
    private readonly job: Job,
    private readonly clock: Clock,
    private readonly writer: FrameWriter,
    private readonly sound: SoundFeed | undefined,
  ) {
    this.single = Boolean(job.format.still && !job.options.sequence);
  }

  async run(media: Media): Promise<void> {
    const { job, sound } = this;
    const { startFrame, startTime, signal } = job.options;
    const checkpoint = checkpoints(signal);
    const onDamage = (error: CodecError): void => void (this.isFull || this.damage.add(error));
    // Decoding in the workers would wait behind the encoder's long jobs.
    const request = { startFrame, startTime, onDamage, upright: true, reuseFrames: true, threaded: !job.codec };
    for await (const frame of media.frames({ ...request, ...sound?.listeners })) {
      await checkpoint();
      if (this.cut === undefined) await this.take(frame, media);
      if (this.hasReadEnough(frame)) break;
    }
    await this.finish();
  }

  private get isFull(): boolean {
    return this.cut !== undefined || this.count === this.job.options.maxFrames || (this.single && this.count === 1);
  }

  private hasReadEnough({ timestamp }: Frame): boolean {
    const { cut, count, sound, job } = this;
    // Only a file with times needs the next frame, to know how long the last one lasts.
    if (cut === undefined) return count === job.options.maxFrames && !keepsTimes(job.format);
    return count === 0 || !sound || sound.covers(cut) || timestamp > cut + SOUND_LAG;
  }

  private async take(frame: SourceFrame, media: Media): Promise<void> {
    const { job, clock, writer, sound } = this;
    const { startFrame, startTime, maxFrames, endTime = Infinity, colorSpace, onProgress } = job.options;
    const { timestamp } = frame;
    if (this.isFull || timestamp >= endTime) {
      const advice = `${job.format.name === 'avif' ? '`animate` or ' : ''}\`sequence\` writes them all`;
      if (this.single && timestamp < endTime)
        job.say('frames', `${job.format.title} holds one picture, so only the first frame is written; ${advice}`);
      return clock.endAt((this.cut = timestamp));
    }
    if (this.count === 0) onProgress?.(0, 0);
    for (const omission of frame.info?.omissions ?? []) job.say('omission', `left out of the input: ${omission}`);
    if (frame.info && !job.format.still) noteMergedInfo(frame.info, media, job.say);
    await writer.write(clock.retime(retagged(frame, colorSpace)));
    if (++this.count === 1)
      sound?.begin(async (packet) => writer.writeAudio?.(packet), timestamp, 0, !startFrame && !startTime);
    await sound?.advance(maxFrames === undefined ? endTime : timestamp);
    const total = this.single ? 1 : (job.source.frameCount ?? Infinity);
    onProgress?.(Math.min(1, this.count / total), this.count);
  }

  private async finish(): Promise<void> {
    const { job, clock, damage, sound } = this;
    conclude(job, clock, damage, this.count);
    await sound?.cut(this.cut ?? job.options.endTime ?? Infinity);
    await sound?.finish();
    await this.writer.finish(clock.end);
  }
}

/** Writes the selected frames and their sound, and returns how many frames they were. */
export async function transcode(media: Media, job: Job, sinks: Sinks): Promise<number> {
  const video = media.video as VideoTrack;
  noteOmissions(media, [video, media.audio], job.say);
  job.source = await describeSource(media, video, job);
  const { frameRate } = job.options;
  const clock = new Clock(toRational(frameRate ?? video.frameRate ?? DEFAULT_FRAME_RATE), frameRate !== undefined);
  const sound = media.audio && (await (await import('./sound/feed')).SoundFeed.create(media, job));
  const writer = openWriter(job, sinks, sound?.track.config);
  try {
    const count = await inSegments({ media, job, clock, sound, sink: sinks.main });
    if (count !== undefined) return count;
    const pass = new Pass(job, clock, writer, sound);
    await pass.run(media);
    return pass.count;
  } finally {
    writer.close?.();
    sound?.track.close?.();
  }
}
