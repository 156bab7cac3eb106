import { ByteReader } from '@x/bitio';
import type { Source } from '../io/source';
import { tagAt, type Headers, type Stream } from './headers';
import { belongsTo, PacketWalker, readPacket, type DataPacket } from './packets';
import { startsFrame } from './records';

/** More than a file has streams; it ends a chain of indexes that runs in a circle. */
const MAX_INDEXES = 256;

function isEntryPoint(stream: Stream, packet: DataPacket): boolean {
  return packet.key && belongsTo(stream, packet) && (stream.track.type !== 'video' || startsFrame(packet));
}

/** Searches a stream's index (docs/realmedia.md, 6) where it lies, for the offset in its last entry up to a time. */
async function lookUp(
  source: Source,
  headers: Headers,
  number: number,
  milliseconds: number,
): Promise<number | undefined> {
  const { size = 0 } = source;
  for (let offset = headers.indexOffset, seen = 0; offset > 0 && offset + 24 <= size && seen < MAX_INDEXES; seen++) {
    const bytes = await source.read(offset, 24);
    if (tagAt(bytes) !== 'INDX') break;
    const header = new ByteReader(bytes).skip(8);
    const [isWide, count, stream] = [header.u16() === 2, header.u32(), header.u16()];
    const next = isWide ? header.u64() : header.u32();
    if (stream !== number) {
      offset = next;
      continue;
    }
    const first = offset + header.position;
    const entryBytes = isWide ? 18 : 14;
    let found: number | undefined;
    for (let low = 0, high = Math.min(count, Math.floor((size - first) / entryBytes)); low < high;) {
      const middle = Math.floor((low + high) / 2);
      const entry = new ByteReader(await source.read(first + middle * entryBytes, entryBytes)).skip(2);
      if (entry.u32() > milliseconds) high = middle;
      else [low, found] = [middle + 1, isWide ? entry.u64() : entry.u32()];
    }
    return found;
  }
  return undefined;
}

/** Where to start reading for a stream's last key packet up to a time. An index is believed only if it points at one. */
export async function seek(source: Source, headers: Headers, stream: Stream, milliseconds: number): Promise<number> {
  let best = headers.dataOffset;
  // A pipe cannot go back to the key frame, so it gives everything.
  if (source.size === undefined || milliseconds <= 0) return best;
  const indexed = await lookUp(source, headers, stream.number, milliseconds);
  const target = indexed && indexed < source.size ? await readPacket(source, indexed) : undefined;
  if (target && isEntryPoint(stream, target) && target.milliseconds <= milliseconds) best = target.offset;
  const walker = new PacketWalker(source, headers, best, () => undefined);
  for (let packet = await walker.next(); packet; packet = await walker.next()) {
    if (!isEntryPoint(stream, packet)) continue;
    if (packet.milliseconds > milliseconds) break;
    best = packet.offset;
  }
  return best;
}
