import { InterPredictor } from '../../reconstruct/inter';
import { Predictions } from './predictions';
import { hashOf } from './scoreboard';
import { Target } from './target';

const HASH_BITS = 8;
/** An entry's fields: its superblock and references, its vectors, and a bit for each cell that it has, in two halves. */
const OWNER = 0;
const MV0 = 1;
const MV1 = 2;
const UPPER = 3;
const LOWER = 4;
const FIELDS = 5;
/** A cell is the 32-bit SATD of 8x8 samples, and an entry has those of a superblock. */
const CELLS_SIZE = 4 * 64;

/**
 * The SATDs of luma predictions. That of a block is the sum of those of its cells, so a candidate that was measured for
 * a block costs next to nothing for the blocks within it, and in the second pass.
 */
export class SatdCache {
  private readonly machine: MotionMachine;
  private readonly target: Target;
  private readonly predictions: Predictions;
  private readonly entries: Int32Array = new Int32Array(FIELDS << HASH_BITS);
  private readonly cells: i32;

  constructor({ context, machine }: InterPredictor, target: Target, predictions: Predictions) {
    this.machine = machine;
    this.target = target;
    this.predictions = predictions;
    this.cells = context.reserve(CELLS_SIZE << HASH_BITS);
  }

  /** The SATD of a candidate for the target's region, which is not sparse. For a pair, it is that of the stand-in. */
  satdOf(ref0: i32, ref1: i32, mv0: i32, mv1: i32): i32 {
    const { entries, predictions } = this;
    const { upper, lower } = predictions;
    const { address, stride, region } = this.target;
    const { x, y, width, height } = region;
    const owner = (predictions.superblock << 6) | (ref1 << 3) | ref0;
    const hash = hashOf(owner, mv0, mv1, HASH_BITS);
    const at = FIELDS * hash;
    const cells = this.cells + hash * CELLS_SIZE + 4 * (y & 63) + ((x & 63) >> 1);
    if (entries[at + OWNER] !== owner || entries[at + MV0] !== mv0 || entries[at + MV1] !== mv1) {
      entries[at + OWNER] = owner;
      entries[at + MV0] = mv0;
      entries[at + MV1] = mv1;
      entries[at + UPPER] = entries[at + LOWER] = 0;
    } else if (!((upper & ~entries[at + UPPER]) | (lower & ~entries[at + LOWER]))) {
      return this.sum(cells >> 2, width >> 3, height >> 3) >> 1;
    }
    entries[at + UPPER] |= upper;
    entries[at + LOWER] |= lower;
    predictions.makeRoom();
    const first = predictions.single(ref0, mv0);
    const second = ref1 && predictions.single(ref1, mv1);
    return this.machine.satdCells(cells, address, stride, first, second, width, height) >> 1;
  }

  private sum(first: i32, columns: i32, rows: i32): i32 {
    let total = 0;
    for (let row = first; row < first + 8 * rows; row += 8) {
      for (let at = row; at < row + columns; at++) total += this.machine.i32[at];
    }
    return total;
  }
}
