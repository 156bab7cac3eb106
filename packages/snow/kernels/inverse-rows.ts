// The horizontal stage of the inverse transform. Each function leaves what lies beyond its row as it was.
import { zipHigh16, zipLow16 } from '@x/presets/kernels/lanes';
import { EVEN_53, lift, liftRun, mirrorEven, mirrorOdd, NARROW, ODD_53_HORIZONTAL } from './lifting';

/** @inline */
function liftAndInterleave(step: i32, row: usize, even: usize, odd: usize, width: i32): void {
  const beyond = v128.load(row + 2 * width);
  const further = v128.load(row + 2 * width, 16);
  for (let x: usize = 0; x < <usize>width; x += 16) {
    const evens = v128.load(even + x);
    const odds = lift(step, v128.load(odd + x), evens, v128.load(even + x, 2));
    v128.store(row + 2 * x, zipLow16(evens, odds));
    v128.store(row + 2 * x, zipHigh16(evens, odds), 16);
  }
  v128.store(row + 2 * width, beyond);
  v128.store(row + 2 * width, further, 16);
}

/** The lanes of `now` moved up by one, with the last of `before` coming in. @inline */
function delayed(before: v128, now: v128): v128 {
  return i16x8.shuffle(before, now, 7, 8, 9, 10, 11, 12, 13, 14);
}

/** Where element `x` of a row lies, while its even and odd elements are apart. @inline */
function element(even: usize, odd: usize, x: i32): usize {
  return select<usize>(odd, even, x & 1) + (x & ~1);
}

/** All four steps in one sweep. The odd elements start at `odd`. @inline */
function sweepRow(row: usize, odd: usize, width: i32, scratch: usize): void {
  // The output overtakes the even elements, so they move away. It never catches up with the odd ones.
  const even = scratch + 16;
  for (let x: usize = 0; row + x < odd; x += 32) {
    v128.store(even + x, v128.load(row + x));
    v128.store(even + x, v128.load(row + x, 16), 16);
  }
  // The steps are symmetric, so mirroring their input once is as good as mirroring after each.
  for (let i = 0; i < 4; i++) store<i16>(element(even, odd, width + i), load<i16>(element(row, odd, width - 2 - i)));
  // A step that needs the element after its own runs one lane late, so the input is read two lanes ahead.
  // The vectors before the row end in its elements -1, 0 and 1, or a lane earlier in -2, -1 and 0.
  const odds = v128.load(odd);
  const oddsBefore = i16x8.shuffle(odds, odds, 0, 0, 0, 0, 0, 1, 0, 0);
  const oddsAfter = i16x8.shuffle(odds, odds, 0, 0, 0, 0, 0, 0, 0, 1);
  const evens = v128.load(even);
  const firstBefore = lift(NARROW, i16x8.shuffle(evens, evens, 0, 0, 0, 0, 0, 1, 0, 1), oddsBefore, oddsAfter);
  const secondBefore = lift(1, oddsBefore, delayed(firstBefore, firstBefore), firstBefore);
  let third = lift(NARROW + 2, delayed(firstBefore, firstBefore), delayed(secondBefore, secondBefore), secondBefore);
  let first = lift(NARROW, v128.load(even, 4), v128.load(odd, 2), v128.load(odd, 4));
  let lateFirst = delayed(firstBefore, first);
  let second = lift(1, v128.load(odd, 2), lateFirst, first);
  let lateSecond = delayed(secondBefore, second);
  let x: usize = 0;
  // The first two steps run a whole vector ahead of the others, so that the processor has two chains to work on.
  do {
    const nextThird = lift(NARROW + 2, lateFirst, lateSecond, second);
    const lateThird = delayed(third, nextThird);
    const fourth = lift(NARROW + 3, lateSecond, lateThird, nextThird);
    const oddBefore = v128.load(odd + x, 18);
    const nextFirst = lift(NARROW, v128.load(even + x, 20), oddBefore, v128.load(odd + x, 20));
    lateFirst = delayed(first, nextFirst);
    const nextSecond = lift(1, oddBefore, lateFirst, nextFirst);
    lateSecond = delayed(second, nextSecond);
    v128.store(row + 2 * x, zipLow16(lateThird, fourth));
    v128.store(row + 2 * x, zipHigh16(lateThird, fourth), 16);
    first = nextFirst;
    second = nextSecond;
    third = nextThird;
  } while ((x += 16) < <usize>width);
}

