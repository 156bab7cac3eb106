/** The most candidates that a shortlist keeps. */
export const SHORTLIST_LENGTH = 8;

/** The cheapest few of the candidates offered, in order. Each has an identifier and the buffer with its prediction. */
export class Shortlist {
  length: i32 = 0;
  readonly ids: Int32Array = new Int32Array(SHORTLIST_LENGTH + 1);
  readonly scores: Float64Array = new Float64Array(SHORTLIST_LENGTH + 1);
  readonly buffers: Int32Array = new Int32Array(SHORTLIST_LENGTH + 1);
  private capacity: i32 = 1;

  /** `buffers` is the address of `SHORTLIST_LENGTH + 1` buffers of `size` bytes. */
  constructor(buffers: i32, size: i32) {
    for (let i = 0; i <= SHORTLIST_LENGTH; i++) this.buffers[i] = buffers + i * size;
  }

  /** Where the next candidate's prediction goes. */
  get spare(): i32 {
    return this.buffers[this.length];
  }

  /** The score that a candidate has to beat. */
  get threshold(): f64 {
    return this.length < this.capacity ? Infinity : this.scores[this.length - 1];
  }

  /** Starts over, with room for `capacity` candidates. */
  clear(capacity: i32): void {
    this.length = 0;
    this.capacity = capacity;
  }

  /** Offers the candidate in `spare`. */
  offer(id: i32, score: f64): void {
    const { ids, scores, buffers, spare } = this;
    let at = this.length;
    for (; at > 0 && scores[at - 1] > score; at--) {
      ids[at] = ids[at - 1];
      scores[at] = scores[at - 1];
      buffers[at] = buffers[at - 1];
    }
    ids[at] = id;
    scores[at] = score;
    buffers[at] = spare;
    if (this.length < this.capacity) this.length++;
  }
}
