import type { SnowRangeEncoder } from '@x/rangecoder';
import { ilog2, MAGNITUDES, RUN_COUNT, RUN_LENGTH, signState } from './contexts';

/** A quantised band, ready for coding. */
export interface CodedBand {
  width: number;
  /** Position (x, y) is entry `origin + y * stride + x` of `values` and of `activities`. */
  origin: number;
  stride: number;
  values: Int16Array;
  activities: Uint16Array;
  /** The positions that are busy or not zero, in raster order, as `(y << 16) + x`. */
  events: Int32Array;
}

/** The number of quiet zeros before each quiet value. */
function quietRuns({ events, activities, origin, stride, width }: CodedBand): number[] {
  const runs = [];
  let zerosBefore = 0;
  for (let i = 0; i < events.length; i++) {
    const x = events[i] & 0xffff;
    const y = events[i] >> 16;
    if (activities[origin + y * stride + x] !== 0) continue;
    // Every position that is not an event is a quiet zero.
    const zeros = y * width + x - i;
    runs.push(zeros - zerosBefore);
    zerosBefore = zeros;
  }
  return runs;
}

/** Writes what the `readBand` kernel reads, with the band's states from `contexts` on. */
export function writeBand(coder: SnowRangeEncoder, states: Uint8Array, contexts: number, band: CodedBand): void {
  const { events, values, activities, origin, stride } = band;
  const runs = quietRuns(band);
  let run = 0;
  coder.graded(states, contexts + RUN_COUNT, 0, runs.length);
  if (runs.length > 0) coder.graded(states, contexts + RUN_LENGTH, 3, runs[run++]);
  for (let i = 0; i < events.length; i++) {
    const at = origin + (events[i] >> 16) * stride + (events[i] & 0xffff);
    const value = values[at];
    const context = ilog2(activities[at]);
    if (activities[at] !== 0) coder.bit(states, contexts + context, value === 0 ? 0 : 1);
    else if (run < runs.length) coder.graded(states, contexts + RUN_LENGTH, 3, runs[run++]);
    if (value === 0) continue;
    coder.graded(states, contexts + MAGNITUDES + 32 * context, context - 4, Math.abs(value) - 1);
    coder.bit(states, contexts + signState(values[at - 1], values[at - stride]), value < 0 ? 1 : 0);
  }
}
