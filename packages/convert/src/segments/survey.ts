// What a file's packets say about where it can be divided, before anything is decoded.
import type { Media, Selection } from '../input/media';

/** In microseconds: frames are stored out of order by less than this. */
const REORDERING = 1e6;

/** A stretch of the input, in its own times. */
export interface Stretch {
  /** A key frame's time, or for the first stretch the job's own start. */
  start: Pick<Selection, 'startFrame' | 'startTime'>;
  end: number;
  /** What has to be added to the frame numbers in errors, which after a seek are estimated from the time. */
  renumber: number;
}

interface Packets {
  /** Of all frames, in rising order. */
  times: number[];
  keys: { time: number; number: number }[];
}

/** Returns none if times ever run backwards, as in a spliced file, since a time then names no one place. */
async function listPackets({ container, demuxer, video }: Media): Promise<Packets | undefined> {
  const { frameCount, frameRate } = video ?? {};
  if (container === 'y4m' && frameCount && frameRate) {
    const times = Array.from({ length: frameCount }, (_, i) =>
      Math.round((i * frameRate.denominator * 1e6) / frameRate.numerator),
    );
    return { times, keys: times.map((time, number) => ({ time, number })) };
  }
  const { times, keys }: Packets = { times: [], keys: [] };
  let latest = -Infinity;
  for await (const { timestamp, key, discard } of demuxer?.packets({ onDamage: () => undefined }) ?? []) {
    if (discard || timestamp < latest - REORDERING || (key && timestamp <= latest)) return undefined;
    if (key) keys.push({ time: timestamp, number: times.length });
    times.push(timestamp);
    latest = Math.max(latest, timestamp);
  }
  return { times: times.sort((a, b) => a - b), keys };
}

/**
 * Divides the selected frames at the input's key frames, into stretches of at least `length` frames. Returns none if
 * key frames are more than `longestGroup` frames apart, since each seek would then decode too much.
 */
export async function survey(
  media: Media,
  selection: Selection,
  length: number,
  longestGroup: number,
): Promise<Stretch[] | undefined> {
  const packets = await listPackets(media);
  if (!packets) return undefined;
  const { times, keys } = packets;
  const { startFrame, startTime, maxFrames = Infinity, endTime = Infinity } = selection;
  const first = startFrame ?? times.findIndex((time) => time >= (startTime ?? -Infinity));
  const groups = keys.map(({ number }, i) => (keys.at(i + 1)?.number ?? times.length) - number);
  if (first < 0 || keys.length === 0 || groups.some((group) => group > longestGroup)) return undefined;
  const end = Math.min(endTime, times[first + maxFrames] ?? Infinity);
  const { numerator = 25, denominator = 1 } = media.video?.frameRate ?? {};
  const isNumberedByPlace = media.container === 'avi' || media.container === 'y4m';
  const stretches: Stretch[] = [{ start: { startFrame, startTime }, end, renumber: 0 }];
  let last = first;
  for (const { time, number } of keys) {
    if (number < last + length || time >= end) continue;
    stretches[stretches.length - 1].end = time;
    const renumber = isNumberedByPlace ? 0 : number - Math.round((time * numerator) / (denominator * 1e6));
    stretches.push({ start: { startTime: time }, end, renumber });
    last = number;
  }
  return stretches;
}
