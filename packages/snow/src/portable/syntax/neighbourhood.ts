import { signOf } from './states';

/** The bits of a sum that lie below its activity. */
export const SIGN_BITS: i32 = 4;

/** What a value adds to the sum of a neighbour: its magnitude to the activity, and its sign to the sign's state. @inline */
function weigh(value: i32, magnitudeWeight: i32, signWeight: i32): i32 {
  return Math.abs(value) * (magnitudeWeight << SIGN_BITS) + signWeight * signOf(value);
}

/** What the row above and the parents say about the row of a band that is being read. They come as rows of lists. */
export class Neighbourhood {
  /** For each column, its neighbours as `weigh` has them. Whoever reads a sum zeroes it. */
  readonly sums: Int32Array;
  /** The address of a bit for each column that has a sum, and one for the end of the row. */
  readonly marks: i32;
  private readonly machine: Machine;
  private readonly sumsAddress: i32;

  /** Both addresses need room for column -1, and for 2 sums or 32 bytes of marks after the widest band. */
  constructor(machine: Machine, sums: i32, marks: i32) {
    this.machine = machine;
    this.sumsAddress = sums;
    this.sums = machine.wordsAt(sums);
    this.marks = marks;
  }

  /** Clears what a narrower or a damaged band has left. @inline */
  startBand(width: i32): void {
    this.machine.fillBytes(this.sumsAddress, 0, 4 * width);
  }

  /** @inline */
  startRow(width: i32): void {
    const { machine, marks } = this;
    for (let x = 0; x < width; x += 256) machine.clear32(marks + (x >> 3));
    machine.u8[marks + (width >> 3)] |= 1 << (width & 7);
  }

  /** Takes the index of a row's first word, and returns that of the next row's. @inline */
  addAbove(entry: i32): i32 {
    const { machine, marks } = this;
    const words = machine.i32;
    const sums = this.sumsAddress >> 2;
    for (; words[entry]; entry++) {
      const x = words[entry] & 0xffff;
      const value = words[entry] >> 16;
      words[sums + x - 1] += weigh(value, 1, 0);
      words[sums + x] += weigh(value, 2, 3);
      words[sums + x + 1] += weigh(value, 1, 0);
      const mark = marks + ((x - 1) >> 3);
      const bits = 7 << ((x - 1) & 7);
      machine.u8[mark] |= bits;
      machine.u8[mark + 1] |= bits >> 8;
    }
    return entry + 1;
  }

  /** Likewise. @inline */
  addParents(entry: i32): i32 {
    const { machine, marks, sums } = this;
    const words = machine.i32;
    for (; words[entry]; entry++) {
      const x = 2 * (words[entry] & 0xffff);
      const weighed = weigh(words[entry] >> 16, 1, 0);
      sums[x] += weighed;
      sums[x + 1] += weighed;
      machine.u8[marks + (x >> 3)] |= 3 << (x & 7);
    }
    return entry + 1;
  }
}
