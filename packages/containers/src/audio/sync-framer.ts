import { concatBytes } from '@x/bitio';
import type { Packet } from '@x/core';
import type { Chunk, Framer, OnLoss } from '../reader';
import { FrameClock } from './frame-clock';
import { HEADER_BYTES, type ReadHeader } from './frame-headers';

/** Finds frames by their headers, in chunks that may begin and end anywhere (docs/realaudio.md, 7.3). */
export class SyncFramer implements Framer {
  private readonly clock = new FrameClock();
  private bytes: Uint8Array = new Uint8Array();
  /** The chunks in which no frame has begun yet, and where in `bytes` they begin. */
  private chunks: { at: number; chunk: Chunk }[] = [];
  /** That of the frame which ends where `bytes` begin; 0 while we search. */
  private sampleRate = 0;

  constructor(
    private readonly readHeader: ReadHeader,
    private readonly onLoss: OnLoss,
  ) {}

  add(chunk: Chunk): Packet[] {
    if (chunk.data.length === 0) return [];
    this.chunks.push({ at: this.bytes.length, chunk });
    const bytes = this.bytes.length > 0 ? concatBytes([this.bytes, chunk.data]) : chunk.data;
    const packets: Packet[] = [];
    let at = 0;
    while (at + HEADER_BYTES <= bytes.length) {
      const header = this.readHeader(bytes, at);
      const end = at + (header?.size ?? 0);
      // A header that is not where one was due needs another behind its frame, unless it fills its chunk.
      const isDue =
        header?.sampleRate === this.sampleRate || (header?.size === chunk.data.length && end === bytes.length);
      if (header && end + (isDue ? 0 : HEADER_BYTES) > bytes.length) break;
      if (header && (isDue || this.readHeader(bytes, end)?.sampleRate === header.sampleRate)) {
        this.setClock(at);
        const data = bytes.subarray(at + (header.skip ?? 0), end);
        packets.push(this.clock.stamp(data, (header.samples * 1e6) / header.sampleRate));
        [at, this.sampleRate] = [end, header.sampleRate];
        continue;
      }
      // Zeros are padding.
      if (this.sampleRate && bytes[at]) {
        this.sampleRate = 0;
        this.onLoss(`the sound is damaged at ${Math.round(this.clock.time / 1000)} ms`);
      }
      at++;
    }
    this.bytes = bytes.subarray(at);
    for (const each of this.chunks) each.at -= at;
    this.chunks = this.chunks.filter((each) => each.at + each.chunk.data.length > 0);
    return packets;
  }

  /** The first frame to begin in a chunk takes its time from its place there. */
  private setClock(frameAt: number): void {
    while (this.chunks.length > 0 && this.chunks[0].at <= frameAt) {
      const [{ at, chunk }] = this.chunks.splice(0, 1);
      this.clock.set({ ...chunk, timestamp: chunk.timestamp + (chunk.duration * (frameAt - at)) / chunk.data.length });
    }
  }
}
