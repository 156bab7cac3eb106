const CAPACITY = 256;
/** 2^32 over the golden ratio. */
const HASH_FACTOR = -0x61c8864f;

/** Mixes two vectors and a number for their references into so many bits. @inline */
export function hashOf(references: i32, mv0: i32, mv1: i32, bits: i32): i32 {
  return Math.imul(Math.imul(mv1 ^ (references << 10), HASH_FACTOR) ^ mv0, HASH_FACTOR) >>> (32 - bits);
}

/** The candidates that were scored for one block. */
export class Scoreboard {
  /** Of each candidate, a number for its references and its two vectors. */
  private readonly keys: Int32Array = new Int32Array(3 * CAPACITY);
  private readonly scores: Float64Array = new Float64Array(CAPACITY);
  private count: i32 = 0;
  /** A bit for each hash among them, which spares most new candidates a search. */
  private hashes: i32 = 0;

  clear(): void {
    this.count = this.hashes = 0;
  }

  /** A candidate's score, or -1. */
  find(references: i32, mv0: i32, mv1: i32): f64 {
    const { keys } = this;
    if (!(this.hashes & (1 << hashOf(references, mv0, mv1, 5)))) return -1;
    for (let i = this.count - 1; i >= 0; i--) {
      if (keys[3 * i + 1] === mv0 && keys[3 * i + 2] === mv1 && keys[3 * i] === references) return this.scores[i];
    }
    return -1;
  }

  /** Notes a score, if there is room. */
  add(references: i32, mv0: i32, mv1: i32, score: f64): void {
    const { keys, count } = this;
    if (count === CAPACITY) return;
    keys[3 * count] = references;
    keys[3 * count + 1] = mv0;
    keys[3 * count + 2] = mv1;
    this.scores[this.count++] = score;
    this.hashes |= 1 << hashOf(references, mv0, mv1, 5);
  }
}
