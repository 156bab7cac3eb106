import { ByteReader } from '@x/bitio';
import type { Source } from '../io/source';
import { tagAt, type Headers, type Stream } from './headers';

/** One packet of the `DATA` chunk (docs/realmedia.md, 4). */
export interface DataPacket {
  offset: number;
  stream: number;
  milliseconds: number;
  /** In version 0 the group, and in version 1 the rule: either tells the substream. */
  version: number;
  selector: number;
  key: boolean;
  payload: Uint8Array;
  /** Whether the end of the file took some of the payload. */
  isCut: boolean;
  /** The offset behind it. */
  end: number;
}

/** The bytes before a packet's payload; version 1 has one more. */
export const PACKET_HEADER = 12;

/** The flag of a key packet in version 0, and its counterpart in version 1, where key packets also have an even rule. */
export const KEY = 2;
const SWITCH_ON = 1;
const SEARCH_STEP = 2 ** 14;

/** The length of the packet whose header is at `at`, or 0 if there is none. */
function lengthAt(bytes: Uint8Array, at: number): number {
  const length = (bytes[at + 2] << 8) | bytes[at + 3];
  const version = 256 * bytes[at] + bytes[at + 1];
  return at + PACKET_HEADER <= bytes.length && version <= 1 && length > PACKET_HEADER + version ? length : 0;
}

/** Whether a packet is one of this stream's, and of its rate. */
export function belongsTo({ number, substream }: Stream, { stream, version, selector }: DataPacket): boolean {
  if (stream !== number || !substream) return stream === number;
  return substream.index === (version ? substream.rules[selector] : Math.max(0, (selector >> 1) - 1));
}

/** The packet at an offset, if there is one. */
export async function readPacket(source: Source, offset: number): Promise<DataPacket | undefined> {
  const bytes = await source.read(offset, PACKET_HEADER);
  const length = lengthAt(bytes, 0);
  if (!length) return undefined;
  const header = new ByteReader(bytes);
  const [version, stream, milliseconds] = [header.u16(), header.skip(2).u16(), header.u32()];
  const selector = version ? header.u16() : header.u8();
  const rest = await source.read(offset + PACKET_HEADER, length - PACKET_HEADER);
  const key = version ? (rest[0] & SWITCH_ON) !== 0 && selector % 2 === 0 : (header.u8() & KEY) !== 0;
  const [payload, end] = [rest.subarray(version), offset + PACKET_HEADER + rest.length];
  return { offset, stream, milliseconds, version, selector, key, payload, isCut: end < offset + length, end };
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
        this.offset = packet.end;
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
    return length && this.headers.numbers.has((bytes[at + 4] << 8) | bytes[at + 5]) ? length : 0;
  }
}