/** What the second step makes of a zero between two even elements. @inline */
function smoothOdds(before: v128, after: v128): v128 {
  return lift(1, i16x8.splat(0), before, after);
}

/** The results for the eight even elements after the one at `before`. @inline */
function smoothEvens(before: usize): v128 {
  const evens = v128.load(before, 2);
  return lift(NARROW + 2, evens, smoothOdds(v128.load(before), evens), smoothOdds(evens, v128.load(before, 4)));
}

/** `sweepRow` where all odd elements are zero, as in most rows of inter frames. Going backwards, it needs no copy. @inline */
function smoothRow(row: usize, odd: usize, width: i32): void {
  const before = row - 2;
  const kept = load<i16>(before);
  const mirrored = row + ((width - 2) & ~1);
  store<i16>(before, load<i16>(row, 2));
  store<i16>(odd, load<i16>(mirrored));
  store<i16>(odd, load<i16>(mirrored - 2), 2);
  let x = (odd - row + 15) & ~15;
  let later = smoothEvens(before + x);
  do {
    x -= 16;
    const evens = smoothEvens(before + x);
    const between = smoothOdds(v128.load(before + x, 2), v128.load(before + x, 4));
    const odds = lift(NARROW + 3, between, evens, i16x8.shuffle(evens, later, 1, 2, 3, 4, 5, 6, 7, 8));
    v128.store(row + 2 * x, zipLow16(evens, odds));
    v128.store(row + 2 * x, zipHigh16(evens, odds), 16);
    later = evens;
  } while (x);
  store<i16>(before, kept);
}

/** It may look at 30 bytes beyond the end. @inline */
function isZero(at: usize, end: usize): bool {
  let bits = i16x8.splat(0);
  do bits = v128.or(bits, v128.or(v128.load(at), v128.load(at, 16)));
  while ((at += 32) < end);
  return !v128.any_true(bits);
}

/** The 9/7 steps, for a row of at least five values whose terms fit 16 bits. */
export function narrowRow(row: usize, width: i32, scratch: usize): void {
  const odd = row + ((width + 1) & ~1);
  const end = row + 2 * width;
  const beyond = v128.load(end);
  const further = v128.load(end, 16);
  if (isZero(odd, end)) smoothRow(row, odd, width);
  else sweepRow(row, odd, width, scratch);
  v128.store(end, beyond);
  v128.store(end, further, 16);
}

/** The steps of either wavelet, exact for any values. */
export function inverseRow(row: usize, width: i32, wavelet: i32, scratch: usize): void {
  const evens = (width + 1) >> 1;
  const odds = width >> 1;
  const bytes = <usize>(2 * evens);
  const even = scratch;
  const odd = scratch + ((bytes + 47) & ~15);
  for (let x: usize = 0; x < bytes; x += 16) v128.store(odd + x, v128.load(row + bytes + x));
  mirrorOdd(odd, odds);
  if (wavelet) {
    liftRun(EVEN_53, even, row, odd - 2, odd, bytes);
    mirrorEven(even, evens);
    liftAndInterleave(ODD_53_HORIZONTAL, row, even, odd, width);
  } else {
    liftRun(0, even, row, odd - 2, odd, bytes);
    mirrorEven(even, evens);
    liftRun(1, odd, odd, even, even + 2, bytes);
    mirrorOdd(odd, odds);
    liftRun(2, even, even, odd - 2, odd, bytes);
    mirrorEven(even, evens);
    liftAndInterleave(3, row, even, odd, width);
  }
}
