// The terms of the lifting steps. The format wraps each new value to 16 bits but keeps the terms exact, so a sum of
// two neighbours is never formed in 16 bits unless only its low bits matter.

/**
 * (a + b) >> 1.
 * @inline
 */
function halfSum(a: v128, b: v128): v128 {
  return i16x8.add(v128.and(a, b), i16x8.shr_s(v128.xor(a, b), 1));
}

/**
 * (a + b + 1) >> 1.
 * @inline
 */
function halfSumUp(a: v128, b: v128): v128 {
  return i16x8.sub(v128.or(a, b), i16x8.shr_s(v128.xor(a, b), 1));
}

/**
 * (a + 1) >> 1.
 * @inline
 */
function halfUp(a: v128): v128 {
  return i16x8.sub(a, i16x8.shr_s(a, 1));
}

/**
 * (3 * (a + b)) >> 1.
 * @inline
 */
function threeHalves(a: v128, b: v128): v128 {
  return i16x8.add(i16x8.add(a, b), halfSum(a, b));
}

/**
 * (3 * (a + b) + 4) >> 3.
 * @inline
 */
function threeEighths(a: v128, b: v128): v128 {
  const down = halfSum(a, b);
  const up = i16x8.sub(i16x8.add(a, b), down);
  // The term is (2 * down + up + 2) >> 2.
  return halfSumUp(down, i16x8.shr_s(up, 1));
}

/**
 * (a + b + 4 * v + 8) >> 4.
 * @inline
 */
function sixteenth(v: v128, a: v128, b: v128): v128 {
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

/**
 * (a + b + 4 * v) / 20, rounded, which undoes `sixteenth` as nearly as integers can.
 * @inline
 */
function twentieth(v: v128, a: v128, b: v128): v128 {
  const neighbours = i16x8.splat(3277);
  const ownAndRound = i32x4.splat((16384 << 16) | 13108);
  const twos = i16x8.splat(2);
  const low = i32x4.add(
    i32x4.dot_i16x8_s(i16x8.shuffle(a, b, 0, 8, 1, 9, 2, 10, 3, 11), neighbours),
    i32x4.dot_i16x8_s(i16x8.shuffle(v, twos, 0, 8, 1, 9, 2, 10, 3, 11), ownAndRound),
  );
  const high = i32x4.add(
    i32x4.dot_i16x8_s(i16x8.shuffle(a, b, 4, 12, 5, 13, 6, 14, 7, 15), neighbours),
    i32x4.dot_i16x8_s(i16x8.shuffle(v, twos, 4, 12, 5, 13, 6, 14, 7, 15), ownAndRound),
  );
  return i16x8.narrow_i32x4_s(i32x4.shr_s(low, 16), i32x4.shr_s(high, 16));
}

// Steps 0 to 3 are the inverse 9/7's.
export const EVEN_53 = 4;
export const ODD_53_VERTICAL = 5;
export const ODD_53_HORIZONTAL = 6;
/** Added to an inverse step, this names the forward step that it undoes. */
export const FORWARD = 8;
/** Added to an inverse 9/7 step, this promises that its terms fit 16 bits. */
export const NARROW = 16;

/** @inline */
export function lift(step: i32, v: v128, a: v128, b: v128): v128 {
  const kind = step & 7;
  let term: v128;
  const sum = i16x8.add(a, b);
  if (step == NARROW) term = i16x8.shr_s(i16x8.add(i16x8.add(sum, i16x8.shr_s(sum, 1)), i16x8.splat(2)), 2);
  else if (step == NARROW + 2) term = i16x8.shr_s(i16x8.add(i16x8.add(v, i16x8.shr_s(sum, 2)), i16x8.splat(2)), 2);
  else if (step == NARROW + 3) term = i16x8.add(sum, i16x8.shr_s(sum, 1));
  else if (kind == 0) term = threeEighths(a, b);
  else if (kind == 1) term = sum;
  else if (kind == 2) term = step & FORWARD ? twentieth(v, a, b) : sixteenth(v, a, b);
  else if (kind == 3) term = threeHalves(a, b);
  else if (kind == EVEN_53) term = halfUp(halfSum(a, b));
  else term = kind == ODD_53_VERTICAL ? halfSum(a, b) : halfSumUp(a, b);
  const inverseSubtracts = kind <= 1 || kind == EVEN_53;
  return inverseSubtracts == !(step & FORWARD) ? i16x8.sub(v, term) : i16x8.add(v, term);
}

/** @inline */
export function liftRun(step: i32, to: usize, from: usize, a: usize, b: usize, bytes: usize): void {
  for (let x: usize = 0; x < bytes; x += 16) {
    v128.store(to + x, lift(step, v128.load(from + x), v128.load(a + x), v128.load(b + x)));
  }
}

/** @inline */
export function liftRow(step: i32, canvas: usize, stride: i32, y: i32, height: i32, bytes: usize): void {
  if (<u32>y >= <u32>height) return;
  const row = canvas + y * stride;
  const beyond = v128.load(row + bytes);
  liftRun(step, row, row, y > 0 ? row - stride : row + stride, y + 1 < height ? row + stride : row - stride, bytes);
  v128.store(row + bytes, beyond);
}
