// The terms of the lifting steps. The format wraps each new value to 16 bits but keeps the terms exact, so a sum of
// two neighbours is never formed in 16 bits unless only its low bits matter.

/**
 * (a + b) >> 1.
 * @inline
 */
export function halfSum(a: v128, b: v128): v128 {
  return i16x8.add(v128.and(a, b), i16x8.shr_s(v128.xor(a, b), 1));
}

/**
 * (a + b + 1) >> 1.
 * @inline
 */
export function halfSumUp(a: v128, b: v128): v128 {
  return i16x8.sub(v128.or(a, b), i16x8.shr_s(v128.xor(a, b), 1));
}

/**
 * (a + 1) >> 1.
 * @inline
 */
export function halfUp(a: v128): v128 {
  return i16x8.sub(a, i16x8.shr_s(a, 1));
}

/**
 * (3 * (a + b)) >> 1.
 * @inline
 */
export function threeHalves(a: v128, b: v128): v128 {
  return i16x8.add(i16x8.add(a, b), halfSum(a, b));
}

/**
 * (3 * (a + b) + 4) >> 3.
 * @inline
 */
export function threeEighths(a: v128, b: v128): v128 {
  const down = halfSum(a, b);
  const up = i16x8.sub(i16x8.add(a, b), down);
  // The term is (2 * down + up + 2) >> 2.
  return halfSumUp(down, i16x8.shr_s(up, 1));
}

/**
 * (a + b + 4 * v + 8) >> 4.
 * @inline
 */
export function sixteenth(v: v128, a: v128, b: v128): v128 {
  return halfUp(halfSum(v, i16x8.shr_s(halfSum(a, b), 1)));
}

/**
 * Mirrors the last odd value, for a row of odd length, and the first.
 * @inline
 */
export function mirrorOdd(odd: usize, count: i32): void {
  store<i16>(odd - 2, load<i16>(odd));
  store<i16>(odd + 2 * count, load<i16>(odd + 2 * count - 2));
}

/**
 * Mirrors the last even value, for a row of even length.
 * @inline
 */
export function mirrorEven(even: usize, count: i32): void {
  store<i16>(even + 2 * count, load<i16>(even + 2 * count - 2));
}
