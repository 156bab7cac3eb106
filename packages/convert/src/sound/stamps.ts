import type { Packet } from '@x/core';

/** In microseconds: a leap ahead that may be a damaged timestamp, and how much sound has to follow it to confirm it. */
const LEAP = 1e6;
const PROOF = 6e6;
/** No real gap is longer. */
const LONGEST_GAP = 3600e6;

/**
 * Mends timestamps that leap ahead and then return. Taken at its word, one such stamp would fill the way there with
 * silence, and all the sound up to it would be dropped as late.
 */
export class StampFilter {
  private held: Packet[] = [];
  /** When the packet after the last one that was passed on is due. */
  private expected: number | undefined;

  constructor(private readonly onMended: (time: number) => void) {}

  push(packet: Packet): Packet[] {
    const { held, expected = packet.timestamp } = this;
    const [first] = held;
    if (first && packet.timestamp < first.timestamp - LEAP / 2) return [...this.release(false), ...this.push(packet)];
    if (!first && packet.timestamp <= expected + LEAP) return this.pass([packet]);
    held.push(packet);
    return packet.timestamp - held[0].timestamp > PROOF || held.length > 4096 ? this.flush() : [];
  }

  flush(): Packet[] {
    return this.held.length > 0 ? this.release(this.held[0].timestamp - (this.expected ?? 0) < LONGEST_GAP) : [];
  }

  private release(believed: boolean): Packet[] {
    const [held, expected = 0] = [this.held.splice(0), this.expected];
    if (believed) return this.pass(held);
    this.onMended(expected);
    const shift = held[0].timestamp - expected;
    return this.pass(held.map((packet) => ({ ...packet, timestamp: packet.timestamp - shift })));
  }

  private pass(packets: Packet[]): Packet[] {
    const last = packets[packets.length - 1];
    // A stamp that is far behind is damaged too, and must not make the next good one look like a leap.
    this.expected = Math.max(last.timestamp + last.duration, (this.expected ?? -Infinity) + 1);
    return packets;
  }
}
