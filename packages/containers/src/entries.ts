import { checkPacketSize, type CodecError, type Limits, type Packet } from '@x/core';
import { concat } from './bytes';
import { reportDamage } from './damage';
import type { Source } from './io/source';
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
    if (prefix?.length) data = concat([prefix, data]);
    yield { data, ...timing };
  }
}
