import { checkPacketSize, invalidData, type Limits } from '@x/core';
import type { Box } from './box';

/** Where a sample lies, and its times in the track's own scale. */
export interface Sample {
  offset: number;
  size: number;
  key: boolean;
  time: number;
  duration: number;
}

/** A table of 32-bit words, read in place: its stated count allocates nothing. */
class Table {
  readonly count: number;
  private readonly view: DataView;

  constructor(
    box: Box,
    private readonly words: number,
    { countAt = 4, limits }: { countAt?: number; limits: Limits | undefined },
  ) {
    const reader = box.reader().skip(countAt);
    this.count = reader.u32();
    checkPacketSize(4 * Math.max(words, 1) * this.count, limits, `the ${box.type} table`);
    const { buffer, byteOffset, length } = reader.bytes(4 * words * this.count);
    this.view = new DataView(buffer, byteOffset, length);
  }

  get(row: number, column = 0): number {
    return row < this.count ? this.view.getUint32(4 * (row * this.words + column)) : Infinity;
  }

  /** For a table of counts and values: returns a function that gives each value as often as its count says. */
  runs(): () => number {
    let [row, left] = [-1, 0];
    return () => {
      while (left === 0) left = this.get(++row);
      left--;
      return this.get(row, 1) | 0;
    };
  }
}

/** The samples that a `stbl` box lists. */
export class SampleTable {
  readonly count: number;
  private readonly commonSize: number;
  private readonly sizes: Table;
  private readonly chunks: Table;
  private readonly wideOffsets: boolean;
  private readonly samplesPerChunk: Table;
  private readonly durations: Table;
  private readonly delays: Table | undefined;
  private readonly keys: Table | undefined;

  constructor(stbl: Box, limits: Limits | undefined) {
    const [stsz, co64, ctts, stss] = [stbl.require('stsz'), stbl.find('co64'), stbl.find('ctts'), stbl.find('stss')];
    this.commonSize = stsz.reader().skip(4).u32();
    this.sizes = new Table(stsz, this.commonSize ? 0 : 1, { countAt: 8, limits });
    this.count = this.sizes.count;
    this.wideOffsets = co64 !== undefined;
    this.chunks = new Table(co64 ?? stbl.require('stco'), co64 ? 2 : 1, { limits });
    this.samplesPerChunk = new Table(stbl.require('stsc'), 3, { limits });
    this.durations = new Table(stbl.require('stts'), 2, { limits });
    this.delays = ctts && new Table(ctts, 2, { limits });
    this.keys = stss && new Table(stss, 1, { limits });
  }

  /** The sum of the samples' durations. */
  get duration(): number {
    let sum = 0;
    for (let row = 0; row < this.durations.count; row++) sum += this.durations.get(row) * this.durations.get(row, 1);
    return sum;
  }

  *samples(): Generator<Sample> {
    const { chunks, samplesPerChunk, keys } = this;
    const [nextDuration, nextDelay] = [this.durations.runs(), this.delays?.runs()];
    let [sample, time, run, keyRow] = [0, 0, 0, 0];
    for (let chunk = 0; chunk < chunks.count; chunk++) {
      while (samplesPerChunk.get(run + 1) <= chunk + 1) run++;
      let offset = this.wideOffsets ? chunks.get(chunk) * 2 ** 32 + chunks.get(chunk, 1) : chunks.get(chunk);
      for (let left = samplesPerChunk.get(run, 1); left > 0 && sample < this.count; left--) {
        const size = this.commonSize || this.sizes.get(sample);
        const duration = nextDuration();
        sample++;
        while (keys && keys.get(keyRow) < sample) keyRow++;
        yield { offset, size, key: !keys || keys.get(keyRow) === sample, time: time + (nextDelay?.() ?? 0), duration };
        offset += size;
        time += duration;
      }
    }
    if (sample < this.count) throw invalidData(`the sample table places only ${sample} of its ${this.count} samples`);
  }
}
