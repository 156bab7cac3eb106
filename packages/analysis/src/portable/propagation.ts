// The flow of weights from a frame's blocks to those that they are predicted from.
import { Area, Context } from './context';

/** Caps the guess at what lies beyond the frames in view. */
const MAX_UNSEEN: f64 = 0.85;

/**
 * The share of a reference's error that a block inherits. A block that is much cheaper than intra inherits it, and so
 * does one whose residual is too small to be coded at this step.
 */
function inheritance({ costs, intraCosts }: Context, block: i32, step: f64): f64 {
  const saved: f64 = 1 - costs[block] / intraCosts[block];
  const coded = costs[block] / (step * 24);
  return saved > 0 ? saved + (1 - saved) * (saved < 0.25 ? 4 * saved : 1) * (0.6 / (1 + coded * coded)) : 0;
}

/** Weights a frame as if the frames to come will depend on it as it does on its own references, if it has any. */
export function assumeFuture(context: Context, referenceCount: i32, step: f64): void {
  const weights = context.areas[Area.Weights] >> 2;
  for (let block = 0; block < context.columns * context.rows; block++) {
    const share = referenceCount > 0 ? MAX_UNSEEN * inheritance(context, block, step) : MAX_UNSEEN;
    context.machine.f32[weights + block] = share / (1 - share);
  }
}

/** Adds a frame's weights, and its own, to the inherited weights of its past (0) or future (1) reference. */
export function propagate(context: Context, side: i32, step: f64): void {
  const { machine, areas, columns, rows, vectors } = context;
  const weights = areas[Area.Weights] >> 2;
  for (let y = 0, block = 0; y < rows; y++) {
    for (let x = 0; x < columns; x++, block++) {
      const sides = machine.u8[areas[Area.Sides] + block];
      if (!(sides & (1 << side))) continue;
      let amount = (machine.f32[weights + block] + 1) * inheritance(context, block, step);
      // A block that is predicted from both sides gives half to each.
      if (sides === 3) amount *= 0.5;
      const mx = vectors[2 * block];
      const my = vectors[2 * block + 1];
      // A block is 32 quarter samples wide.
      const left = x + (mx >> 5);
      const top = y + (my >> 5);
      const across = (mx & 31) / 32;
      const down = my & 31;
      const lower = (amount * down) / 32;
      for (let row = Math.max(top, 0); row <= top + 1 && row < rows; row++) {
        const part = row === top ? amount - lower : lower;
        const to = (areas[Area.Inherited] >> 2) + row * columns + left;
        if (left >= 0 && left < columns) machine.f32[to] += part * (1 - across);
        if (left >= -1 && left < columns - 1) machine.f32[to + 1] += part * across;
      }
    }
  }
}
