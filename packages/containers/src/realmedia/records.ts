import { ByteReader, ByteWriter } from '@x/bitio';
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

/** A reassembled frame, with its fragment table. */
export interface VideoFrame {
  data: Uint8Array;
  key: boolean;
  milliseconds: number;
  /** Counts frames modulo 256. */
  number: number;
}

interface Unfinished {
  number: number;
  size: number;
  fragments: Uint8Array[];
  received: number;
}

function readNumber(reader: ByteReader): number {
  const word = reader.u16();
  return word & 0x4000 ? word & 0x3fff : (word & 0x3fff) * 0x10000 + reader.u16();
}

function withFragmentTable(fragments: Uint8Array[]): Uint8Array {
  const writer = new ByteWriter({ littleEndian: true }).u8(fragments.length - 1);
  let offset = 0;
  for (const { length } of fragments) {
    writer.u32(1).u32(offset);
    offset += length;
  }
  for (const fragment of fragments) writer.bytes(fragment);
  return writer.finish();
}

/** Whether a packet's first record starts a frame. */
export function startsFrame({ payload }: DataPacket): boolean {
  const type: RecordType = payload[0] >> 6;
  return type === RecordType.Alone || type === RecordType.Packed || (payload[1] & 127) === 1;
}

/** Puts the records of one stream's packets together into frames (5.2). Memory is taken only as data arrives. */
export class Reassembler {
  private readonly limits: Limits | undefined;
  private readonly onLoss: (message: string) => void;
  private unfinished: Unfinished | undefined;

  constructor(limits: Limits | undefined, onLoss: (message: string) => void) {
    this.limits = limits;
    this.onLoss = onLoss;
  }

  /** The frames that a packet completes. Throws at a record that cannot be read. */
  *add(packet: DataPacket): Generator<VideoFrame, void> {
    const reader = new ByteReader(packet.payload, { name: `the packet at byte ${packet.offset}` });
    while (reader.remaining > 0) {
      const key = packet.key && reader.position === 0;
      const type: RecordType = reader.u8() >> 6;
      if (type === RecordType.Packed) {
        const [size, milliseconds, number] = [readNumber(reader), readNumber(reader), reader.u8()];
        if (!size) throw invalidData(`the packet at byte ${packet.offset} holds an empty frame`);
        this.finish();
        yield { data: withFragmentTable([reader.bytes(size)]), key, milliseconds, number };
      } else if (type === RecordType.Alone) {
        const number = reader.u8();
        if (packet.isCut) return;
        this.finish();
        yield {
          data: withFragmentTable([reader.bytes(reader.remaining)]),
          key,
          milliseconds: packet.milliseconds,
          number,
        };
      } else {
        const frame = this.addFragment(reader, type === RecordType.LastFragment);
        if (frame)
          yield {
            data: withFragmentTable(frame.fragments),
            key,
            milliseconds: packet.milliseconds,
            number: frame.number,
          };
      }
    }
  }

  /** Drops the unfinished frame, if there is one, as lost. */
  finish(): void {
    const frame = this.unfinished;
    this.unfinished = undefined;
    if (frame) this.onLoss(`a frame has ${frame.received} of its ${frame.size} bytes`);
  }

  private addFragment(reader: ByteReader, isLast: boolean): Unfinished | undefined {
    const place = reader.u8() & 127;
    const [size, lengthOrOffset, number] = [readNumber(reader), readNumber(reader), reader.u8()];
    const data = reader.bytes(isLast ? Math.min(lengthOrOffset, reader.remaining) : reader.remaining);
    if (place === 1 || number !== this.unfinished?.number) this.finish();
    checkPacketSize(size, this.limits, 'a frame');
    const frame = (this.unfinished ??= { number, size, fragments: [], received: 0 });
    frame.fragments.push(data);
    frame.received += data.length;
    if (frame.received === frame.size) {
      this.unfinished = undefined;
      return frame;
    }
    if (isLast || frame.received > frame.size || frame.fragments.length > MAX_FRAGMENTS) this.finish();
    return undefined;
  }
}
