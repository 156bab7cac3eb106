import { invalidData } from '@x/core';
import type { Box } from './box';
import type { Sample } from './samples';

const NOT_SYNC = 0x10000;

/** Reads one track's samples out of a file's `moof` boxes, which it takes in order. */
export class FragmentReader {
  private readonly defaults = { duration: 0, size: 0, flags: 0 };

  constructor(
    mvex: Box,
    private readonly track: number,
    private time: number,
  ) {
    for (const trex of mvex.all('trex')) {
      const reader = trex.reader().skip(4);
      if (reader.u32() === track)
        this.defaults = { duration: reader.skip(4).u32(), size: reader.u32(), flags: reader.u32() };
    }
  }

  *samples(moof: Box, moofOffset: number): Generator<Sample> {
    for (const traf of moof.all('traf')) {
      const tfhd = traf.require('tfhd').reader();
      const present = tfhd.u32();
      if (tfhd.u32() !== this.track) continue;
      const base = present & 0x1 ? tfhd.u64() : moofOffset;
      if (present & 0x2) tfhd.skip(4);
      const defaults = {
        duration: present & 0x8 ? tfhd.u32() : this.defaults.duration,
        size: present & 0x10 ? tfhd.u32() : this.defaults.size,
        flags: present & 0x20 ? tfhd.u32() : this.defaults.flags,
      };
      const tfdt = traf.find('tfdt')?.reader();
      if (tfdt) this.time = tfdt.u32() >>> 24 === 1 ? tfdt.u64() : tfdt.u32();

      let offset = base;
      for (const trun of traf.all('trun')) {
        const reader = trun.reader();
        const [fields, count] = [reader.u32(), reader.u32()];
        if (fields & 0x1) offset = base + reader.i32();
        const firstFlags = fields & 0x4 ? reader.u32() : defaults.flags;
        if (offset < 0 || !(fields & 0x200 || defaults.size))
          throw invalidData('a track run does not say where its samples are');
        for (let i = 0; i < count; i++) {
          const duration = fields & 0x100 ? reader.u32() : defaults.duration;
          const size = fields & 0x200 ? reader.u32() : defaults.size;
          const flags = fields & 0x400 ? reader.u32() : i === 0 ? firstFlags : defaults.flags;
          yield {
            offset,
            size,
            key: !(flags & NOT_SYNC),
            time: this.time + (fields & 0x800 ? reader.i32() : 0),
            duration,
          };
          offset += size;
          this.time += duration;
        }
      }
    }
  }
}
