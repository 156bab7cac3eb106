import { concatBytes } from '@x/bitio';
import { checkPacketSize, type CodecError, type Limits, type Packet, type Rational } from '@x/core';
import { reportDamage } from './damage';
import type { Source } from './io/source';
import { nearestFrameRate } from './time';
import type { ReadOptions } from './types';

/** Where a packet lies. */
export interface Entry extends Omit<Packet, 'data'> {
  offset: number;
  size: number;
  /** Leading bytes of the packet that the container stores elsewhere. */
  prefix?: Uint8Array;
}

/** Lists a file's packets without reading them. It may begin at any key frame at or before `options.start`. */
export type Walk = (options: ReadOptions) => AsyncIterable<Entry> | Iterable<Entry>;

async function findKeyFrame(walk: Walk, start: number): Promise<number> {
  let offset = 0;
  for await (const entry of walk({ start, onDamage: () => undefined })) {
    if (entry.timestamp > start) break;
    if (entry.key) offset = entry.offset;
  }
  return offset;
}

/** The packets of a walk, with the seeking and the checks that all containers share. */
export async function* readPackets(
  source: Source,
  walk: Walk,
  options: ReadOptions,
  limits?: Limits,
): AsyncGenerator<Packet, void> {
  const start = source.size === undefined ? 0 : (options.start ?? 0);
  const first = start > 0 ? await findKeyFrame(walk, start) : 0;
  let reading = first === 0;
  const onDamage = (error: CodecError): void => void (reading && reportDamage(options, error));
  for await (const { offset, size, prefix, ...timing } of walk({ start, onDamage })) {
    if (!(reading ||= offset === first)) continue;
    checkPacketSize(size, limits);
    let data = await source.read(offset, size);
    if (data.length < size) {
      return reportDamage(
        options,
        `the file is cut: the packet at byte ${offset} has ${data.length} of its ${size} bytes`,
      );
    }
    if (prefix?.length) data = concatBytes([prefix, data]);
    yield { data, ...timing };
  }
}

/** A frame rate for a file that states none, from the spacing of its first packets. `tick` is their resolution. */
export async function measureFrameRate(walk: Walk, tick: number): Promise<Rational | undefined> {
  const times: number[] = [];
  for await (const { timestamp } of walk({ onDamage: () => undefined })) if (times.push(timestamp) === 120) break;
  times.sort((a, b) => a - b);
  // Reordering leaves holes among the last of a partial list.
  if (times.length === 120) times.length = 100;
  const span = times[times.length - 1] - times[0];
  if (!(span > 0)) return undefined;
  return nearestFrameRate(((times.length - 1) * 1e6) / span, Math.min(tick, 1000) / span);
}
