import { takesVideo, type MediaMuxer, type Sink, type VideoConfig } from '@x/containers/lazy';
import { CodecError, invalidData, invalidOption } from '@x/core';
import { checkpoints } from '../abort';
import type { Input, Media } from '../input/media';
import { withMedia } from '../input/open';
import { listed, noteTaker } from '../notes';
import type { Converted, JoinOptions } from '../options';
import { writeTo } from '../output/destination';
import { noteDroppedFields, noteOmissions } from '../output/fields';
import { allFormats, cannotHold, type OutputFormat } from '../output/formats';
import { openMuxer } from '../output/muxer';
import { noteUntaggedColors } from '../picture/colors';
import { checkOutput } from '../plan';
import type { Platform } from '../platform';
import { SoundFeed } from '../sound/feed';
import type { SoundJob } from '../sound/plan';
import { DEFAULT_FRAME_RATE, frameMicroseconds, ROUNDING, snap } from '../timing';
import { examine, type Part } from './parts';

/** In microseconds. A header that claims more is that of a cut file. */
const LONGEST_HOLD = 10e6;
/** In microseconds: sound that outlasts its pictures by less is only the padding of its last frames. */
const PADDING = 100_000;

/** Opens a part for the length of `use`, and names it in errors. */
type InPart = <T>(index: number, use: (media: Media) => Promise<T>) => Promise<T>;

/** The track that the parts make together, unless they differ. */
function jointTrack(parts: Part[], names: string[], format: OutputFormat): VideoConfig {
  const [first] = parts;
  parts.forEach(({ facts }, i) => {
    const differences = Object.keys(facts)
      .filter((fact) => facts[fact] !== first.facts[fact] && !(fact === 'frame rate' && format.timed))
      .map((fact) => `${fact} (${facts[fact]}, not ${first.facts[fact] ?? 'none'})`);
    if (differences.length > 0) throw invalidData(`${names[i]} differs from ${names[0]} in ${listed(differences)}`);
  });
  const variableRate = parts.some(
    ({ video, facts }) => video.variableRate || facts['frame rate'] !== first.facts['frame rate'],
  );
  const video = { ...first.video, variableRate };
  // A codec that can be encoded goes into the same formats as in a conversion.
  const isEncoded = allFormats().some(({ codecs }) => codecs.includes(video.codec));
  const holds = ({ container, still, codecs }: OutputFormat): boolean =>
    !still && (isEncoded ? codecs.includes(video.codec) : !!container && takesVideo(container, video.codec));
  if (format.still) throw invalidOption(`${format.title} holds one picture, so nothing can be joined in it`);
  if (!holds(format)) throw cannotHold(format, video.codec, holds);
  return video;
}

/** Whether the output records how long a part's last frame lasts. Unless the part is the last, the next frame's time tells. */
function keepsLength({ container, timed }: OutputFormat, { codec }: VideoConfig, isLast: boolean): boolean {
  if (container === 'avi') return codec !== 'rv60';
  return !!timed && !(isLast && (container === 'ivf' || container === 'realmedia'));
}

class Joiner {
  frames = 0;
  /** Whether the latest part's last frame is longer or shorter than its rate says. */
  endsUnevenly = false;
  private time = 0;
  private readonly checkpoint: () => Promise<void>;

  constructor(
    private readonly muxer: MediaMuxer,
    private readonly sound: SoundFeed | undefined,
    private readonly job: SoundJob,
  ) {
    this.checkpoint = checkpoints(job.options.signal);
  }

