import type { VideoTrack } from '@x/containers/lazy';
import { CodecError, createFrame, packFrame, type Frame } from '@x/core';
import { bitDepthOf, decodePixels, type Picture } from './pixels';
import type { Apng } from './apng';

/** sharp starts from the first frame at every call, so it is asked for as many as fit in this. */
const RUN_BYTES = 2 ** 26;

type OnDamage = (error: CodecError) => void;

export interface Animation {
  /** How often it plays. */
  loops: number;
  timing: Pick<VideoTrack, 'frameCount' | 'frameRate' | 'variableRate' | 'duration'>;
  frames(onDamage: OnDamage): AsyncGenerator<Frame>;
}

/** In microseconds. Browsers show a frame of 10 ms or less for 100, and files count on that. */
const durationOf = (milliseconds: number): number => Math.round(1000 * (milliseconds > 10 ? milliseconds : 100));

async function* pages(picture: Picture, count: number, onDamage: OnDamage): AsyncGenerator<Frame> {
  const { width, height } = picture.header;
  const size = 4 * width * height;
  const run = Math.ceil(RUN_BYTES / size);
  for (let page = 0; page < count; page += run) {
    const strip = packFrame(await decodePixels(picture, { page, pages: Math.min(run, count - page) }, onDamage));
    for (let at = 0; at < strip.length; at += size)
      yield createFrame({ width, height, format: 'RGBA' }, strip.subarray(at));
  }
}

/** The animation of a GIF or WebP file, or else `apng`, if there is one. */
export function findAnimation(picture: Picture, apng: Apng | undefined): Animation | undefined {
  const { header } = picture;
  const durations = (apng?.delays ?? header.delay ?? []).map(durationOf);
  if (!apng && durations.length < 2) return undefined;
  const shortest = durations.reduce((a, b) => Math.min(a, b));
  const layout = { width: header.width, height: header.height, bitDepth: bitDepthOf(header) };
  return {
    loops: (apng?.plays ?? header.loop) || Infinity,
    timing: {
      frameCount: durations.length,
      frameRate: { numerator: Math.round(1e9 / shortest), denominator: 1000 },
      variableRate: durations.some((duration) => duration !== shortest),
      duration: durations.reduce((a, b) => a + b),
    },
    async *frames(onDamage) {
      const source =
        apng?.frames(layout, (file) => decodePixels({ ...picture, file }, {}, onDamage)) ??
        pages(picture, durations.length, onDamage);
      let [index, timestamp] = [0, 0];
      try {
        for await (const frame of source) {
          yield { ...frame, timestamp, duration: durations[index] };
          timestamp += durations[index++];
        }
      } catch (error) {
        if (!(error instanceof CodecError)) throw error;
        onDamage(new CodecError(error.code, `the animation is lost from frame ${index} on: ${error.reason}`));
      }
    },
  };
}
