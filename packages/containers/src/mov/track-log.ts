import { box, fields, fullBox, MAX_U32, table } from './boxes';

/** When a track is shown, in its own ticks. */
export interface Span {
  /** In the presentation. What lies before 0 is cut. */
  start: number;
  end: number;
  /** The media time that is shown at `start`. */
  delay: number;
}

/** Pairs of a count and a value. */
function runLengths(values: ArrayLike<number>): number[] {
  const runs: number[] = [];
  for (let i = 0; i < values.length; i++) {
    if (i > 0 && values[i] === values[i - 1]) runs[runs.length - 2]++;
    else runs.push(1, values[i]);
  }
  return runs;
}

/** Notes where a track's samples went and when they are shown, and makes its tables of that. */
export class TrackLog {
  /** Where the last sample to be shown ends, in ticks. */
  end = -Infinity;
  private readonly times: number[] = [];
  private readonly sizes: number[] = [];
  private readonly keys: number[] = [];
  private readonly chunkOffsets: number[] = [];
  private readonly chunkSamples: number[] = [];
  private chunkEnd = -1;
  private count = 0;

  /** PCM, whose `frameBytes` is not 0, has a sample a tick, and needs no entry for each. */
  constructor(
    readonly timescale: number,
    private readonly frameBytes = 0,
  ) {}

  get isEmpty(): boolean {
    return this.count === 0;
  }

  ticks(microseconds: number): number {
    return Math.round((microseconds * this.timescale) / 1e6);
  }

  add(offset: number, size: number, [time, end]: number[], key: boolean): void {
    const count = this.frameBytes ? size / this.frameBytes : 1;
    if (offset === this.chunkEnd) this.chunkSamples[this.chunkSamples.length - 1] += count;
    else {
      this.chunkOffsets.push(offset);
      this.chunkSamples.push(count);
    }
    if (!this.frameBytes || this.isEmpty) this.times.push(time);
    if (!this.frameBytes) this.sizes.push(size);
    // Only a sample that is no key frame makes the list of them necessary.
    if (!key && this.keys.length === 0) for (let i = 1; i <= this.count; i++) this.keys.push(i);
    this.count += count;
    if (key && this.keys.length > 0) this.keys.push(this.count);
    [this.chunkEnd, this.end] = [offset + size, Math.max(this.end, end)];
  }

  /** Samples are decoded at the times at which they are shown, sorted, and early enough for all of them. */
  span(): Span {
    const sorted = Float64Array.from(this.times).sort();
    const delay = sorted.reduce((most, time, i) => Math.max(most, time - this.times[i]), 0);
    return { start: sorted[0], end: this.end, delay };
  }

  /** The `stbl` box, for data that has moved by `shift` bytes. */
  sampleTable(entry: Uint8Array, shift: number, ...more: Uint8Array[]): Uint8Array {
    const { times, frameBytes, count, chunkSamples } = this;
    const { delay } = this.span();
    const sorted = Float64Array.from(times).sort();
    const durations = sorted.map((time, i) => Math.min((sorted[i + 1] ?? this.end) - time, MAX_U32));
    const chunkRuns = chunkSamples.flatMap((samples, i) =>
      samples === chunkSamples[i - 1] ? [] : [i + 1, samples, 1],
    );
    const sizes = fields().u32(frameBytes).u32(count);
    for (const size of this.sizes) sizes.u32(size);
    const offsets = this.chunkOffsets.map((offset) => offset + shift);
    return box(
      'stbl',
      fullBox('stsd', [0], fields().u32(1), entry),
      table('stts', frameBytes ? [count, 1] : runLengths(durations), 2),
      delay > 0 && table('ctts', runLengths(sorted.map((time, i) => times[i] - time + delay)), 2),
      this.keys.length > 0 && table('stss', this.keys),
      table('stsc', chunkRuns, 3),
      fullBox('stsz', [0], sizes),
      this.chunkEnd + shift > MAX_U32
        ? table(
            'co64',
            offsets.flatMap((offset) => [Math.floor(offset / 2 ** 32), offset % 2 ** 32]),
            2,
          )
        : table('stco', offsets),
      ...more,
    );
  }

  /** The groups that tell a player to decode so many samples before the one that it seeks. */
  rollGroups(distance: number): Uint8Array[] {
    return [
      fullBox('sgpd', [1], fields().latin1('roll').u32(2).u32(1).u16(-distance)),
      fullBox('sbgp', [0], fields().latin1('roll').u32(1).u32(this.count).u32(1)),
    ];
  }
}
