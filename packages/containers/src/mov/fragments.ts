import { invalidData } from '@x/core';
import type { Box } from './box';
import type { Sample } from './samples';

const NOT_SYNC = 0x10000;
/** The flags of `tfhd` and of `trun`, which mostly say that a field is there. */
const Header = { BaseOffset: 1, Description: 2, Duration: 8, Size: 0x10, Flags: 0x20, BaseIsMoof: 0x20000 };
const Run = { Offset: 1, FirstFlags: 4, Duration: 0x100, Size: 0x200, Flags: 0x400, Delay: 0x800 };

interface Defaults {
  duration: number;
  size: number;
  flags: number;
}

/** Reads one track's samples out of a file's `moof` boxes, which it takes in order. */
export class FragmentReader {
  private readonly defaults = new Map<number, Defaults>();

  constructor(
    mvex: Box,
    private readonly track: number,
    private time: number,
  ) {
    for (const trex of mvex.all('trex')) {
      const reader = trex.reader().skip(4);
      this.defaults.set(reader.u32(), { duration: reader.skip(4).u32(), size: reader.u32(), flags: reader.u32() });
    }
  }

  *samples(moof: Box, moofOffset: number): Generator<Sample> {
    // A fragment that names no base starts where the one before it ends, so other tracks are followed too.
    let end = moofOffset;
    for (const traf of moof.all('traf')) {
      const tfhd = traf.require('tfhd').reader();
      const [present, track] = [tfhd.u32(), tfhd.u32()];
      const base = present & Header.BaseOffset ? tfhd.u64() : present & Header.BaseIsMoof ? moofOffset : end;
      if (present & Header.Description) tfhd.skip(4);
      const defaults = { duration: 0, size: 0, flags: 0, ...this.defaults.get(track) };
      if (present & Header.Duration) defaults.duration = tfhd.u32();
      if (present & Header.Size) defaults.size = tfhd.u32();
      if (present & Header.Flags) defaults.flags = tfhd.u32();
      const tfdt = track === this.track ? traf.find('tfdt')?.reader() : undefined;
      if (tfdt) this.time = tfdt.u32() >>> 24 === 1 ? tfdt.u64() : tfdt.u32();
      end = base;
      for (const trun of traf.all('trun')) end = yield* this.run(trun, [base, end], defaults, track === this.track);
    }
  }

  /** Returns where the run's data ends. */
  private *run(trun: Box, [base, offset]: number[], defaults: Defaults, isOwn: boolean): Generator<Sample, number> {
    const reader = trun.reader();
    const [fields, count] = [reader.u32(), reader.u32()];
    if (fields & Run.Offset) offset = base + reader.i32();
    const firstFlags = fields & Run.FirstFlags ? reader.u32() : defaults.flags;
    if (!isOwn && !(fields & Run.Size)) return offset + count * defaults.size;
    if (isOwn && count > 0 && (offset < 0 || !(fields & Run.Size || defaults.size))) {
      throw invalidData('a track run does not say where its samples are');
    }
    for (let i = 0; i < count && (isOwn || reader.remaining > 0); i++) {
      const duration = fields & Run.Duration ? reader.u32() : defaults.duration;
      const size = fields & Run.Size ? reader.u32() : defaults.size;
      const flags = fields & Run.Flags ? reader.u32() : i === 0 ? firstFlags : defaults.flags;
      const time = this.time + (fields & Run.Delay ? reader.i32() : 0);
      if (isOwn) {
        yield { offset, size, key: !(flags & NOT_SYNC), time, duration };
        this.time += duration;
      }
      offset += size;
    }
    return offset;
  }
}
