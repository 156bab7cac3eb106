// The bare .obu stream of the AV1 specification's section 5: temporal units one after another, with no timing.
import { ByteReader } from '@x/bitio';
import { isDamage, reportDamage } from '../damage';
import { readChunks, type Entry } from '../entries';
import type { Source } from '../io/source';
import { windowed } from '../io/window';
import { chooseTracks, type Pass, type Reader } from '../reader';
import { frameTiming } from '../time';
import type { OpenOptions, VideoTrack } from '../types';
import { MAX_OBU_HEADER, readObuHeader, SEQUENCE_HEADER, TEMPORAL_DELIMITER } from './obu';
import { describeAv1 } from './sequence-header';

export async function openObu(file: Source, options: OpenOptions): Promise<Reader> {
  const source = windowed(file);
  const video: VideoTrack = { type: 'video', codec: 'av1', ...describeAv1(await source.read(0, 1024)).layout };

  async function* walk(pass: Pass): AsyncGenerator<Entry> {
    let unit = { offset: 0, key: false };
    for (let offset = 0, frame = 0; ;) {
      const reader = new ByteReader(await source.read(offset, MAX_OBU_HEADER), { name: 'an OBU header' });
      let header: { type: number; size: number } | undefined;
      try {
        if (reader.remaining > 0) header = readObuHeader(reader);
      } catch (error) {
        if (!isDamage(error)) throw error;
        reportDamage(pass, error);
      }
      if (offset > 0 && (!header || header.type === TEMPORAL_DELIMITER)) {
        yield { ...unit, size: offset - unit.offset, ...frameTiming(frame++) };
        unit = { offset, key: false };
      }
      if (!header) return;
      unit.key ||= header.type === SEQUENCE_HEADER;
      offset += reader.position + header.size;
    }
  }

  return {
    container: 'obu',
    tracks: [video],
    ...chooseTracks([video], options),
    metadata: {},
    read: (pass) => readChunks(source, walk, pass, options.limits),
  };
}
