// The sums that the contexts of levels come from, as src/portable/syntax/level-contexts.ts describes them.
import { COEF_STRIDE, SCAN_BASE_SHIFT, SCAN_LIMIT_SHIFT, SCAN_RANGE_SHIFT } from '../src/portable/layout';

/** From a sum to the one above it. */
export const UP = COEF_STRIDE * 2;

/** @inline */
function add(at: usize, amount: i32): void {
  store<u16>(at, load<u16>(at) + amount);
}

/** Adds a level to the sums of its neighbours. @inline */
export function spread(at: usize, level: i32, txClass: i32): void {
  const far = min(level, 3);
  const near = far | (min(level, 15) << 8);
  add(at - 2, near);
  add(at - UP, near);
  if (txClass == 0) {
    add(at - UP - 2, near);
    add(at - 4, far);
    add(at - 2 * UP, far);
  } else {
    const along = txClass == 1 ? 2 : UP;
    add(at - 2 * along, near);
    add(at - 3 * along, far);
    add(at - 4 * along, far);
  }
}

/** The context of coeff_base. @inline */
export function baseContext(entry: i32, sum: i32): i32 {
  return ((entry >> SCAN_BASE_SHIFT) & 63) + min(((sum & 255) + 1) >> 1, (entry >> SCAN_LIMIT_SHIFT) & 7);
}

/** The context of coeff_br. @inline */
export function rangeContext(entry: i32, sum: i32): i32 {
  return ((entry >> SCAN_RANGE_SHIFT) & 15) + min(((sum >> 8) + 1) >> 1, 6);
}

/** The context of coeff_base_eob, given an eighth of the scan's length. @inline */
export function lastContext(index: i32, eighth: i32): i32 {
  return i32(index > 0) + i32(index > eighth) + i32(index > 2 * eighth);
}
