// Long input is converted in segments, each of which one worker decodes, fits and encodes by itself:
//
//   survey the packets -> scan stretches (workers) -> choose boundaries -> encode segments (workers) -> mux, with the sound
//
// Nothing in this depends on the number of workers, so the output does not either.
import type { MediaMuxer, Sink } from '@x/containers/lazy';
import { CodecError, type Packet } from '@x/core';
import { checkpoints } from '../abort';
import type { DamageLog } from '../damage';
import type { Media, Origin } from '../input/media';
import type { Job } from '../job';
import { openMuxer } from '../output/muxer';
import type { SoundFeed } from '../sound/feed';
import type { Clock } from '../timing';
import { segmentStarts } from './boundaries';
import { closeLanes, inOrder, openLanes, type Lane } from './lanes';
import { segmentRates, SHORTEST_STEERED } from './shares';
import { survey } from './survey';
import type { Encoded, Scan, Segment, SegmentSetup } from './worker';

/** A segment has at least this many pixels, so that making its encoder is a small share of it. */
const LEAST_PIXELS = 2 ** 21;
const FEWEST_SEGMENTS = 4;
/** Each seek decodes from a key frame of the input, which may be at most this many segments back. */
const LONGEST_LEAD_IN = 4;

export interface SegmentedJob {
  media: Media;
  job: Job;
  clock: Clock;
  damage: DamageLog;
  sound: SoundFeed | undefined;
  sink: Sink;
}

const framePixels = ({ video }: Media): number => (video?.width ?? 1) * (video?.height ?? 1);

function shortestSegment(media: Media, { options }: Job): number {
  const { keyInterval = 240, bitrate } = options;
  return Math.max(0.6 * keyInterval, LEAST_PIXELS / framePixels(media), bitrate ? SHORTEST_STEERED : 16);
}

function setupFor(origin: Origin, job: Job): SegmentSetup {
  const unposted = ['sink', 'signal', 'pool', 'codecs'];
  const plain = Object.entries(job.options).filter(
    ([name, value]) => !unposted.includes(name) && typeof value !== 'function',
  );
  return { origin, options: { ...Object.fromEntries(plain), to: job.format.name }, source: job.source };
}

/** The scans of all stretches as one. Each has read a little into the next, so some damage was met twice. */
function merge(scans: Scan[], log: DamageLog): Scan {
  const met = new Map(scans.flatMap(({ damage }) => damage).map((each) => [`${each.frame} ${each.reason}`, each]));
  const damage = [...met.values()].sort((a, b) => (a.frame ?? Infinity) - (b.frame ?? Infinity) || 0);
  for (const { code, reason, frame } of damage) log.add(new CodecError(code, reason, { frame }));
  const filled = scans.filter(({ times }) => times.length > 0);
  const [times, differences] = [filled.flatMap((scan) => scan.times), filled.flatMap((scan) => scan.differences)];
  return { ...filled[filled.length - 1], times, differences, damage, layout: filled.at(0)?.layout };
}

function divide({ media, job, clock }: SegmentedJob, scan: Scan): Segment[] {
  const { times, differences, lastDuration, next, layout } = scan;
  if (!layout) return [];
  const { keyInterval = 240, sceneCuts = true, bitrate } = job.options;
  const retimed = times.map((timestamp) => clock.retime({ timestamp, duration: lastDuration }).timestamp);
  if (next !== undefined) clock.endAt(next);
  const changes = sceneCuts ? [0, ...differences.map(({ change }) => change)] : [];
  const starts = segmentStarts(times, changes, keyInterval, shortestSegment(media, job));
  // A few frames by themselves could not pay for their key frame.
  if (bitrate && starts.length > 1 && times.length - starts[starts.length - 1] < SHORTEST_STEERED / 2) starts.pop();
  const difficulties = times.map((_, i) => differences.at(i)?.difficulty ?? 0);
  const parts = starts.map((start, i) => difficulties.slice(start, starts[i + 1]));
  const rates = bitrate ? segmentRates(bitrate, parts) : [];
  return starts.map((start, i) => ({
    startTime: times[start] > 0 ? times[start] : undefined,
    times: retimed.slice(start, starts[i + 1]),
    end: retimed[starts[i + 1]] ?? clock.end,
    layout,
    rate: rates.at(i),
  }));
}

