// A vector of 16 samples from two places of 8, such as a line of U and the line of V.

/** @inline */
export function loadPair(low: usize, high: usize): v128 {
  return v128.load64_lane(high, v128.load64_zero(low), 1);
}

/** @inline */
export function storePair(low: usize, high: usize, samples: v128): void {
  v128.store64_lane(low, samples, 0);
  v128.store64_lane(high, samples, 1);
}
