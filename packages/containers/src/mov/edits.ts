import { invalidData } from '@x/core';
import type { Box } from './box';
import type { Sample } from './samples';

/** A stretch of a track's media that is shown. */
export interface Edit {
  /** When it is shown, in microseconds. */
  at: number;
  /** In the track's own ticks. */
  from: number;
  to: number;
  /** Microseconds a tick. */
  tick: number;
}

/** A sample with its times in the presentation, in microseconds. */
export interface Shown extends Omit<Sample, 'time'> {
  timestamp: number;
  discard?: boolean;
}

/** A track that claims more samples before an edit, or more from a key frame to the edit, is damaged. */
const [MAX_SKIPPED, MAX_PENDING] = [2 ** 24, 2 ** 17];
/** More samples than any codec stores out of order. */
const REORDERING = 32;
/** In microseconds: sound before the first edit that primes the decoder, and the shortest rest of a frame worth showing. */
const MARGIN = 100_000;

/** A track's edit list; without one, the whole track. An edit with no length, as in fragmented files, runs to the end. */
export function parseEdits(trak: Box, movieTick: number, tick: number): Edit[] {
  const edits: Edit[] = [];
  const reader = trak.find('edts', 'elst')?.reader();
  let at = 0;
  const isWide = reader?.u8() === 1;
  for (let count = reader?.skip(3).u32() ?? 0; reader && count > 0 && reader.remaining >= (isWide ? 20 : 12); count--) {
    const duration = (isWide ? reader.u64() : reader.u32()) * movieTick;
    const from = isWide ? reader.i32() * 2 ** 32 + reader.u32() : reader.i32();
    const rate = reader.i32() / 65536;
    // At a rate of 0 one tick lasts the whole edit, which holds its frame.
    const length = rate > 0 ? (duration * rate) / tick || (count === 1 ? Infinity : 0) : duration && 1;
    if (from >= 0 && length) edits.push({ at, from, to: from + length, tick: rate > 0 ? tick / rate : duration });
    at += duration;
  }
  return edits.length > 0 ? edits : [{ at, from: -Infinity, to: Infinity, tick }];
}

/** Takes a track's samples in decoding order, and gives those that one edit needs. */
export class EditFilter {
  /** Samples that are not shown, until a later one turns out to need them. */
  private pending: Shown[] = [];
  private pastTheEnd = 0;
  private skipped = 0;

  /** `slack` is how far the edit's end may have been rounded, in microseconds. */
  constructor(
    private readonly edit: Edit,
    private readonly slack: number,
  ) {}

  get isDone(): boolean {
    return this.pastTheEnd > REORDERING;
  }

  video(sample: Sample): Shown[] {
    const { from, to, tick } = this.edit;
    const { time, duration, key } = sample;
    if (key && time <= from) this.pending = [];
    this.pastTheEnd = time >= to ? this.pastTheEnd + 1 : 0;
    if (time >= to || (time < from && (time + duration - from) * tick <= MARGIN)) {
      this.pending.push({ ...this.place(sample, time, time + duration), discard: true });
      return this.skip();
    }
    const end = (time + duration - to) * tick > this.slack ? to : time + duration;
    return [...this.pending.splice(0), this.place(sample, Math.max(time, from), end)];
  }

  /** Coded frames are kept whole. PCM, whose samples have `frameBytes` each, is cut exactly. */
  audio(sample: Sample, frameBytes: number, isFirstEdit: boolean): Shown[] {
    const { from, to, tick } = this.edit;
    const { time, duration } = sample;
    if (time >= to) this.pastTheEnd = Infinity;
    const earliest = isFirstEdit && !frameBytes ? from - MARGIN / tick : from;
    if (time >= to || (time < earliest && time + duration <= earliest)) return this.skip();
    if (!frameBytes || !duration) return [this.place(sample, time, time + duration)];
    const [start, end] = [Math.max(time, from), (time + duration - to) * tick > this.slack ? to : time + duration];
    const [first, last] = [start, end].map(
      (at) => frameBytes * Math.round(((at - time) * sample.size) / (duration * frameBytes)),
    );
    return [this.place({ ...sample, offset: sample.offset + first, size: last - first }, start, end)];
  }

  private skip(): Shown[] {
    if (++this.skipped > MAX_SKIPPED || this.pending.length > MAX_PENDING)
      throw invalidData('an edit starts after too many samples');
    return [];
  }

  private place({ offset, size, key }: Sample, start: number, end: number): Shown {
    const { at, from, tick } = this.edit;
    const timestamp = Math.round(at + (start - (from === -Infinity ? 0 : from)) * tick);
    return { offset, size, key, timestamp, duration: Math.round((end - start) * tick) };
  }
}
