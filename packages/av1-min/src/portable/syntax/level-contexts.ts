// The contexts of coeff_base and coeff_br depend on the levels to the right and below. Instead of gathering those for
// every coefficient, each level that is not zero adds itself to the sums of the places that will look at it. A sum has
// the magnitudes for coeff_base in its low byte and those for coeff_br in its high byte.
import { COEF_STRIDE, SCAN_BASE_SHIFT, SCAN_LIMIT_SHIFT, SCAN_RANGE_SHIFT } from '../layout';

/** Entries that a table of sums needs before its first, for updates that fall off the top. */
export const SUMS_MARGIN = 4 * COEF_STRIDE + 8;
/** Entries in a table of sums, margin included. Whatever uses the table leaves it clear. */
export const SUMS_LENGTH = SUMS_MARGIN + 32 * COEF_STRIDE;

/** Adds the level at `sums[at]` to the sums of its neighbours. */
export function spreadLevel(sums: Uint16Array, at: i32, level: i32, txClass: i32): void {
  const far = Math.min(level, 3);
  const near = far | (Math.min(level, 15) << 8);
  sums[at - 1] += near;
  sums[at - COEF_STRIDE] += near;
  if (txClass === 0) {
    sums[at - COEF_STRIDE - 1] += near;
    sums[at - 2] += far;
    sums[at - 2 * COEF_STRIDE] += far;
  } else {
    const along = txClass === 1 ? 1 : COEF_STRIDE;
    sums[at - 2 * along] += near;
    sums[at - 3 * along] += far;
    sums[at - 4 * along] += far;
  }
}

/** The context of coeff_base, from a scan entry and the sum at its position. */
export function baseContext(entry: i32, sum: i32): i32 {
  return ((entry >> SCAN_BASE_SHIFT) & 63) + Math.min(((sum & 255) + 1) >> 1, (entry >> SCAN_LIMIT_SHIFT) & 7);
}

/** The context of coeff_br, from a scan entry and the sum at its position. */
export function rangeContext(entry: i32, sum: i32): i32 {
  return ((entry >> SCAN_RANGE_SHIFT) & 15) + Math.min(((sum >> 8) + 1) >> 1, 6);
}

/** The context of coeff_base_eob at a place in a scan of `count` coefficients. */
export function lastContext(index: i32, count: i32): i32 {
  return index === 0 ? 0 : index <= count >> 3 ? 1 : index <= count >> 2 ? 2 : 3;
}