/** Returns a function that reads the sound, on a cursor of its own, up to a time of the input's. */
function soundReader({ media, job, sound }: SegmentedJob, origin: number): (time: number) => Promise<void> {
  const { startFrame, startTime, signal } = job.options;
  const checkpoint = checkpoints(signal);
  const time = startFrame || startTime ? origin : undefined;
  const packets = sound && media.demuxer?.audioPackets({ time, onDamage: sound.listeners.onAudioDamage });
  return async (until) => {
    for (let packet: Packet | void; sound && !sound.covers(until) && (packet = (await packets?.next())?.value);) {
      await sound.listeners.onAudio(packet);
      await checkpoint();
    }
  };
}

async function encodeAll(work: SegmentedJob, lanes: Lane[], scan: Scan): Promise<void> {
  const { job, sound, sink } = work;
  const { startFrame, startTime, signal, onProgress } = job.options;
  const checkpoint = checkpoints(signal);
  const [origin] = scan.times;
  const cut = scan.next ?? job.options.endTime ?? Infinity;
  const readSound = soundReader(work, origin);
  let [done, stopped] = [0, false];

  async function encode(lane: Lane, segment: Segment): Promise<Encoded> {
    await lane.call('begin', segment);
    for (;;) {
      const step = await lane.call('step');
      if (typeof step !== 'number') return step;
      if (stopped) return { packets: [], notes: [] };
      onProgress?.((done += step) / scan.times.length, done);
      await checkpoint();
    }
  }

  let muxer: MediaMuxer | undefined;
  try {
    for await (const { video, packets, notes } of inOrder(divide(work, scan), lanes, encode)) {
      for (const { code, message } of notes) job.say(code, message);
      if (!muxer && video) {
        const opened = await openMuxer(job.format, sink, video, sound?.track.config);
        sound?.begin((packet) => opened.writeAudio(packet), origin, 0, !startFrame && !startTime);
        await sound?.advance(cut);
        muxer = opened;
      }
      for (const packet of packets) {
        await readSound(origin + packet.timestamp);
        await muxer?.write(packet);
      }
    }
  } finally {
    stopped = true;
  }
  await readSound(cut);
  await sound?.cut(cut);
  await sound?.finish();
  await muxer?.finish();
}

/** Returns how many frames were written, or nothing if the job cannot be divided and nothing has been done. */
export async function convertInSegments(work: SegmentedJob, origin: Origin): Promise<number | undefined> {
  const { media, job, damage } = work;
  const { options, platform, threads } = job;
  const shortest = shortestSegment(media, job);
  const { frameCount = 0 } = job.source;
  const most = Math.floor(frameCount / shortest);
  if (most < FEWEST_SEGMENTS) return undefined;
  const stretches = await survey(media, options, shortest, LONGEST_LEAD_IN * Math.max(shortest, 240));
  if (!stretches) return undefined;
  options.onProgress?.(0, 0);
  const pool = await threads.forEncoding(job, framePixels(media) * frameCount);
  // Every worker would get a copy of bytes, but they share a Blob.
  const file =
    pool && origin.file instanceof Uint8Array ? new Blob([origin.file as Uint8Array<ArrayBuffer>]) : origin.file;
  const lanes = openLanes(platform, setupFor({ ...origin, file }, job), pool, most);
  try {
    const checkpoint = checkpoints(options.signal);
    const scans: Scan[] = [];
    for await (const scan of inOrder(stretches, lanes, (lane, stretch) => lane.call('scan', stretch))) {
      scans.push(scan);
      await checkpoint();
    }
    const whole = merge(scans, damage);
    if (whole.times.length > 0) await encodeAll(work, lanes, whole);
    return whole.times.length;
  } finally {
    await closeLanes(lanes);
  }
}
