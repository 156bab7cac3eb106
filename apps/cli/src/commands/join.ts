import { describeAv1, type Muxer, type VideoConfig } from '@x/containers';
import type { Packet } from '@x/core';
import { DEFAULT_FRAME_RATE, frameMicroseconds, hasVariableRate } from '../convert/timing';
import { about, Failure, usageError } from '../failure';
import type { ConvertFlags } from '../flags';
import type { Input } from '../input/input';
import { withInput } from '../input/open';
import { Staging } from '../output/staging';
import { targetFor } from '../output/targets';
import { byteSize, plural, say } from '../terminal';

interface Part {
  video: VideoConfig;
  /** What must be the same in all parts. */
  signature: string;
}

async function* packetsOf({ demuxer }: Input): AsyncGenerator<Packet, void> {
  if (demuxer) yield* demuxer.packets();
}

async function examine(input: Input): Promise<Part> {
  const { name, video } = input;
  const first = input.seekable ? (await packetsOf(input).next()).value : undefined;
  if (!video || !first) throw new Failure(`${name} is not a video file with frames`);
  if (!first.key) throw new Failure(`${name} does not start with a key frame`);
  let layout: Partial<VideoConfig> = video.codec === 'av1' ? describeAv1(first.data).layout : video;
  // Snow says its pixel format only in its frames.
  if (video.codec === 'snow') layout = (await input.frames({ onDamage: () => undefined }).next()).value ?? video;
  const { format = '', bitDepth = 8, colorSpace } = layout;
  const fps = video.frameRate ? `at ${+(1e6 / frameMicroseconds(video.frameRate)).toFixed(2)} fps` : '';
  const facts = [
    video.codec,
    `${video.width}x${video.height}`,
    `${bitDepth}-bit`,
    format,
    colorSpace?.fullRange && 'full range',
    fps,
  ];
  return {
    video: { ...video, variableRate: await hasVariableRate(input) },
    signature: facts.filter(Boolean).join(' '),
  };
}

/** Appends a part whose first frame is to be shown at `start`, and returns when its last frame ends. */
async function append(
  muxer: Muxer,
  input: Input,
  start: number,
  step: number,
): Promise<{ end: number; frames: number }> {
  let origin: number | undefined;
  let [last, frames] = [0, 0];
  for await (const packet of packetsOf(input)) {
    const elapsed = packet.timestamp - (origin ??= packet.timestamp);
    await muxer.write({ ...packet, timestamp: Math.round(start + elapsed) });
    last = Math.max(last, elapsed);
    frames++;
  }
  // Whole frames, so that a container's rounding does not add up over the parts.
  return { end: start + step * (Math.round(last / step) + 1), frames };
}

export async function join(paths: string[], output: string, flags: ConvertFlags): Promise<void> {
  const parts: Part[] = [];
  const inPart = <T>(path: string, use: (input: Input) => Promise<T>): Promise<T> =>
    withInput(path, flags, (input) => about(path, () => use(input)));
  for (const path of paths) {
    const part = await inPart(path, async (input) => {
      if (input.tracks.length > 1 && !flags.quiet) say(`${path}: only its video is joined; other tracks are left out`);
      return examine(input);
    });
    if (parts.push(part) > 1 && part.signature !== parts[0].signature) {
      throw new Failure(`${path} is ${part.signature}, but ${paths[0]} is ${parts[0].signature}`);
    }
  }
  const video = { ...parts[0].video, variableRate: parts.some((part) => part.video.variableRate) };
  const target = targetFor(output, video.codec);
  const Muxer = target.still ? undefined : await target.muxer?.();
  if (!Muxer) throw usageError(`${target.title} holds one picture, so nothing can be joined in it`);
  const step = frameMicroseconds(video.frameRate ?? DEFAULT_FRAME_RATE);
  const staging = new Staging(paths, flags.overwrite);
  let [time, frames] = [0, 0];
  await staging.run(async () => {
    const file = await staging.create(output);
    const muxer = new Muxer(file, video);
    for (const path of paths) {
      const part = await inPart(path, (input) => append(muxer, input, time, step));
      [time, frames] = [part.end, frames + part.frames];
    }
    await muxer.finish();
    await file.close();
  });
  if (!flags.quiet)
    say(`wrote ${output}: ${plural(frames, 'frame')} from ${plural(paths.length, 'part')}, ${byteSize(staging.bytes)}`);
}
