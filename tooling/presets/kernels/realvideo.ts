// What the kernels of RealVideo 4 and 6 have in common.

/** Every luma filter is `outer` x (1, -5, 0, 0, -5, 1) plus two middle taps. @inline */
export function sixTaps(
  a: v128,
  b: v128,
  c: v128,
  d: v128,
  e: v128,
  f: v128,
  outer: v128,
  near: v128,
  far: v128,
): v128 {
  const wings = i16x8.sub(i16x8.add(a, f), i16x8.mul(i16x8.add(b, e), i16x8.splat(5)));
  const middle = i16x8.add(i16x8.mul(c, near), i16x8.mul(d, far));
  return i16x8.shr_s(i16x8.add(i16x8.add(i16x8.mul(wings, outer), i16x8.splat(32)), middle), 6);
}
