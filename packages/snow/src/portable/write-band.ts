import { countLevel } from './level-costs';
import { bitLength, intAt, magnitude, setInt, shortAt } from './plain-machine';
import { borrowCoder, returnCoder, writeBit, writeGraded } from './range-encoder';
import { MAGNITUDES, RUN_COUNT, RUN_LENGTH, signState } from './states';

function writeRun(contexts: i32, run: i32): void {
  writeGraded(contexts + RUN_LENGTH, 3, run);
}

/**
 * Writes what the `readBand` kernel reads, from the events of `findEvents`, and counts its levels in the table `costs`.
 * A value's activity lies `toActivity` bytes after it. `runs` is room for a word an event.
 */
export function writeBand(
  coder: i32,
  contexts: i32,
  events: i32,
  count: i32,
  band: i32,
  stride: i32,
  width: i32,
  toActivity: i32,
  runs: i32,
  costs: i32,
): void {
  // A run is the quiet zeros before a quiet value. Every position that is not an event is a quiet zero.
  let runsEnd = runs;
  for (let i = 0, zerosBefore = 0; i < count; i++) {
    const x = intAt(events + 4 * i) & 0xffff;
    const y = intAt(events + 4 * i) >> 16;
    if (shortAt(band + y * stride + 2 * x + toActivity) !== 0) continue;
    const zeros = y * width + x - i;
    setInt(runsEnd, zeros - zerosBefore);
    runsEnd += 4;
    zerosBefore = zeros;
  }

  borrowCoder(coder);
  writeGraded(contexts + RUN_COUNT, 0, (runsEnd - runs) >> 2);
  if (runs < runsEnd) writeRun(contexts, intAt(runs));
  for (const end = events + 4 * count; events < end; events += 4) {
    const at = band + (intAt(events) >> 16) * stride + 2 * (intAt(events) & 0xffff);
    const value = shortAt(at);
    const activityBits = bitLength(shortAt(at + toActivity) & 0xffff);
    countLevel(costs, activityBits, magnitude(value));
    let context = 0;
    if (activityBits > 0) {
      context = activityBits - 1;
      writeBit(contexts + context, value === 0 ? 0 : 1);
      if (value === 0) continue;
    } else {
      runs += 4;
      if (runs < runsEnd) writeRun(contexts, intAt(runs));
    }
    writeGraded(contexts + MAGNITUDES + 32 * context, context - 4, magnitude(value) - 1);
    writeBit(contexts + signState(shortAt(at - 2), shortAt(at - stride)), value < 0 ? 1 : 0);
  }
  returnCoder(coder);
}
