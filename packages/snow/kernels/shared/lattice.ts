// The half-pel planes for the usual filter, {40, -10, 2, 0}, whose halved sums fit 16 bits. The twins are in
// src/plain/lattice.ts; they read the taps, so they serve every other filter too.

/** @inline */
function filterSum(at: usize, step: usize): v128 {
  const inner = i16x8.add(v128.load8x8_u(at), v128.load8x8_u(at + step));
  const middle = i16x8.add(v128.load8x8_u(at - step), v128.load8x8_u(at + 2 * step));
  const outer = i16x8.add(v128.load8x8_u(at - 2 * step), v128.load8x8_u(at + 3 * step));
  const fifth = i16x8.sub(i16x8.shl(inner, 2), middle);
  return i16x8.add(i16x8.add(outer, fifth), i16x8.shl(fifth, 2));
}

/** The same sum from one base address, which saves working out six. @inline */
function sumAcross(before: usize): v128 {
  const inner = i16x8.add(v128.load8x8_u(before, 2), v128.load8x8_u(before, 3));
  const middle = i16x8.add(v128.load8x8_u(before, 1), v128.load8x8_u(before, 4));
  const outer = i16x8.add(v128.load8x8_u(before), v128.load8x8_u(before, 5));
  const fifth = i16x8.sub(i16x8.shl(inner, 2), middle);
  return i16x8.add(i16x8.add(outer, fifth), i16x8.shl(fifth, 2));
}

export function filterHalf(
  to: usize,
  from: usize,
  stride: i32,
  width: i32,
  height: i32,
  step: i32,
  _filter: usize,
): void {
  const round = i16x8.splat(16);
  for (let y = 0; y < height; y++, to += stride, from += stride) {
    for (let x = 0; x < width; x += 16) {
      const low = i16x8.add(filterSum(from + x, step), round);
      const high = i16x8.add(filterSum(from + x + 8, step), round);
      v128.store(to + x, i8x16.narrow_i16x8_u(i16x8.shr_s(low, 5), i16x8.shr_s(high, 5)));
    }
  }
}

export function filterCentre(
  centre: usize,
  right: usize,
  from: usize,
  stride: i32,
  width: i32,
  height: i32,
  _filter: usize,
  _scratch: usize,
): void {
  // Adding 16 to each horizontal sum rounds both the points to the right and the centres.
  const round = i16x8.splat(16);
  for (let x = 0; x < width; x += 8) {
    let at = from + x - 2 - 2 * stride;
    let s0 = i16x8.add(sumAcross(at), round);
    let s1 = i16x8.add(sumAcross((at += stride)), round);
    let s2 = i16x8.add(sumAcross((at += stride)), round);
    let s3 = i16x8.add(sumAcross((at += stride)), round);
    let s4 = i16x8.add(sumAcross((at += stride)), round);
    for (let out = x; out < height * stride; out += stride) {
      const s5 = i16x8.add(sumAcross((at += stride)), round);
      const inner = i16x8.add(s2, s3);
      const middle = i16x8.add(s1, s4);
      // (outer - 5 middle + 20 inner) / 16 in two steps. It saturates only where the result is clipped anyway.
      const quarter = i16x8.add_sat_s(i16x8.shr_s(i16x8.sub(i16x8.add(s0, s5), middle), 2), i16x8.sub(inner, middle));
      const sixteenth = i16x8.add(i16x8.shr_s(quarter, 2), inner);
      const both = i8x16.narrow_i16x8_u(i16x8.shr_s(sixteenth, 6), i16x8.shr_s(s2, 5));
      v128.store64_lane(centre + out, both, 0);
      v128.store64_lane(right + out, both, 1);
      s0 = s1;
      s1 = s2;
      s2 = s3;
      s3 = s4;
      s4 = s5;
    }
  }
}
