import { Fault } from '../layout';
import { RangeDecoder } from './range-decoder';
import { MAGNITUDES, RUN_COUNT, RUN_LENGTH, signState } from './states';

/** The columns that one mask of `busyColumns` covers. */
const SPAN = 32;
const ENDLESS = 0x7fffffff;

/**
 * Reads the values of bands. Most positions are quiet, with only zeros around them, and are sent as runs. So each value
 * but zero leaves a mark, a bit in the byte at `marks` plus a sixteenth of its address, and only the positions near marks
 * are looked at.
 */
export class BandParser {
  private readonly machine: Machine;
  private readonly coder: RangeDecoder;
  private readonly marks: i32;
  private runsLeft: i32 = 0;

  constructor(machine: Machine, coder: RangeDecoder, marks: i32) {
    this.machine = machine;
    this.coder = coder;
    this.marks = marks;
  }

  /** Parses a band into zeroed rows with a border of zeros. Rows start at multiples of 16. All but sizes are addresses. */
  read(contexts: i32, band: i32, stride: i32, width: i32, height: i32, parent: i32, parentStride: i32): Fault {
    const { machine, coder, marks } = this;
    const values = machine.i16;
    this.runsLeft = coder.graded(contexts + RUN_COUNT, 0);
    let run = this.readRun(contexts);
    for (let y = 0; y < height; y++, band += stride) {
      let parents = parent + (y >> 1) * parentStride;
      for (let span = band, rest = width; rest > 0; rest -= SPAN, span += 2 * SPAN, parents += SPAN) {
        const count = Math.min(rest, SPAN);
        let busy = machine.busyColumns(marks + ((span - stride) >> 4), marks + (parents >> 4));
        busy |= values[(span >> 1) - 1] ? 1 : 0;
        if (!busy && run >= count) {
          run -= count;
          continue;
        }
        for (let x = 0; x < count; x++) {
          const ahead = busy >> x;
          const quiet = Math.min(ahead ? machine.lowestBit(ahead) : SPAN, count - x);
          let context = 0;
          if (run >= quiet) {
            run -= quiet;
            x += quiet;
            if (x === count) break;
            context = 31 - Math.clz32(machine.activity(span + 2 * x, stride, parents + (x & ~1)));
            if (!coder.flag(contexts + context)) continue;
          } else {
            x += run;
            run = this.readRun(contexts);
          }
          const magnitude = coder.graded(contexts + MAGNITUDES + 32 * context, context - 4) + 1;
          if (magnitude > 32767) return Fault.CoefficientTooLarge;
          const at = (span >> 1) + x;
          const negative = coder.bit(contexts + signState(values[at - 1], values[at - (stride >> 1)]));
          values[at] = (magnitude ^ -negative) + negative;
          machine.u8[marks + (at >> 3)] |= 1 << (x & 7);
          busy |= 2 << x;
        }
      }
    }
    return Fault.None;
  }

  private readRun(contexts: i32): i32 {
    return this.runsLeft-- > 0 ? this.coder.graded(contexts + RUN_LENGTH, 3) : ENDLESS;
  }
}
