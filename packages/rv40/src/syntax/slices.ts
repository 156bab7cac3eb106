import { invalidData } from '@x/core/kit';
import { isSameSize } from './slice-header';
import type { FrameHeader, HeaderReader, Size, SliceHeader } from './slice-header';

/** A run of macroblocks. */
export interface Slice extends SliceHeader {
  /** From its header on. */
  data: Uint8Array;
}

/** The slices of one packet, in order. The first does not start at macroblock 0 if some were lost. */
export interface CodedFrame {
  header: FrameHeader;
  slices: Slice[];
  /** The size of the packet. */
  bytes: number;
}

type Start = SliceHeader & { offset: number };

/** Where in the packet each fragment starts (format.md, 3.1). Offsets that go back or beyond the end are left out. */
function fragmentOffsets(packet: Uint8Array): number[] {
  const tableEnd = 1 + 8 * (packet[0] + 1);
  if (!(tableEnd < packet.length)) throw invalidData('the packet ends in its fragment table');
  const view = new DataView(packet.buffer, packet.byteOffset, tableEnd);
  const offsets: number[] = [];
  for (let at = 1; at < tableEnd; at += 8) {
    const offset = tableEnd + view.getUint32(at + 4, view.getUint32(at, true) === 1);
    if (offset < packet.length && offset > (offsets.at(-1) ?? 0)) offsets.push(offset);
  }
  return offsets;
}

function continues(before: SliceHeader, next: SliceHeader): boolean {
  const isSameFrame = next.type === before.type && next.pictureTime === before.pictureTime && isSameSize(next, before);
  return isSameFrame && next.firstMacroblock > before.firstMacroblock;
}

/**
 * Finds the slices among a packet's fragments. A fragment that is none belongs to the slice before it.
 *
 * A damaged header, or the second half of a slice, can look like the header of another frame. So the longest chain of
 * headers that agree wins, and among equals one that keeps the size, and then the first.
 */
export function splitPacket(packet: Uint8Array, readHeader: HeaderReader, previous: Size): CodedFrame {
  const chains: Start[][] = [];
  let size = previous;
  for (const offset of fragmentOffsets(packet)) {
    const data = packet.subarray(offset);
    // After a header that changes the size, "the same size" means the new one.
    let header = readHeader(data, size);
    const joins = (chain: Start[]): boolean => header !== undefined && continues(chain[chain.length - 1], header);
    if (size !== previous && !chains.some(joins)) header = readHeader(data, previous);
    if (!header) continue;
    const joined = chains.filter(joins);
    for (const chain of joined) chain.push({ ...header, offset });
    if (joined.length === 0) chains.push([{ ...header, offset }]);
    if (chains.length === 1) size = header;
  }
  if (chains.length === 0) throw invalidData('the packet has no slice header');
  const score = (chain: Start[]): number =>
    4 * chain.length + 2 * Number(chain[0].firstMacroblock === 0) + Number(isSameSize(chain[0], previous));
  const starts = chains.reduce((best, chain) => (score(chain) > score(best) ? chain : best));
  const slices = starts.map((start, i) => ({
    ...start,
    data: packet.subarray(start.offset, starts.at(i + 1)?.offset),
  }));
  const { type, pictureTime, width, height } = slices[0];
  return { header: { type, pictureTime, width, height }, slices, bytes: packet.length };
}
