import { ByteWriter } from '@x/bitio';
import { checkPacketSize, invalidData, type Limits } from '@x/core';
import { Box } from './box';

/** Where a sample lies, and its times in the track's own scale. */
export interface Sample {
  offset: number;
  size: number;
  key: boolean;
  time: number;
  duration: number;
}

/** The most PCM samples in one packet. */
const PCM_GROUP = 4096;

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

  /** For a table of counts and values, each value repeated by its count: returns a function that sums the next few. */
  runs(): (count: number) => number {
    let [row, left] = [-1, 0];
    return (count) => {
      let sum = 0;
      while (count > 0) {
        while (left === 0) left = this.get(++row);
        const taken = Math.min(count, left);
        sum += taken * (this.get(row, 1) | 0);
        [count, left] = [count - taken, left - taken];
      }
      return sum;
    };
  }
}

/** The `stsz` box, or one made from `stz2`, which has sizes of 4, 8 or 16 bits. */
function sampleSizes(stbl: Box): Box {
  const compact = stbl.find('stz2')?.reader().skip(7);
  if (!compact) return stbl.require('stsz');
  const [bits, count] = [compact.u8(), compact.u32()];
  const sizes = new ByteWriter().zeros(8).u32(count);
  for (let i = 0; i < count; i += bits === 4 ? 2 : 1) {
    const field = bits === 16 ? compact.u16() : compact.u8();
    if (bits === 4) sizes.u32(field >> 4).u32(field & 15);
    else sizes.u32(field);
  }
  return new Box('stsz', sizes.finish());
}

/** The samples that a `stbl` box lists. */
export class SampleTable {
  readonly count: number;
  private readonly commonSize: number;
  private readonly sizes: Table | undefined;
  private readonly chunks: Table;
  private readonly wideOffsets: boolean;
  private readonly samplesPerChunk: Table;
  private readonly durations: Table;
  private readonly delays: Table | undefined;
  private readonly keys: Table | undefined;

  /** For PCM, `frameBytes` is the size of one sample of each channel. */
  constructor(
    stbl: Box,
    limits: Limits | undefined,
    private readonly frameBytes = 0,
  ) {
    const [stsz, co64, ctts, stss] = [sampleSizes(stbl), stbl.find('co64'), stbl.find('ctts'), stbl.find('stss')];
    this.commonSize = stsz.reader().skip(4).u32();
    this.count = stsz.reader().skip(8).u32();
    // Hours of PCM have more samples than any table may have entries.
    this.sizes = this.isPlainPcm ? undefined : new Table(stsz, this.commonSize ? 0 : 1, { countAt: 8, limits });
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

  /** Whether each of the table's samples is one of the sound's. Old files give their size as 1. */
  private get isPlainPcm(): boolean {
    return this.frameBytes > 0 && (this.commonSize === 1 || this.commonSize === this.frameBytes);
  }

  /** PCM samples come in groups. Unless `strict` is false, it throws at the end if some samples have no place. */
  *samples(strict = true): Generator<Sample> {
    const { chunks, samplesPerChunk, keys, sizes } = this;
    const [nextDuration, nextDelay] = [this.durations.runs(), this.delays?.runs()];
    let [sample, time, run, keyRow] = [0, 0, 0, 0];
    for (let chunk = 0; chunk < chunks.count; chunk++) {
      while (samplesPerChunk.get(run + 1) <= chunk + 1) run++;
      let offset = this.wideOffsets ? chunks.get(chunk) * 2 ** 32 + chunks.get(chunk, 1) : chunks.get(chunk);
      for (let left = samplesPerChunk.get(run, 1); left > 0 && sample < this.count;) {
        const count = sizes ? 1 : Math.min(left, this.count - sample, PCM_GROUP);
        const size = sizes ? this.commonSize || sizes.get(sample) : count * this.frameBytes;
        const duration = nextDuration(count);
        sample += count;
        left -= count;
        while (keys && keys.get(keyRow) < sample) keyRow++;
        yield {
          offset,
          size,
          key: !keys || keys.get(keyRow) === sample,
          time: time + (nextDelay?.(count) ?? 0),
          duration,
        };
        offset += size;
        time += duration;
      }
    }
    if (strict && sample < this.count)
      throw invalidData(`the sample table places only ${sample} of its ${this.count} samples`);
  }
}
