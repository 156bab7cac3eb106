import { createFrame } from '@x/core';
import { paint, run } from '@x/testkit';
import { resolve } from 'node:path';

export const file = (name) => resolve(import.meta.dirname, 'vectors', name);
export const said = ({ notes }) => notes.map(({ message }) => message).join('\n');

export async function collect(iterable) {
  const all = [];
  for await (const each of iterable) all.push(each);
  return all;
}

/** A synthetic clip at 25 frames a second, as a source of frames. `track` adds to what its track says. */
export function clip({
  count = 6,
  width = 64,
  height = 48,
  format = 'I420',
  bitDepth = 8,
  times = undefined,
  ...track
} = {}) {
  const layout = { width, height, format, bitDepth, colorSpace: track.colorSpace };
  const all = Array.from({ length: count }, (_, i) => ({
    ...paint(createFrame(layout), 'scene', i),
    timestamp: times?.[i] ?? 40_000 * i,
    duration: 40_000,
  }));
  const frameRate = { numerator: 25, denominator: 1 };
  const video = { type: 'video', codec: 'raw', ...layout, frameRate, frameCount: count, ...track };
  return { all, video, frames: ({ startFrame }) => all.slice(startFrame) };
}

const probe = (path, stream, entries) =>
  `${run('ffprobe', ['-v', 'error', '-select_streams', stream, '-show_entries', entries, '-of', 'default=nw=1:nk=1', path])}`
    .trim()
    .split('\n');

export const audioCodecOf = (path) => probe(path, 'a', 'stream=codec_name')[0];

/** The sound as FFmpeg decodes it, in one channel at 8 kHz. */
export function heard(path) {
  const bytes = run('ffmpeg', ['-i', path, '-vn', '-ac', 1, '-ar', 8000, '-f', 'f32le', '-']);
  return new Float32Array(Uint8Array.from(bytes).buffer);
}

/** When the picture turns white and when a beep begins, in seconds. Like a player, it counts samples from the first. */
export function flashesAndBeeps(path) {
  const pixels = ['-vf', 'scale=1:1:flags=area', '-vsync', 'passthrough', '-pix_fmt', 'gray', '-f', 'rawvideo'];
  const greys = run('ffmpeg', ['-i', path, '-an', ...pixels, '-']);
  const times = probe(path, 'v', 'frame=best_effort_timestamp_time').map(Number);
  const flashes = times.filter((_, i) => greys[i] > 200 && !(greys[i - 1] > 200));
  const start = Number(probe(path, 'a', 'frame=best_effort_timestamp_time')[0]);
  const samples = heard(path);
  const threshold = samples.reduce((most, sample) => Math.max(most, sample), 0) / 3;
  const beeps = [];
  samples.forEach((sample, i) => {
    const time = start + i / 8000;
    if (Math.abs(sample) > threshold && time > (beeps.at(-1) ?? -1) + 0.5) beeps.push(time);
  });
  return { flashes, beeps, seconds: start + samples.length / 8000 };
}
