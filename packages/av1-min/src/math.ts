/** Limits `value` to the range from `low` to `high`. */
export function clamp(value: number, low: number, high: number): number {
  return value < low ? low : value > high ? high : value;
}

/** The position of the highest set bit; -1 for 0. */
export function floorLog2(value: number): number {
  return 31 - Math.clz32(value);
}

/** Divides by 2^bits, rounding halves away from zero. Exact beyond 32 bits. */
export function round2Signed(value: number, bits: number): number {
  const rounded = Math.floor(Math.abs(value) / 2 ** bits + 0.5);
  return value < 0 ? 0 - rounded : rounded;
}
