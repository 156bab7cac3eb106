const LONGEST_CODE = 16;

/**
 * Gives a book's symbols their canonical codes (as in DEFLATE), for lengths that are known to be sound.
 *
 * As JavaScript, which is cold when the first frame comes, building the books would take longer than the frame.
 */
export class CanonicalCodes {
  /** How many symbols have each length. */
  private readonly counts: Int32Array = new Int32Array(LONGEST_CODE + 1);
  /** The next code of each length. */
  private readonly next: Int32Array = new Int32Array(LONGEST_CODE + 1);
  private readonly machine: BaseMachine;

  constructor(machine: BaseMachine) {
    this.machine = machine;
  }

  /** Begins the book whose `count` code lengths are at the address `lengths`. */
  start(lengths: i32, count: i32): void {
    const counts = this.counts;
    for (let length = 0; length <= LONGEST_CODE; length++) counts[length] = 0;
    for (let symbol = 0; symbol < count; symbol++) counts[this.machine.u8[lengths + symbol]] += 1;
    for (let length = 1, first = 0; length <= LONGEST_CODE; length++) {
      this.next[length] = first;
      first = 2 * (first + counts[length]);
    }
  }

  /** The code of the next symbol of this length. */
  take(length: i32): i32 {
    const code = this.next[length];
    this.next[length] = code + 1;
    return code;
  }
}
