import { concatBytes } from '@x/bitio';
import { checkPacketSize, type CodecError, type Limits, type Rational } from '@x/core';
import { isBadInput, isDamage, reportDamage } from './damage';
import type { Source } from './io/source';
import type { Chunk, Pass } from './reader';
import { nearestFrameRate } from './time';

export type Unpack = (data: Uint8Array) => Uint8Array | Promise<Uint8Array>;

/** Where a chunk lies. */
export interface Entry extends Omit<Chunk, 'data'> {
  offset: number;
  size: number;
  /** Leading bytes that the container stores elsewhere. */
  prefix?: Uint8Array;
  /** Undoes the container's compression, or its order of pixels. */
  unpack?: Unpack;
}

/** Lists a file's chunks without reading them. It may begin at any key frame at or before `pass.start`. */
export type Walk = (pass: Pass) => AsyncIterable<Entry> | Iterable<Entry>;

/** After a seek, sound that ends this much too early is not even read. It is longer than any run of RealAudio. */
const FAR_BEFORE = 10e6;

const survey = (start: number): Pass => ({ start, video: true, audio: false, onDamage: () => undefined });

/** The last key frame up to `time`, and a start from which a walk meets it. */
async function findKeyFrame(walk: Walk, time: number): Promise<{ start: number; first?: Entry }> {
  // An index may list frames that are no key frames, so the search goes further back each time that it fails.
  for (let start = time, step = 1e6; ; start = Math.max(0, start - step), step *= 4) {
    let [latest, first]: (Entry | undefined)[] = [];
    for await (const entry of walk(survey(start))) {
      if (entry.timestamp > time && !entry.discard) break;
      if (entry.key) latest = entry;
      if (!entry.discard) first = latest;
    }
    if (first ?? start === 0) return { start, first };
  }
}

/** The chunks of a walk, with the seeking and the checks that all containers share. */
export async function* readChunks(source: Source, walk: Walk, pass: Pass, limits?: Limits): AsyncGenerator<Chunk> {
  const time = source.size === undefined ? 0 : Math.min(pass.start, Number.MAX_SAFE_INTEGER);
  const { start, first } = time > 0 && pass.video ? await findKeyFrame(walk, time) : { start: time };
  let reading = !first;
  let spare: Uint8Array | undefined;
  const onDamage = (error: CodecError): void => void (reading && reportDamage(pass, error));
  for await (const { offset, size, prefix, unpack, ...timing } of walk({ ...pass, start, onDamage })) {
    if (!timing.audio && !(reading ||= offset === first?.offset && timing.timestamp === first.timestamp)) continue;
    if (timing.audio && start > 0 && timing.timestamp + timing.duration < start - FAR_BEFORE) continue;
    let data: Uint8Array | undefined;
    try {
      checkPacketSize(size, limits);
      const reuses = pass.reusePackets && !timing.audio;
      if (reuses && size > (spare?.length ?? 0)) spare = new Uint8Array(size);
      data = await source.read(offset, size, reuses ? spare : undefined);
      if (data.length < size) data = undefined;
      if (data && prefix?.length) data = concatBytes([prefix, data]);
      if (data?.length && unpack) data = await unpack(data);
    } catch (error) {
      if (timing.audio && isBadInput(error)) reportDamage({ onDamage: pass.onAudioDamage }, error);
      else if (isDamage(error)) reportDamage(pass, error);
      else throw error;
      continue;
    }
    if (!data)
      return reportDamage(pass, `the file is cut: the packet at byte ${offset} lacks some of its ${size} bytes`);
    yield { data, ...timing };
  }
}

/** A frame rate for a file that states none, from the spacing of its first packets. `tick` is their resolution. */
export async function measureFrameRate(walk: Walk, tick: number): Promise<Rational | undefined> {
  const times: number[] = [];
  for await (const { timestamp, discard } of walk(survey(0))) if (!discard && times.push(timestamp) === 120) break;
  times.sort((a, b) => a - b);
  // Reordering leaves holes among the last of a partial list.
  if (times.length === 120) times.length = 100;
  const span = times[times.length - 1] - times[0];
  if (!(span > 0)) return undefined;
  return nearestFrameRate(((times.length - 1) * 1e6) / span, Math.min(tick, 1000) / span);
}