  /** Appends a part, whose sound is cut to the length of its pictures unless it is the last. */
  async append({ container, demuxer, video }: Media, name: string, isLast: boolean): Promise<void> {
    const { muxer, sound, time: start } = this;
    const step = frameMicroseconds(video?.frameRate ?? DEFAULT_FRAME_RATE);
    let [latest, length] = [0, 0];
    let origin: number | undefined;
    if (this.frames > 0) await sound?.splice(start);
    for await (const packet of demuxer?.packets({ ...sound?.listeners }) ?? []) {
      if (packet.discard) throw invalidData('its edit list cuts between key frames, so it has to be converted first');
      if (origin === undefined) sound?.begin((each) => muxer.writeAudio(each), packet.timestamp, start, true);
      const elapsed = packet.timestamp - (origin ??= packet.timestamp);
      await muxer.write({ ...packet, timestamp: Math.round(start + elapsed) });
      // Without a container's rounding, which would add up over the parts.
      if (elapsed >= latest)
        [latest, length] = [elapsed, snap(snap(elapsed, step) + (snap(packet.duration, step) || step), step)];
      await sound?.advance(isLast ? Infinity : origin + latest);
      await this.checkpoint();
      this.frames++;
    }
    // RealMedia says how long its last frame lasts only by the length of the stream.
    const held = container === 'realmedia' ? (video?.duration ?? 0) - (origin ?? 0) - latest : 0;
    if (held > 0 && held < LONGEST_HOLD) length = snap(latest + held, step);
    const end = isLast ? Infinity : (origin ?? 0) + length;
    await sound?.cut(end);
    const excess = sound?.excess(end) ?? 0;
    if (excess > PADDING)
      this.job.say('sound', `${(excess / 1e6).toFixed(1)} s of sound after the last frame of ${name} are left out`);
    this.endsUnevenly = Math.abs(length - latest - step) > ROUNDING;
    this.time = start + length;
  }
}

async function joinParts(inPart: InPart, names: string[], job: SoundJob, sink: Sink): Promise<number> {
  const { format, options, say } = job;
  const parts: Part[] = [];
  for (const i of names.keys()) {
    await inPart(i, async (media) => {
      parts.push(await examine(media));
      noteOmissions(media, [media.video, media.audio], say);
    });
  }
  const video = jointTrack(parts, names, format);
  noteDroppedFields(format, video, say);
  noteUntaggedColors(format, video, say);
  if (video.variableRate && !format.timed)
    say('timing', `the frame rate varies, which ${format.title} cannot record, so the timing changes`);
  const odd = options.audio === false ? -1 : parts.findIndex(({ sound }) => sound !== parts[0].sound);
  if (odd >= 0) say('sound', `the sound is left out, as that of ${names[odd]} differs from that of ${names[0]}`);
  const sound = odd >= 0 ? undefined : await inPart(0, (media) => SoundFeed.create(media, job));
  try {
    const muxer = await openMuxer(format, sink, video, sound?.track.config);
    const joiner = new Joiner(muxer, sound, job);
    for (const i of names.keys()) {
      const isLast = i === names.length - 1;
      await inPart(i, (media) => joiner.append(media, names[i], isLast));
      if (joiner.endsUnevenly && !keepsLength(format, video, isLast))
        say('timing', `${format.title} does not tell players how long the last frame of ${names[i]} lasts`);
      options.onProgress?.((i + 1) / names.length, joiner.frames);
    }
    await sound?.finish();
    await muxer.finish();
    return joiner.frames;
  } finally {
    sound?.track.close?.();
  }
}

export async function joinOn(
  platform: Platform,
  inputs: readonly (Input | Media)[],
  options: JoinOptions,
): Promise<Converted> {
  if (!(inputs instanceof Array) || inputs.length === 0) throw invalidOption('join takes an array of files');
  const format = checkOutput(options);
  const [notes, say] = noteTaker(options.onNote);
  const names = inputs.map((input, i) => (typeof input === 'string' ? input : `part ${i + 1}`));
  const inPart: InPart = (index, use) =>
    withMedia(platform, inputs[index], options, use).catch((error: unknown) => {
      if (!(error instanceof CodecError)) throw error;
      throw new CodecError(error.code, `${names[index]}: ${error.message}`, { cause: error });
    });
  let frames = 0;
  const bytes = await writeTo(options, async (sink) => {
    frames = await joinParts(inPart, names, { format, options, say }, sink);
  });
  return { bytes, frames, notes };
}
