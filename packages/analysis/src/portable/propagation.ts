// The flow of weights from a frame's blocks to those that they are predicted from. Weights are 32-bit floats.
import { COLUMNS, COSTS, INTRA_COSTS, ROWS, SIDES, VECTORS, WEIGHTS } from './job';
import { byteAt, floatAt, intAt, most, real, setFloat, shortAt } from './plain-machine';

/** Caps the guess at what lies beyond the frames in view. */
const MAX_UNSEEN: f64 = 0.85;

/**
 * The share of a reference's error that a block inherits. A block that is much cheaper than intra inherits it, and so
 * does one whose residual is too small to be coded at this step.
 */
function inheritance(job: i32, at: i32, step: f64): f64 {
  const cost = real(intAt(intAt(job + COSTS) + at));
  const saved = 1 - cost / real(intAt(intAt(job + INTRA_COSTS) + at));
  const coded = cost / (24 * step);
  return saved > 0 ? saved + (1 - saved) * (saved < 0.25 ? 4 * saved : 1) * (0.6 / (1 + coded * coded)) : 0;
}

/** Weights a frame as if the frames to come will depend on it as it does on its own references, if it has any. */
export function assumeFuture(job: i32, referenceCount: i32, step: f64): void {
  for (let at = 0; at < 4 * intAt(job + COLUMNS) * intAt(job + ROWS); at += 4) {
    const share = referenceCount > 0 ? MAX_UNSEEN * inheritance(job, at, step) : MAX_UNSEEN;
    setFloat(intAt(job + WEIGHTS) + at, share / (1 - share));
  }
}

/** @inline */
function addTo(at: i32, amount: f64): void {
  setFloat(at, floatAt(at) + amount);
}

/** Passes a frame's weights, and its own, on to the weights at `to` of its past (0) or future (1) reference. */
export function propagate(job: i32, to: i32, side: i32, step: f64): void {
  const columns = intAt(job + COLUMNS);
  const rows = intAt(job + ROWS);
  for (let y = 0, at = 0; y < rows; y++) {
    for (let x = 0; x < columns; x++, at += 4) {
      const sides = byteAt(intAt(job + SIDES) + (at >> 2));
      if (!(sides & (1 << side))) continue;
      let amount = (floatAt(intAt(job + WEIGHTS) + at) + 1) * inheritance(job, at, step);
      if (sides === 3) amount *= 0.5;
      const mx = shortAt(intAt(job + VECTORS) + at);
      const my = shortAt(intAt(job + VECTORS) + at + 2);
      // A block is 32 quarter samples wide.
      const left = x + (mx >> 5);
      const top = y + (my >> 5);
      const across = real(mx & 31) / 32;
      const lower = (amount * real(my & 31)) / 32;
      for (let row = most(top, 0); row <= top + 1 && row < rows; row++) {
        const part = row === top ? amount - lower : lower;
        if (left >= 0 && left < columns) addTo(to + 4 * (row * columns + left), part * (1 - across));
        if (left >= -1 && left < columns - 1) addTo(to + 4 * (row * columns + left + 1), part * across);
      }
    }
  }
}
