import { ByteReader, ByteWriter, concatBytes } from '@x/bitio';
import { checkPacketSize, invalidData, type Limits } from '@x/core';
import type { DataPacket } from './packets';

/** The top two bits of a record (docs/realmedia.md, 5.1). */
export const enum RecordType {
  Fragment,
  Alone,
  LastFragment,
  Packed,
}

/** A fragment's place has seven bits. */
export const MAX_FRAGMENTS = 127;

/** A reassembled frame, or as much of one as has arrived. */
export interface VideoFrame {
  fragments: Uint8Array[];
  key: boolean;
  milliseconds: number;
  /** Whether the time is its own, and not that of another record in the same packet. */
  isTimed: boolean;
  /** Counts frames modulo 256. */
  number: number;
  /** The bytes that it should have, and those that it has. */
  size: number;
  received: number;
}

function readNumber(reader: ByteReader): number {
  const word = reader.u16();
  return word & 0x4000 ? word & 0x3fff : (word & 0x3fff) * 0x10000 + reader.u16();
}

export function withFragmentTable(fragments: Uint8Array[]): Uint8Array {
  const table = new ByteWriter({ littleEndian: true }).u8(fragments.length - 1);
  let offset = 0;
  for (const { length } of fragments) {
    table.u32(1).u32(offset);
    offset += length;
  }
  return concatBytes([table.finish(), ...fragments]);
}

/** Whether a packet's first record starts a frame. */
export function startsFrame({ payload }: DataPacket): boolean {
  const type: RecordType = payload[0] >> 6;
  return type === RecordType.Alone || type === RecordType.Packed || (payload[1] & 127) === 1;
}

/** Puts the records of one stream's packets together into frames (5.2). Memory is taken only as data arrives. */
export class Reassembler {
  private unfinished: VideoFrame | undefined;

  constructor(private readonly limits: Limits | undefined) {}

  /** The frames that a packet completes, or shows to be incomplete for good. Throws at a record that cannot be read. */
  *add(packet: DataPacket): Generator<VideoFrame, void> {
    const reader = new ByteReader(packet.payload, { name: `the packet at byte ${packet.offset}` });
    while (reader.remaining > 0) {
      const isFirst = reader.position === 0;
      const timing = { key: packet.key && isFirst, milliseconds: packet.milliseconds, isTimed: isFirst };
      const type: RecordType = reader.u8() >> 6;
      if (type === RecordType.Fragment || type === RecordType.LastFragment) {
        yield* this.addFragment(reader, type === RecordType.LastFragment, timing);
        continue;
      }
      const size = type === RecordType.Packed ? readNumber(reader) : reader.remaining - 1;
      if (type === RecordType.Packed) [timing.milliseconds, timing.isTimed] = [readNumber(reader), true];
      else if (packet.isCut) return;
      const number = reader.u8();
      if (!size) throw invalidData(`the packet at byte ${packet.offset} holds an empty frame`);
      yield* this.finish();
      yield { fragments: [reader.bytes(size)], ...timing, number, size, received: size };
    }
  }

  /** Gives up the unfinished frame, if there is one. */
  finish(): VideoFrame[] {
    const frame = this.unfinished;
    this.unfinished = undefined;
    return frame ? [frame] : [];
  }

  private *addFragment(
    reader: ByteReader,
    isLast: boolean,
    timing: Pick<VideoFrame, 'key' | 'milliseconds' | 'isTimed'>,
  ): Generator<VideoFrame, void> {
    const place = reader.u8() & 127;
    const [size, lengthOrOffset, number] = [readNumber(reader), readNumber(reader), reader.u8()];
    const data = reader.bytes(isLast ? Math.min(lengthOrOffset, reader.remaining) : reader.remaining);
    if (place === 1 || number !== this.unfinished?.number) yield* this.finish();
    checkPacketSize(size, this.limits, 'a frame');
    const frame = (this.unfinished ??= { fragments: [], ...timing, number, size, received: 0 });
    // In packets of version 1, only the first fragment has the key flag.
    Object.assign(frame, timing, { key: frame.key || timing.key });
    frame.fragments.push(data);
    frame.received += data.length;
    if (isLast || frame.received >= frame.size || frame.fragments.length > MAX_FRAGMENTS) yield* this.finish();
  }
}
