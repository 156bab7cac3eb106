import { checkPictureSize, invalidData, packedSize } from '@x/core';
import { hasTag, latin1, scan } from '../bytes';
import { reportDamage } from '../damage';
import { readChunks, type Entry } from '../entries';
import type { Source } from '../io/source';
import { chooseTracks, type Pass, type Reader } from '../reader';
import { frameAt, frameTime, frameTiming } from '../time';
import type { OpenOptions, Track, VideoTrack } from '../types';
import { parseY4mHeader } from './header';

const PLAIN_MARKER = 'FRAME\n';
const MAX_LINE = 2 ** 18;

/** The line at `offset`, newline included. It starts with a short read, so as not to wait on a pipe for the next frame. */
async function readLine(source: Source, offset: number): Promise<string | undefined> {
  for (let length = PLAIN_MARKER.length; length <= 2 * MAX_LINE; length *= 2) {
    const bytes = await source.read(offset, length);
    const end = bytes.indexOf(10);
    if (end >= 0) return latin1(bytes.subarray(0, end + 1));
    if (bytes.length < length) break;
  }
  return undefined;
}

function isMarker(bytes: Uint8Array, at = 0): boolean {
  return bytes[at] === 70 && (hasTag(bytes, PLAIN_MARKER, at) || hasTag(bytes, 'FRAME ', at));
}

export async function openY4m(source: Source, options: OpenOptions): Promise<Reader> {
  const line = await readLine(source, 0);
  if (line === undefined) throw invalidData('the Y4M header does not end');
  const header = parseY4mHeader(line);
  const video: VideoTrack = { type: 'video', ...header.video };
  const { width, height, frameRate } = video;
  checkPictureSize(width, height, options.limits);
  const size = packedSize(header.video);
  const stored = size + (header.alpha ? width * height : 0);
  const step = PLAIN_MARKER.length + stored;
  const first = line.length;
  // Frames without parameters are all of one length, and then their number and places follow from the file's size.
  const regular = source.size !== undefined && (source.size - first) % step === 0;
  if (regular) {
    video.frameCount = ((source.size ?? 0) - first) / step;
    video.duration = frameTime(video.frameCount, frameRate);
  }

  async function* walk(pass: Pass): AsyncGenerator<Entry> {
    let frame = Math.max(0, Math.min(frameAt(pass.start, frameRate), (video.frameCount ?? 0) - 1));
    if (frame > 0 && !isMarker(await source.read(first + frame * step, PLAIN_MARKER.length))) frame = 0;
    for (let offset = first + frame * step; ;) {
      const head = await source.read(offset, PLAIN_MARKER.length);
      if (head.length === 0) return;
      const marker = isMarker(head) ? await readLine(source, offset) : undefined;
      if (marker) {
        yield { offset: offset + marker.length, size, key: true, ...frameTiming(frame++, frameRate) };
        offset += marker.length + stored;
        continue;
      }
      const next = await scan(source, offset + 1, isMarker);
      reportDamage(pass, `the Y4M file is cut or damaged: there is no FRAME marker at byte ${offset}`);
      if (next === undefined) return;
      frame += Math.round((next - offset) / step);
      offset = next;
    }
  }

  const tracks: Track[] = header.alpha ? [video, { type: 'other', codec: 'alpha plane' }] : [video];
  return {
    container: 'y4m',
    tracks,
    ...chooseTracks(tracks, options),
    metadata: {},
    read: (pass) => readChunks(source, walk, pass, options.limits),
  };
}
