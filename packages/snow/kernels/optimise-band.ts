// Rate-distortion optimised quantisation. The twin is in src/plain/optimise-band.ts.
import { BIT, TOP_LEVEL } from '../src/portable/search/level-costs';

/** @inline */
function price(bits: usize, activity: i32, level: i32): i32 {
  return load<i16>(bits + ((32 - clz(activity)) << 5) + 2 * level);
}

/** @inline */
function knockOn(at: usize, toActivity: i32, bits: usize, change: i32): i32 {
  const activity = <i32>load<u16>(at + toActivity);
  const level = min(abs(<i32>load<i16>(at)), TOP_LEVEL);
  return price(bits, activity + change, level) - price(bits, activity, level);
}

/** @inline */
function bump(at: usize, change: i32): void {
  store<u16>(at, load<u16>(at) + change);
}

export function optimiseBand(
  events: usize,
  count: i32,
  band: usize,
  stride: i32,
  bits: usize,
  child: usize,
  childStride: i32,
  childBits: usize,
  toActivity: i32,
  canvas: usize,
  canvasStride: i32,
  reciprocal: i32,
  lambdas: usize,
  columns: i32,
  sizeLog2: i32,
): void {
  for (let i = count - 1; i >= 0; i--) {
    const event = load<i32>(events + 4 * i);
    const x = event & 0xffff;
    const y = event >> 16;
    const at = band + y * stride + 2 * x;
    const original = <i32>load<i16>(canvas + y * canvasStride + 2 * x);
    const level = abs(<i32>load<i16>(at));
    const excess = ((abs(original) * reciprocal) >> 8) - 256 * level;
    if (level >= TOP_LEVEL || (level == 0 && excess < 128)) continue;
    const change = excess > 102 ? 1 : -1;
    const errorChange = (256 - 2 * change * excess) << 8;
    const lambda = <i32>load<u16>(lambdas + 2 * (((y << sizeLog2) >> 4) * columns + ((x << sizeLog2) >> 4)));
    if (level + change > 0 && errorChange > 4 * BIT * lambda) continue;

    const activity = <i32>load<u16>(at + toActivity);
    const below = at + stride;
    const first = child + 2 * (y * childStride + 2 * x);
    const second = first + childStride;
    let bitsChange = price(bits, activity, level + change) - price(bits, activity, level);
    bitsChange += knockOn(at + 2, toActivity, bits, 3 * change) + knockOn(below, toActivity, bits, 2 * change);
    bitsChange += knockOn(below - 2, toActivity, bits, change) + knockOn(below + 2, toActivity, bits, change);
    if (child) {
      bitsChange += knockOn(first, toActivity, childBits, change) + knockOn(first + 2, toActivity, childBits, change);
      bitsChange += knockOn(second, toActivity, childBits, change) + knockOn(second + 2, toActivity, childBits, change);
    }
    if (errorChange + lambda * bitsChange >= 0) continue;

    store<i16>(at, original < 0 ? -level - change : level + change);
    bump(at + 2 + toActivity, 3 * change);
    bump(below + toActivity, 2 * change);
    bump(below - 2 + toActivity, change);
    bump(below + 2 + toActivity, change);
    for (let j = 0; child && j < 4; j++) bump((j & 2 ? second : first) + 2 * (j & 1) + toActivity, change);
  }
}
