import { hasTag, littleReader } from '../bytes';
import type { Source } from '../io/source';
import type { Track } from '../types';
import type { AviHeader } from './header';

/** What an index says of one chunk. */
export interface IndexEntry {
  frame: number;
  /** Of the chunk's header. */
  offset: number;
  size: number;
  key: boolean;
}

const AVIIF_KEYFRAME = 0x10;
const DELTA_FRAME = 2 ** 31;
const ENTRIES_PER_READ = 1024;

/** A track's stream number as chunk ids spell it. */
export function streamId({ streams }: AviHeader, track: Track): string {
  return String(streams.findIndex((stream) => stream.track === track)).padStart(2, '0');
}

/** Whether a chunk id names a frame, or sound, of the stream with this two-digit number. */
export function isFrameChunk(id: string, stream: string): boolean {
  return id.startsWith(stream) && /^..(db|dc|wb)$/i.test(id);
}

/** A table in batches, so that an index of any length, true or claimed, takes little memory. */
async function* batches(source: Source, offset: number, count: number, size: number): AsyncGenerator<Uint8Array> {
  for (let done = 0; done < count; done += ENTRIES_PER_READ) {
    const bytes = await source.read(offset + done * size, Math.min(ENTRIES_PER_READ, count - done) * size);
    if (bytes.length < size) return;
    yield bytes;
  }
}

async function* openDmlEntries(source: Source, superIndex: Uint8Array): AsyncGenerator<Omit<IndexEntry, 'frame'>> {
  const reader = littleReader(superIndex, 'the super index');
  const count = reader.skip(4).u32();
  reader.skip(16);
  for (let i = 0, previous = 0; i < count && reader.remaining >= 16; i++, reader.skip(8)) {
    const offset = reader.u64();
    const head = offset > previous && offset < (source.size ?? 0) ? await source.read(offset, 32) : undefined;
    if (head?.length !== 32) return;
    previous = offset;
    const fields = littleReader(head, 'an index').skip(12);
    const [entries, base] = [fields.u32(), fields.skip(4).u64()];
    for await (const batch of batches(source, offset + 32, entries, 8)) {
      for (const table = littleReader(batch, 'an index'); table.remaining >= 8;) {
        const [position, size] = [table.u32(), table.u32()];
        yield { offset: base + position - 8, size: size % DELTA_FRAME, key: size < DELTA_FRAME };
      }
    }
  }
}

async function* idx1Entries(
  source: Source,
  header: AviHeader,
  stream: string,
): AsyncGenerator<Omit<IndexEntry, 'frame'>> {
  let offset = header.moviEnd ?? Infinity;
  let size: number;
  for (; ; offset += 8 + size + (size & 1)) {
    const head = offset < (source.size ?? 0) ? await source.read(offset, 8) : undefined;
    if (head?.length !== 8 || head[0] === 0) return;
    size = littleReader(head, 'a chunk header').skip(4).u32();
    if (hasTag(head, 'idx1')) break;
  }
  let base: number | undefined;
  for await (const batch of batches(source, offset + 8, Math.floor(size / 16), 16)) {
    for (const table = littleReader(batch, 'idx1'); table.remaining >= 16;) {
      const [id, flags, position, size] = [table.latin1(4), table.u32(), table.u32(), table.u32()];
      // Offsets count from the `movi` tag or from the start of the file; only the first entry tells which.
      base ??= position < header.movi || !hasTag(await source.read(position, 4), id) ? header.movi + 8 : 0;
      if (isFrameChunk(id, stream)) yield { offset: base + position, size, key: (flags & AVIIF_KEYFRAME) !== 0 };
    }
  }
}

/** The frames that the file's index lists, for as long as it makes sense. A file may have none. */
export async function* indexEntries(
  source: Source,
  header: AviHeader,
  stream: string,
): AsyncGenerator<IndexEntry, void> {
  const { superIndex } = header.streams[Number(stream)];
  const openDml = superIndex && superIndex.length >= 40 && superIndex[4] > 0;
  let frame = 0;
  let previous = header.movi;
  for await (const entry of openDml ? openDmlEntries(source, superIndex) : idx1Entries(source, header, stream)) {
    if (entry.offset <= previous || entry.offset >= (source.size ?? 0)) return;
    previous = entry.offset;
    yield { ...entry, frame: frame++ };
  }
}
