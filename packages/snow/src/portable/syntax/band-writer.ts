import { bitLength } from '@x/presets/portable/math';
import { LevelCosts } from '../search/level-costs';
import { RangeEncoder } from './range-encoder';
import { MAGNITUDES, RUN_COUNT, RUN_LENGTH, signState } from './states';

/** Writes what `BandParser` reads, from the events of `findEvents`: a word each, with the row above the column. */
export class BandWriter {
  private readonly machine: BaseMachine;
  private readonly coder: RangeEncoder;
  private readonly costs: LevelCosts;
  /** The bytes from a value to its activity. */
  private readonly toActivity: i32;
  /** Room for a word an event. */
  private readonly runs: Int32Array;

  constructor(machine: BaseMachine, coder: RangeEncoder, costs: LevelCosts, toActivity: i32, runs: i32) {
    this.machine = machine;
    this.coder = coder;
    this.costs = costs;
    this.toActivity = toActivity;
    this.runs = machine.wordsAt(runs);
  }

  /** It also counts the band's levels in the table of `LevelCosts` at the address `table`. */
  write(contexts: i32, events: i32, count: i32, band: i32, stride: i32, width: i32, table: i32): void {
    const { machine, coder, toActivity } = this;
    const values = machine.i16;
    const runCount = this.findRuns(events, count, band, stride, width);
    let run = 0;
    coder.graded(contexts + RUN_COUNT, 0, runCount);
    if (run < runCount) this.writeRun(contexts, run);
    for (let i = events >> 2, end = i + count; i < end; i++) {
      const at = band + (machine.i32[i] >> 16) * stride + 2 * (machine.i32[i] & 0xffff);
      const value = values[at >> 1];
      const activityBits = bitLength(machine.u16[(at + toActivity) >> 1]);
      this.costs.count(table, activityBits, Math.abs(value));
      let context = 0;
      if (activityBits > 0) {
        context = activityBits - 1;
        coder.bit(contexts + context, value === 0 ? 0 : 1);
        if (value === 0) continue;
      } else if (++run < runCount) this.writeRun(contexts, run);
      coder.graded(contexts + MAGNITUDES + 32 * context, context - 4, Math.abs(value) - 1);
      coder.bit(contexts + signState(values[(at >> 1) - 1], values[(at - stride) >> 1]), value < 0 ? 1 : 0);
    }
  }

  /** A run is the quiet zeros before a quiet value. Every position that is not an event is a quiet zero. */
  private findRuns(events: i32, count: i32, band: i32, stride: i32, width: i32): i32 {
    const { machine, runs } = this;
    const activities = band + this.toActivity;
    let runCount = 0;
    for (let i = 0, zerosBefore = 0; i < count; i++) {
      const x = machine.i32[(events >> 2) + i] & 0xffff;
      const y = machine.i32[(events >> 2) + i] >> 16;
      if (machine.i16[((activities + y * stride) >> 1) + x] !== 0) continue;
      const zeros = y * width + x - i;
      runs[runCount++] = zeros - zerosBefore;
      zerosBefore = zeros;
    }
    return runCount;
  }

  private writeRun(contexts: i32, run: i32): void {
    this.coder.graded(contexts + RUN_LENGTH, 3, this.runs[run]);
  }
}
