import { Fault } from '../layout';
import { Neighbourhood, SIGN_BITS } from './neighbourhood';
import { RangeDecoder } from './range-decoder';
import { MAGNITUDES, RUN_COUNT, RUN_LENGTH, signOf, SIGNS } from './states';

/** A run that is longer than any band. */
const ENDLESS = 0x40000000;
/** The sign in a sum is -3, 0 or 3. This keeps it from borrowing from the activity above it. */
const SIGN_BIAS = 3;

/**
 * Reads bands into lists. A list has a word for each value but zero, with the value above its column, and a word of 0
 * after each row. Most positions are quiet, with only zeros around them, and are sent as runs; only the others are visited.
 */
export class BandParser {
  private readonly machine: Machine;
  private readonly coder: RangeDecoder;
  private readonly neighbourhood: Neighbourhood;
  private runsLeft: i32 = 0;
  /** The column of this row in which the run ends, unless a busy position comes first and pushes it on. */
  private runEnd: i32 = 0;

  constructor(machine: Machine, coder: RangeDecoder, neighbourhood: Neighbourhood) {
    this.machine = machine;
    this.coder = coder;
    this.neighbourhood = neighbourhood;
  }

  /** `contexts` and the two lists are addresses. */
  read(contexts: i32, list: i32, width: i32, height: i32, parents: i32, parentHeight: i32): Fault {
    const { neighbourhood } = this;
    this.runsLeft = this.readGraded(contexts + RUN_COUNT, 0);
    this.runEnd = this.readRun(contexts);
    neighbourhood.startBand(width);
    for (let y = 0, above = list >> 2, row = above, parent = parents >> 2; y < height; y++) {
      neighbourhood.startRow(width);
      if (y > 0) above = neighbourhood.addAbove(above);
      if (y >> 1 < parentHeight) {
        const next = neighbourhood.addParents(parent);
        if (y & 1) parent = next;
      }
      row = this.readRow(contexts, row, width);
      if (!row) return Fault.CoefficientTooLarge;
    }
    return Fault.None;
  }

  /** Takes the index of the row's first word and returns that of the next row's, or 0 if a value or its column does not fit. */
  private readRow(contexts: i32, entry: i32, width: i32): i32 {
    const { machine, coder } = this;
    const { marks, sums } = this.neighbourhood;
    let { runEnd } = this;
    for (let x = machine.nextMark(marks, 0), left = 0, leftSign = 0; ;) {
      let sum = SIGN_BIAS;
      let context = 0;
      if (x > runEnd) {
        x = runEnd;
        runEnd += 1 + this.readRun(contexts);
      } else {
        if (x === width) break;
        runEnd++;
        // Before the flag, so that a mispredicted branch on it does not have to wait for this too.
        const mark = machine.nextMark(marks, x + 1);
        sum += sums[x];
        sums[x] = 0;
        context = 31 - SIGN_BITS - Math.clz32(sum + left);
        if (!coder.flag(contexts + context)) {
          x = mark;
          left = leftSign = 0;
          continue;
        }
      }
      const magnitude = coder.graded(contexts + MAGNITUDES + 32 * context, context - 4) + 1;
      if ((magnitude >> 15) | (x >> 16)) return 0;
      const negative = coder.bit(contexts + SIGNS - SIGN_BIAS + (sum & ((1 << SIGN_BITS) - 1)) + leftSign);
      const value = (magnitude ^ -negative) + negative;
      machine.i32[entry++] = (value << 16) | x++;
      left = magnitude * (3 << SIGN_BITS);
      leftSign = signOf(value);
    }
    this.runEnd = runEnd - width;
    machine.i32[entry] = 0;
    return entry + 1;
  }

  private readRun(contexts: i32): i32 {
    return this.runsLeft-- > 0 ? this.readGraded(contexts + RUN_LENGTH, 3) : ENDLESS;
  }

  /** One copy of the inlined code, for all but magnitudes. */
  private readGraded(context: i32, grade: i32): i32 {
    return this.coder.graded(context, grade);
  }
}
