import { ByteReader } from '@x/bitio';
import type { Source } from '../io/source';
import { tagAt, type Headers } from './headers';

/** One packet of the `DATA` chunk (docs/realmedia.md, 4). */
export interface DataPacket {
  offset: number;
  stream: number;
  milliseconds: number;
  group: number;
  key: boolean;
  payload: Uint8Array;
  /** Whether the end of the file took some of the payload. */
  isCut: boolean;
}

/** The bytes before a packet's payload. */
export const PACKET_HEADER = 12;

const SEARCH_STEP = 2 ** 14;

/** The length of the packet whose header is at `at`, or 0 if there is none. */
function lengthAt(bytes: Uint8Array, at: number): number {
  const length = (bytes[at + 2] << 8) | bytes[at + 3];
  return at + PACKET_HEADER <= bytes.length && !bytes[at] && !bytes[at + 1] && length > PACKET_HEADER ? length : 0;
}

/** The packet at an offset, if there is one. */
export async function readPacket(source: Source, offset: number): Promise<DataPacket | undefined> {
  const bytes = await source.read(offset, PACKET_HEADER);
  const length = lengthAt(bytes, 0);
  if (!length) return undefined;
  const header = new ByteReader(bytes).skip(4);
  const [stream, milliseconds, group, flags] = [header.u16(), header.u32(), header.u8(), header.u8()];
  const payload = await source.read(offset + PACKET_HEADER, length - PACKET_HEADER);
  return {
    offset,
    stream,
    milliseconds,
    group,
    key: (flags & 2) !== 0,
    payload,
    isCut: PACKET_HEADER + payload.length < length,
  };
}

/** Walks from packet to packet, through further `DATA` chunks and over damage. */
export class PacketWalker {
  private readonly source: Source;
  private readonly headers: Headers;
  private readonly onDamage: (message: string) => void;
  private offset: number;
  /** Where to look again after damage: a wrong length may have jumped over good packets. */
  private searchFrom: number;
  /** How far the current `DATA` chunk says that it goes, and how many packets it still owes. */
  private promised = { end: 0, packets: 0 };

  /** `offset` is that of a packet or of a `DATA` chunk. */
  constructor(source: Source, headers: Headers, offset: number, onDamage: (message: string) => void) {
    this.source = source;
    this.headers = headers;
    this.onDamage = onDamage;
    this.offset = this.searchFrom = offset;
  }

  async next(): Promise<DataPacket | undefined> {
    for (;;) {
      const packet = await readPacket(this.source, this.offset);
      if (packet) {
        this.searchFrom = this.offset + PACKET_HEADER;
        this.offset = this.searchFrom + packet.payload.length;
        this.promised.packets--;
        if (packet.isCut) await this.recoverFromCut(packet);
        return packet;
      }
      if (this.offset === Infinity || !(await this.passOtherBytes())) return undefined;
    }
  }

  private async recoverFromCut({ offset }: DataPacket): Promise<void> {
    const found = await this.search(this.searchFrom);
    this.onDamage(`the packet at byte ${offset} runs past the end of the file`);
    this.offset = found ?? Infinity;
  }

  /** Deals with what is not a packet. Returns false at the end. */
  private async passOtherBytes(): Promise<boolean> {
    const { offset, promised } = this;
    const bytes = await this.source.read(offset, 30);
    const tag = tagAt(bytes);
    if ((tag === 'DATA' || tag === 'INDX') && bytes.length >= 18) {
      const reader = new ByteReader(bytes).skip(4);
      const [size, version, count] = [reader.u32(), reader.u16(), reader.u32()];
      if (tag === 'DATA') this.promised = { end: offset + size, packets: count };
      // Some files give an index the size of its header alone.
      const indexBytes = version === 2 ? 24 + 18 * count : 20 + 14 * count;
      this.offset = this.searchFrom = offset + (tag === 'INDX' ? indexBytes : version === 2 ? 30 : 18);
      if (tag === 'DATA') return true;
      return ['DATA', 'INDX'].includes(tagAt(await this.source.read(this.offset, 4)));
    }
    const found = await this.search(this.searchFrom);
    if (found !== undefined) {
      this.onDamage(`there is no packet at byte ${offset}; the next is at byte ${found}`);
      this.offset = this.searchFrom = found;
      return true;
    }
    // Sizes and counts are often wrong, so only both together show that something is missing.
    const isShort = promised.packets > 0 && offset < promised.end;
    const isTrailer = tag === 'INDX' || !bytes.some(Boolean) || (promised.end > 0 && offset >= promised.end);
    if (isShort || !isTrailer) this.onDamage(`the packets break off at byte ${offset}`);
    return false;
  }

  /** Finds the next packet of a known stream that is followed by another, by a chunk or by the end of the file. */
  private async search(from: number): Promise<number | undefined> {
    for (; ; from += SEARCH_STEP) {
      const bytes = await this.source.read(from, SEARCH_STEP + PACKET_HEADER);
      for (let at = 0; at < SEARCH_STEP && at < bytes.length; at++) {
        const length = this.knownLengthAt(bytes, at);
        if (!length) continue;
        const after = await this.source.read(from + at + length - 1, 1 + PACKET_HEADER);
        const isLast = after.length > 0 && after.length <= PACKET_HEADER;
        if (isLast || this.knownLengthAt(after, 1) || ['DATA', 'INDX'].includes(tagAt(after, 1))) return from + at;
      }
      if (bytes.length <= SEARCH_STEP) return undefined;
    }
  }

  private knownLengthAt(bytes: Uint8Array, at: number): number {
    const length = lengthAt(bytes, at);
    return length && this.headers.streams.has((bytes[at + 4] << 8) | bytes[at + 5]) ? length : 0;
  }
}
